// From the rows of a table to its chains.
import { printable } from '../../base/wording.js';
import { substitute, toExpression, type Expression } from '../../numeric/formula/expression.js';
import { dot, gather } from '../../numeric/statistics.js';
import type { ReadOptions } from '../options.js';
import { assignRoles, type Roles } from '../roles/assign.js';
import { conditionsOf, keptRows } from '../roles/filter.js';
import type { FormulaColumn } from '../roles/lookup.js';
import { isAside, isSteady } from '../roles/positions.js';
import { missingIn, type Missing, type Selection } from '../points/select.js';
import { cellAt, cellError, isComplete, sourcesOf, titleOf, type Column, type Table } from '../table/table.js';
import { identifierOf, isNamed, isTimeName, NAMES } from '../roles/vocabulary.js';
import { FEWEST_VALUES } from './autocorrelation.js';
import { mapRows, type RawChain } from './chain.js';
import { outerNames, parseMeans, plainMean, withoutMeans, type Means } from './means.js';

const ENERGY_NAMES = ['e', 'en', 'ene', 'energy', 'energies', 'etot', 'energydensity', 'action'];
const RUN_NAMES = ['seed', 'run', 'runid', 'chain', 'replica', 'rep', 'job', 'realization', 'realisation'];
/** Fourth powers of larger numbers, and their squares, overflow. */
const LARGEST = 1e35;

/** At one L and T, a setting never returns to a value that it has left, as a measured charge `q` does. */
function isSetting(column: Column, { L, T }: Roles): boolean {
  if (isTimeName(column.name) && !column.origin) return false;
  if (isNamed(column.name, NAMES.bookkeeping, RUN_NAMES) || column.hint === 'index') return false;
  if (column.origin === 'label') return !isAside(column) || isNamed(column.name, NAMES.setting);
  // The vector of a further axis is a setting if each of its values has a chain, and not if it numbers the samples.
  const count = (...keys: Column[]): number => splitRows(column.values.keys(), [L, T, ...keys]).length;
  if (column.hint === 'axis' && count(column) > count()) return 2 * count(column) <= column.values.length;
  if (!isNamed(column.name, NAMES.setting)) return false;
  const seen = new Set<string>();
  for (let row = 0; row < column.values.length; row++) {
    const cell = cellAt(column, row);
    if (row > 0 && Object.is(cell, cellAt(column, row - 1))) continue;
    const key = [L.values[row], T.values[row], cell].join();
    if (seen.has(key) || seen.add(key).size > 1 + column.values.length / FEWEST_VALUES) return false;
  }
  return true;
}

/** The columns, such as `seed`, that tell several chains in one file apart. */
export function runColumns(columns: readonly Column[]): Column[] {
  return columns.filter((column) => isNamed(column.name, RUN_NAMES) && isSteady(column));
}

export function findEnergy(columns: readonly Column[]): Column | undefined {
  return columns.find(
    ({ name, origin, values }) => !origin && isNamed(name, ENERGY_NAMES) && values.every(Number.isFinite),
  );
}

/** The rows that agree in all the keys, each group in the order given. */
export function splitRows(rows: Iterable<number>, keys: readonly Pick<Column, 'values' | 'texts'>[]): number[][] {
  const groups = new Map<string, number[]>();
  let [last, group] = [-1, [] as number[]];
  for (const row of rows) {
    let isSame = last >= 0;
    for (const { values, texts } of keys)
      isSame &&=
        values[row] === values[last] || (Object.is(values[row], values[last]) && texts.get(row) === texts.get(last));
    if (!isSame) {
      const key = keys.map(({ values, texts }) => texts.get(row) ?? values[row]).join('\0');
      groups.set(key, (group = groups.get(key) ?? []));
    }
    group.push((last = row));
  }
  return [...groups.values()];
}

/** Whether a column is T, perhaps under another name, or was computed from it, or T from it. */
function goesWithT(column: Column, { T }: Roles): boolean {
  return sourcesOf(column).some((source) => sourcesOf(T).includes(source));
}

/** Under whatever name, T is called T from here on, since reweighting moves it. */
function namingT(formula: Expression, names: Iterable<readonly [string, Column]>, { T }: Roles): Expression {
  return substitute(formula, Object.fromEntries([...names].map(([name, one]) => [name, one === T ? 'T' : name])));
}

/** The formula of `--reweight`, and its columns other than T. Neither those nor the `others` may go with T. */
function weightIn(roles: Roles, text: string, others: Column[]): { formula: Expression; columns: [string, Column][] } {
  const { lookup, T } = roles;
  const { formula = toExpression(0), operands = [] } = lookup.resolve('--reweight', text) as Partial<FormulaColumn>;
  const columns = [...operands].filter(([, column]) => column !== T);
  const stays = [...columns.map(([, column]) => column), ...others].find((one) => one !== T && goesWithT(one, roles));
  if (stays)
    throw lookup.refuse(
      `--reweight moves T = ${titleOf(T)}, and ${titleOf(stays)} would stay behind. Write it as a formula of T, outside the means`,
    );
  if (columns.length === [...operands].length || columns.every(([, { origin }]) => origin === 'label'))
    throw lookup.refuse(
      `--reweight needs minus the logarithm of a sample's weight, as a formula of T and its columns such as L^2*e/T, not "${printable(text)}"`,
    );
  return { formula: namingT(formula, operands, roles), columns };
}

/** The rows that have all of these columns. The others go to `missing`. */
function soundRows(table: Table, rows: number[], columns: readonly Column[], missing: Set<number>): number[] {
  const doubted = columns.filter(({ values }) => !(dot(values, values) <= LARGEST ** 2));
  if (doubted.length === 0) return rows;
  const inputs = [...new Set(doubted.flatMap(sourcesOf))];
  return rows.filter((row) => {
    if (!isComplete(table, row, inputs)) return !missing.add(row);
    const bad = doubted.find(({ values }) => !(Math.abs(values[row]) <= LARGEST));
    if (bad) throw cellError(table, row, bad, `it must be a finite number within ±${LARGEST}, not ${bad.values[row]}`);
    return true;
  });
}

/** The chains in some rows of a file, what is to be measured on them, and how the columns were taken. */
export function chainsIn(
  { table, places }: Selection,
  options: ReadOptions,
): { chains: RawChain[]; means: Means; roles: Roles; missing: Missing } {
  const { columns: choices = {}, controls = [] } = options;
  const asked = choices.A === undefined ? null : parseMeans(choices);
  const columns = { ...withoutMeans(choices), A: asked?.operands, dA: 'none' };
  const roles = assignRoles(table, { ...options, columns }, 'chain');
  const { L, T, lookup, measures } = roles;
  if (roles.observable || measures[0].shots) {
    const what = roles.observable ? `a column ${titleOf(roles.observable)} of observables` : 'counts';
    throw lookup.refuse(`it has ${what}, and a chain has a column for each thing that was measured`);
  }
  const operands = measures.map(({ A }) => A);
  const means = asked ?? plainMean(titleOf(operands[0]));
  const outer = outerNames(means).map((name) => [name, lookup.operand(name)] as const);
  const inA = [...operands, ...outer.map(([, column]) => column)];
  const weight = options.reweight === undefined ? null : weightIn(roles, options.reweight, inA);

  const missing = new Set<number>();
  const weighed = weight?.columns.map(([, column]) => column) ?? [];
  const used = [L, T, ...inA, ...weighed];
  const rows = soundRows(table, keptRows(lookup, conditionsOf(options.where), missing), used, missing);
  const measured = [...operands, ...weighed].flatMap(sourcesOf).filter(({ origin }) => origin !== 'label');
  const free = roles.columns.filter((column) => column !== L && !goesWithT(column, roles) && !column.isGrouping);
  const settings = free.filter(
    (column) =>
      controls.includes(identifierOf(column.name)) ||
      (!options.pool && !measured.includes(column) && isSetting(column, roles)),
  );
  const energy =
    weighed.find((column) => column !== L && column.origin !== 'label' && !settings.includes(column)) ??
    findEnergy(table.columns);

  const whole = {
    operands: operands.map(({ values }) => values),
    energy: energy ? { name: titleOf(energy), values: energy.values } : null,
    weight: weight && { ...weight, columns: new Map(weight.columns.map(([name, { values }]) => [name, values])) },
  };
  const constants = [...outer.filter(([, column]) => column !== T), ['T', T] as const];
  const chains = splitRows(rows, [L, T, ...settings, ...runColumns(free)]).map((members): RawChain => {
    const [first] = members;
    if (!(L.values[first] > 0)) throw cellError(table, first, L, `the size L must be positive, not ${L.values[first]}`);
    const changing = outer.find(([, { values }]) => members.some((row) => values[row] !== values[first]));
    if (changing)
      throw lookup.refuse(
        `${printable(changing[0])} changes along a chain, so it must stand inside mean, var or binder`,
      );
    return {
      source: table.source,
      place: places[first],
      L: L.values[first],
      T: T.values[first],
      constants: Object.fromEntries(constants.map(([name, column]) => [name, column.values[first]])),
      settings: Object.fromEntries(settings.map((column) => [identifierOf(column.name), cellAt(column, first)])),
      ...(members.length === table.count ? whole : mapRows(whole, (values) => gather(values, members))),
    };
  });
  const observables = means.observables.map((one) => ({ ...one, formula: namingT(one.formula, outer, roles) }));
  return { chains, means: { ...means, observables }, roles, missing: missingIn(table, missing) };
}

import { checkChoice } from '../../base/check.js';
import type { Warning } from '../../base/warning.js';
import { extent } from '../../numeric/statistics.js';
import { PERIODS, ROLES, type ColumnChoices, type TableOptions } from '../options.js';
import {
  computedColumn,
  isNumeric,
  isSwept,
  numbersIn,
  seemsNumeric,
  shellWord,
  sourcesOf,
  titleOf,
  varies,
  type Column,
  type Table,
} from '../table/table.js';
import {
  BOOKKEEPING_NAMES,
  COUNT_NAMES,
  isNamed,
  isTimeName,
  PARAMETER_NAME,
  ROUND_NAMES,
  TEMPERATURE_NAMES,
} from './vocabulary.js';
import { bestOf, chooseOne, findSize, findTemperature } from './axes.js';
import { asSpread, namedSpreads } from './errors.js';
import { Lookup } from './lookup.js';
import { findMeasures, likelyObservables, type Measure } from './measures.js';
import { isNumberedByObservable, rolesByPosition, valueColumns } from './positions.js';

/** The part that each column of a table plays. */
export interface Roles {
  readonly L: Column;
  readonly T: Column;
  readonly measures: readonly Measure[];
  /** Says which observable each row belongs to. */
  readonly observable: Column | null;
  readonly per: (typeof PERIODS)[number];
  /** How many of the periods that `per` names a shot has, unless that is the shot itself. */
  readonly pieces: Column | null;
  /** Every column that a formula can name, those that the user named included. */
  readonly columns: readonly Column[];
  /** Knows the roles by their names too. */
  readonly lookup: Lookup;
  readonly warnings: readonly Warning[];
}

/** A key of the metadata may belong to other rows alone. */
function isEmpty({ origin, values, texts }: Column): boolean {
  return origin === 'metadata' && texts.size === 0 && values.every(Number.isNaN);
}

/** Resolves what the user chose, in the order given, so that a formula can use the names before it. */
function resolveChoices(lookup: Lookup, choices: ColumnChoices): { chosen: Map<string, Column[]>; named: Column[] } {
  const chosen = new Map<string, Column[]>();
  const named: Column[] = [];
  for (const [role, choice] of Object.entries(choices)) {
    if (choice === undefined || (role === 'dA' && choice === 'none')) continue;
    const columns = [choice].flat().map((one) => lookup.resolve(role, one));
    if (columns.length !== 1 && !(['A', 'dA', 'sd'].includes(role) && columns.length > 0)) {
      throw lookup.refuse(`${role} takes one column, not ${columns.length}`);
    }
    if (ROLES.includes(role)) chosen.set(role, columns);
    else {
      const column = { ...columns[0], name: role, title: undefined, origin: undefined, inputs: columns };
      lookup.defined.set(role, column);
      named.push(column);
    }
  }
  return { chosen, named };
}

function findObservableColumn(table: Table, free: readonly Column[]): Column | undefined {
  const byName = free.find((column) => isNamed(column.name, ['observable', 'quantity']) && !isNumeric(column));
  const columns = valueColumns(table);
  return (
    byName ?? (isNamed(columns[0]?.name ?? '', ['id']) && isNumberedByObservable(columns) ? columns[0] : undefined)
  );
}

/** The one column that is left when all the others are accounted for. */
function byElimination(free: readonly Column[], spreads: ReturnType<typeof namedSpreads>): Column | undefined {
  const measured = likelyObservables(free, spreads);
  const isCandidate = (column: Column): boolean =>
    !measured.includes(column) && !asSpread(column) && !isNamed(column.name, BOOKKEEPING_NAMES, COUNT_NAMES);
  const errors = [...spreads.values()].map(({ column }) => column);
  const left = free.filter(
    (column) => column.name && isCandidate(column) && !errors.includes(column) && varies(column),
  );
  return left.length === 1 && measured.length > 0 ? left[0] : undefined;
}

/** A small t may also be a temperature, but that seldom spans a factor of five. */
function isTime(column: Column): boolean {
  if (!isTimeName(column.name) || !isNumeric(column)) return false;
  const [first, last] = extent(numbersIn(column));
  return first >= 0 && last > 5 * first;
}

/** The advice to take L or T from the file names, if they hold numbers that could be it. */
function orFromName({ likelyPattern = '' }: Table, role: string): string {
  return likelyPattern.includes(`{${role}}`)
    ? `, or take it from the file names with --from-name ${shellWord(likelyPattern)}`
    : '';
}

/** Beside names that could hold T, a column is taken for it only if it is called so, or looks like a sweep. */
function checkNotMeasured(lookup: Lookup, T: Column): void {
  const advice = orFromName(lookup.table, 'T');
  if (!advice || T.origin || isNamed(T.name, ...TEMPERATURE_NAMES.slice(0, 2))) return;
  if (isSwept(T) && !numbersIn(T).every(Number.isInteger)) return;
  const choice = shellWord(`T=${T.name || lookup.positioned.indexOf(T) + 1}`);
  throw lookup.refuse(
    `${titleOf(T)} does not look like a temperature. If it is one, give --columns ${choice}${advice}`,
  );
}

function findPieces(
  lookup: Lookup,
  per: Roles['per'],
  choice: ColumnChoices['rounds'],
  free: readonly Column[],
  L: Column,
): Column {
  const ranks = ROUND_NAMES.map((names) => (column: Column) => isNamed(column.name, names) && isNumeric(column));
  const rounds =
    choice === undefined ? chooseOne(lookup, 'rounds', bestOf(free, ranks)) : lookup.resolve('rounds', choice);
  if (!rounds) {
    throw lookup.refuse(
      `--per ${per} needs the rounds of a shot: a column, a formula or a constant such as 20.0. If they equal the distance, give --columns rounds=L`,
    );
  }
  const values = per === 'round' ? rounds.values : rounds.values.map((count, row) => count / L.values[row]);
  return computedColumn(titleOf(rounds) + (per === 'round' ? '' : '/L'), [rounds, L], values);
}

/** Gives each role its column: the user's choice, or else by position or by the usual names. Never by a guess. */
export function assignRoles(table: Table, options: TableOptions): Roles {
  const { columns: choices = {}, controls = [] } = options;
  const per = checkChoice('--per', options.per ?? 'shot', PERIODS);
  const lookup = new Lookup(table);
  const standard = rolesByPosition(table);
  for (const [role, column] of standard) {
    if (!table.columns.some(({ name, origin }) => name === role && !origin)) lookup.defined.set(role, column);
  }
  const { chosen, named } = resolveChoices(lookup, per === 'shot' ? choices : { ...choices, rounds: undefined });
  const replaced = named.filter(({ inputs = [] }) => !inputs[0].inputs).flatMap(sourcesOf);
  const columns = [
    ...named,
    ...table.columns.filter((column) => column.origin !== 'triple' && !replaced.includes(column)),
  ];
  const unused = (...taken: readonly Column[]): Column[] => {
    const used = new Set([...chosen.values(), taken].flat().flatMap((column) => [column, ...(column.inputs ?? [])]));
    return columns.filter((column) => !used.has(column) && !column.isGrouping);
  };
  // L and T may also occur in the formula of another role, as in A=chi/L^2.
  const unchosen = columns.filter(
    (column) =>
      ![...chosen.values()].flat().includes(column) &&
      !column.isGrouping &&
      column.origin !== 'count' &&
      !isEmpty(column),
  );
  const byPosition = (role: string): Column | undefined =>
    (role === 'L' || role === 'T' ? unchosen : unused()).find((column) => column === standard.get(role));

  const spreads = namedSpreads(columns.filter(seemsNumeric));
  const isMeasured = (column: Column): boolean => spreads.has(column) || column.errors !== undefined;
  // A form that names T and further columns, as in t/L^z, means none of those as T or A.
  const isFurther = ({ name }: Column): boolean =>
    controls.includes('T') && controls.includes(name) && !ROLES.includes(name) && !PARAMETER_NAME.test(name);
  const temperatureBeside = (size: Column): Column | undefined =>
    chosen.get('T')?.[0] ??
    findTemperature(
      lookup,
      unchosen.filter((column) => column !== size && !isFurther(column)),
      controls,
      isMeasured,
    );
  // A relaxation has no size, and its time stands for one.
  const time = unchosen.find(isTime);
  const L =
    chosen.get('L')?.[0] ?? byPosition('L') ?? findSize(lookup, unchosen) ?? (time && temperatureBeside(time) && time);
  if (!L) {
    throw lookup.refuse(
      `no column is clearly the size L. Say which with --columns, as in L=1,T=2,A=3,dA=4${orFromName(table, 'L') || ', or find it in the file names with --from-name'} or --size-from`,
    );
  }
  const T =
    chosen.get('T')?.[0] ??
    byPosition('T') ??
    temperatureBeside(L) ??
    findTemperature(lookup, unchosen, controls, isMeasured) ??
    byElimination(unused(L), spreads);
  if (!T)
    throw lookup.refuse(
      `no column is clearly the temperature T, or what drives the transition; name it with --columns T=...${orFromName(table, 'T')}`,
    );
  if (!chosen.has('T') && L.origin === 'label') checkNotMeasured(lookup, T);
  const observable =
    chosen.get('observable')?.[0] ?? byPosition('observable') ?? findObservableColumn(table, unused(L, T)) ?? null;

  // A and dA go by position only together: the column after one that the user chose may be anything.
  const [A, dA] = [byPosition('A'), byPosition('dA')];
  if (A && !['A', 'failures', 'shots'].some((role) => chosen.has(role))) {
    chosen.set('A', [A]);
    if (dA && choices.dA === undefined && !chosen.has('sd') && !asSpread(dA)?.isDeviation) chosen.set('dA', [dA]);
  }
  const warnings: Warning[] = [];
  const free = unused(L, T, ...(observable ? [observable] : [])).filter((column) => !isFurther(column));
  const measures = findMeasures({ lookup, choices, chosen, free, spreads, L, T, warnings });
  const [count] = chosen.get('n') ?? [];
  if (count && !measures.some(({ dA: error }) => error?.inputs?.includes(count))) {
    throw lookup.refuse('n is the number of samples behind a standard deviation; name that too, with sd=...');
  }
  for (const { A: measured, dA: error } of measures) {
    const twice = [L, T, measured, error].find((column, at, all) => column && all.indexOf(column) !== at);
    if (twice) throw lookup.refuse(`${titleOf(twice)} cannot play two roles`);
  }
  for (const [role, column] of Object.entries({ L, T, A: measures[0].A, dA: measures[0].dA, observable })) {
    if (column) lookup.defined.set(role, column);
  }
  const pieces = per === 'shot' ? null : findPieces(lookup, per, choices.rounds, free, L);
  return { L, T, measures, observable, per, pieces, columns, lookup, warnings };
}

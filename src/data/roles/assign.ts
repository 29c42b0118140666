// The one place where columns get their roles. Each comes from the first of: the user's flag, a name in the file, the
// file's path, a position.
import { checkChoice } from '../../base/check.js';
import type { Warning } from '../../base/warning.js';
import { PERIODS, ROLES, type ColumnChoices, type TableOptions } from '../options.js';
import { computedColumn, isNumeric, seemsNumeric, sourcesOf, titleOf } from '../table/table.js';
import type { Column, Table } from '../table/table.js';
import { findAxes } from './axes.js';
import { asSpread, namedSpreads } from './errors.js';
import { Lookup } from './lookup.js';
import { findMeasures, findNamed, type Context, type Measure } from './measures.js';
import { isAside, isNumberedByObservable, rolesByPosition, valueColumns, type Layout } from './positions.js';
import { isNamed, NAMES, PARAMETER_NAME } from './vocabulary.js';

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
  /** The names in the user's own form. */
  readonly controls: readonly string[];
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
  const columns = valueColumns(table);
  if (isNamed(columns[0]?.name ?? '', ['id']) && isNumberedByObservable(columns)) return columns[0];
  return free.find((column) => isNamed(column.name, ['observable', 'quantity']) && !isNumeric(column));
}

function findPieces(context: Context, per: Roles['per']): Column {
  const { lookup, choices, L } = context;
  const choice = choices.rounds === undefined ? undefined : lookup.resolve('rounds', choices.rounds);
  const rounds = choice ?? findNamed(context, 'rounds', NAMES.rounds, NAMES.likelyRounds);
  if (!rounds) {
    throw lookup.refuse(
      `--per ${per} needs the rounds of a shot: a column, a formula or a constant such as 20.0. If they equal the distance, give --columns rounds=L`,
    );
  }
  const values = per === 'round' ? rounds.values : rounds.values.map((count, row) => count / L.values[row]);
  return computedColumn(titleOf(rounds) + (per === 'round' ? '' : '/L'), [rounds, L], values);
}

/** Gives each role its column, or refuses with the flag that would settle it. */
export function assignRoles(table: Table, options: TableOptions, layout: Layout = 'table'): Roles {
  const { columns: choices = {}, controls = [] } = options;
  const per = checkChoice('--per', options.per ?? 'shot', PERIODS);
  const lookup = new Lookup(table);
  // These are only the roles that no name gives. They are found first, since the user's formulas may use them.
  const positions = rolesByPosition(table, layout);
  for (const [role, column] of positions)
    if (!table.columns.some(({ name, origin }) => name === role && !origin)) lookup.defined.set(role, column);
  const { chosen, named } = resolveChoices(lookup, per === 'shot' ? choices : { ...choices, rounds: undefined });
  const replaced = named.filter(({ inputs = [] }) => !inputs[0].inputs).flatMap(sourcesOf);
  const all = [...named, ...table.columns.filter((column) => column.origin !== 'triple' && !replaced.includes(column))];
  const unused = (...taken: readonly (Column | undefined)[]): Column[] => {
    const used = new Set([...chosen.values(), taken].flat().flatMap((column) => [column, ...(column?.inputs ?? [])]));
    return all.filter((column) => !used.has(column) && !column.isGrouping);
  };
  const given = (role: string): Column | undefined =>
    chosen.get(role)?.[0] ?? unused().find((column) => column === positions.get(role));
  // A form that names T and further columns, as in t/L^z, means none of those as T or A.
  const isFurther = ({ name }: Column): boolean =>
    controls.includes('T') && controls.includes(name) && !ROLES.includes(name) && !PARAMETER_NAME.test(name);
  const spreads = namedSpreads(all.filter(seemsNumeric));

  // L and T may also occur in the formula of another role, as in A=chi/L^2.
  const taken = [...chosen.values()].flat();
  const open = all.filter((one) => !taken.includes(one) && !one.isGrouping && one.origin !== 'count' && !isEmpty(one));
  const { L, T } = findAxes({ lookup, chosen, positions, open, unused, spreads, controls, isFurther, layout });
  const observable = given('observable') ?? findObservableColumn(table, unused(L, T));

  // A and dA go by position only together: the column after one that the user chose may be anything.
  const [A, dA] = [given('A'), given('dA')];
  if (A && !['A', 'failures', 'shots'].some((role) => chosen.has(role))) {
    chosen.set('A', [A]);
    if (dA && choices.dA === undefined && !chosen.has('sd') && !asSpread(dA)?.isDeviation) chosen.set('dA', [dA]);
  }
  const free = unused(L, T, observable).filter((column) => !isFurther(column));
  const warnings: Warning[] = [];
  const context = { lookup, choices, chosen, free, spreads, L, T, warnings };
  const measures = findMeasures(context);
  for (const [role, column] of Object.entries({ L, T, A: measures[0].A, dA: measures[0].dA, observable }))
    if (column) lookup.defined.set(role, column);
  // What the path says beside the point, or of a role that a column took, is no column of the data.
  const isIdle = (label: Column): boolean =>
    ['L', 'N'].includes(label.name) || (label.name === 'T' && positions.has('T')) || (isAside(label) && !isAside(T));
  const columns = all.filter((column) => column.origin !== 'label' || !isIdle(column));
  for (const column of columns.toReversed())
    if (ROLES.includes(column.name) && !isEmpty(column)) lookup.shadowed.set(column.name, column);
  const pieces = per === 'shot' ? null : findPieces(context, per);
  return { L, T, measures, observable: observable ?? null, per, pieces, controls, columns, lookup, warnings };
}

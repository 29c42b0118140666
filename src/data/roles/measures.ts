import { warning, type Warning } from '../../base/warning.js';
import { differentiate } from '../../numeric/formula/differentiate.js';
import type { ColumnChoices } from '../options.js';
import { computedColumn, repeats, isNumeric, isWhole, seemsNumeric, titleOf, varies } from '../table/table.js';
import type { Column } from '../table/table.js';
import { asSpread, type Spread } from './errors.js';
import { bestOf, type FormulaColumn, type Lookup } from './lookup.js';
import { isNamed, NAMES } from './vocabulary.js';

const SHOT_TIERS = [NAMES.shots, ['nrun', 'nruns'], NAMES.count];

/** An observable that is a formula of counts. */
export interface CountFormula {
  readonly column: FormulaColumn;
  /** The name in it of the number of shots. */
  readonly shots: string;
  /** The names in it that count outcomes of those shots. */
  readonly outcomes: readonly string[];
}

/** One observable of a table. With `shots`, A counts the failures among them. */
export interface Measure {
  readonly A: Column;
  readonly dA: Column | null;
  readonly shots: Column | null;
  /** The user's own formula of the counts, in place of A over `shots`. */
  readonly counts?: CountFormula;
}

/** What is known when L and T have been found. */
export interface Context {
  readonly lookup: Lookup;
  readonly choices: ColumnChoices;
  /** The columns that the user chose, for each role. */
  readonly chosen: ReadonlyMap<string, readonly Column[]>;
  /** The columns that have no role yet. */
  readonly free: readonly Column[];
  readonly spreads: ReadonlyMap<Column, Spread>;
  readonly L: Column;
  readonly T: Column;
  readonly warnings: Warning[];
}

/** The user's choice for a role, or else the column of numbers that has one of its names. */
export function findNamed({ lookup, chosen, free }: Context, role: string, ...tiers: string[][]): Column | undefined {
  const numeric = free.filter((column) => isNumeric(column) && column.origin !== 'count');
  const ranks = tiers.map((names) => (column: Column) => isNamed(column.name, names));
  return chosen.get(role)?.[0] ?? lookup.chooseOne(role, bestOf(numeric, ranks));
}

function findCounts(context: Context): Measure | null {
  const { lookup, chosen } = context;
  const isAsked = chosen.has('failures') || chosen.has('shots');
  if (isAsked && chosen.has('A')) throw lookup.refuse('give either A, or failures and shots');
  const A = chosen.has('A') ? undefined : findNamed(context, 'failures', NAMES.failures);
  // Fractions under the header `errors` are error bars.
  const counts = A && (isAsked || isWhole(A));
  const all = counts ? findNamed(context, 'shots', ...SHOT_TIERS) : undefined;
  if (!A || !all) {
    if (isAsked) throw lookup.refuse(`counts need two columns: give ${lookup.flagFor(A ? 'shots' : 'failures')}`);
    return null;
  }
  const discards = findNamed(context, 'discards', NAMES.discards);
  if (!discards) return { A, dA: null, shots: all };
  const kept = all.values.map((shots, row) => shots - discards.values[row]);
  return { A, dA: null, shots: computedColumn(`${titleOf(all)} - ${titleOf(discards)}`, [all, discards], kept) };
}

/** A formula in which the shots occur, and counts of what came of them. */
function asCountFormula(column: FormulaColumn): Measure | null {
  const operands = [...column.operands].filter(([, operand]) => isWhole(operand));
  const [shots] = SHOT_TIERS.flatMap((names) => operands.filter(([, { name }]) => isNamed(name, names)));
  const isOutcome = ({ name, origin }: Column): boolean =>
    origin === 'count' || isNamed(name, NAMES.failures, NAMES.discards);
  const outcomes = operands.filter(([, operand]) => isOutcome(operand));
  const failures = outcomes.find(([, { name }]) => !isNamed(name, NAMES.discards)) ?? outcomes[0];
  if (!shots || !failures) return null;
  // What can happen several times in a shot, such as a detection, is not binomial.
  if (outcomes.some(([, { values }]) => values.some((count, row) => count > shots[1].values[row]))) return null;
  const counts = { column, shots: shots[0], outcomes: outcomes.map(([name]) => name) };
  return { A: failures[1], dA: null, shots: shots[1], counts };
}

/** The file's own columns, without errors and bookkeeping. */
export function mayBeData(columns: readonly Column[], spreads: Context['spreads']): Column[] {
  const tied = new Set([...spreads.values()].map(({ column }) => column));
  const plain = columns.filter(({ origin, name }) => !origin && !isNamed(name, NAMES.bookkeeping));
  return plain.filter((column) => !tied.has(column) && !asSpread(column));
}

/** The columns that may be what was measured, those that are called so first. */
export function likelyObservables(free: readonly Column[], spreads: Context['spreads']): Column[] {
  const hasHeader = free.some(({ name, origin }) => name !== '' && !origin);
  const candidates = mayBeData(free, spreads).filter(({ name }) => name !== '' || !hasHeader);
  // A `U` or a `g` of a few values is a coupling.
  const isCoupling = (column: Column): boolean => isNamed(column.name, NAMES.setting) && repeats(column, 4);
  const isKnown = (column: Column): boolean =>
    spreads.has(column) || column.errors !== undefined || (isNamed(column.name, NAMES.quantity) && !isCoupling(column));
  return bestOf(candidates, [
    (column) => isNamed(column.name, NAMES.observable) && column.name !== 'a' && seemsNumeric(column),
    (column) => isKnown(column) && (varies(column) || (column.texts.size > 0 && seemsNumeric(column))),
    (column) => isNumeric(column) && varies(column) && !isNamed(column.name, NAMES.count),
    isNumeric,
  ]);
}

function toError(context: Context, { column, isDeviation }: Spread): Column {
  const { lookup, chosen, L, warnings } = context;
  if (!isDeviation) return column;
  // As pandas names them: m_std and m_count.
  const stem = column.name.replace(/[^_/]*$/, '');
  const sibling = context.free.find(({ name }) => stem !== '' && [`${stem}count`, `${stem}size`].includes(name));
  const count = findNamed(context, 'n', NAMES.count) ?? sibling;
  const name = titleOf(column);
  if (!count) {
    if (chosen.has('sd')) throw lookup.refuse(`sd needs the number of samples: give ${lookup.flagFor('n')}`);
    const message = `${name} is taken as the error of the mean. If it is the spread of single samples, give their number: --columns 'dA=${lookup.spell(column)}/sqrt(1000)'`;
    warnings.push(warning('deviation-without-count', message));
    return column;
  }
  const isVolume = [1, 2, 3].some((power) => count.values.every((value, row) => value === L.values[row] ** power));
  if (isVolume && !chosen.has('n')) {
    const advice = `give ${lookup.flagFor('n', count)} or ${lookup.flagFor('dA', column)}`;
    throw lookup.refuse(`${titleOf(count)} may count sites or samples; ${advice}`);
  }
  const errors = column.values.map((deviation, row) => deviation / Math.sqrt(count.values[row]));
  return computedColumn(`${name}/sqrt(${titleOf(count)})`, [column, count], errors);
}

/** The error that goes with a column by its name, or a plain `err` if there is nothing else that it could go with. */
function findError(context: Context, A: Column): Column | null {
  const { lookup, free, spreads } = context;
  if (A.errors) return A.errors;
  const spread = spreads.get(A);
  if (spread) return toError(context, spread);
  const tied = new Set([...spreads.values()].map(({ column }) => column));
  const loose = free.filter((column) => !tied.has(column) && seemsNumeric(column) && asSpread(column));
  const { positioned } = lookup;
  const follows = (column: Column, before: Column): boolean => positioned[positioned.indexOf(before) + 1] === column;
  const rivals = likelyObservables(free, spreads).filter((other) => other !== A && !spreads.has(other));
  const mine = loose.filter((column) => !rivals.some((rival) => follows(column, rival)) || !context.chosen.has('A'));
  const isPlain = (column: Column): boolean => !asSpread(column)?.isDeviation;
  const column = lookup.chooseOne('dA', mine, isPlain, (one) => follows(one, A));
  if ((!column && loose.length === 1) || (column && rivals.length > 0 && !follows(column, A))) {
    const advice = `give ${lookup.flagFor('dA', column ?? loose[0])} or --columns dA=none`;
    throw lookup.refuse(`${titleOf(column ?? loose[0])} may not be the error of ${titleOf(A)}; ${advice}`);
  }
  return column ? toError(context, { column, isDeviation: !isPlain(column) }) : null;
}

/** Errors pass through a formula of one uncertain column. Several would need their covariance, which no table has. */
function findFormulaError(context: Context, A: FormulaColumn): Column | null {
  const free = [...context.free, ...A.operands.values()];
  const { lookup, spreads, L, T } = context;
  const operands = [...A.operands].filter(([, column]) => column !== L && column !== T && varies(column));
  const errorOf = (column: Column): Column | null =>
    operands.length === 1 || column.errors || spreads.has(column) ? findError({ ...context, free }, column) : null;
  const uncertain = operands.flatMap(([name, column]) => {
    // In a table with no header, `A` is the third column, and the fourth goes with it.
    const error = (name === 'A' && lookup.defined.get('dA')) || errorOf(column);
    return error ? [{ name, error }] : [];
  });
  if (uncertain.length === 1) {
    const [{ name, error }] = uncertain;
    const slopes = lookup.compute('', differentiate(A.formula, name), A.operands).values;
    const values = error.values.map((value, row) => (value === 0 ? 0 : value * Math.abs(slopes[row])));
    return computedColumn(`propagated from ${titleOf(error)}`, [error, A], values);
  }
  if (uncertain.length > 1) {
    const message = `${titleOf(A)} is taken without errors, since those of its columns may be correlated. Give --columns dA=FORMULA`;
    context.warnings.push(warning('errors-not-propagated', message));
  }
  return null;
}

/** Whether a column is more likely set than measured: by its name, its even steps, or its few values. */
function isControl(column: Column): boolean {
  const steps = column.values.slice(1).map((value, row) => value - column.values[row]);
  const isEven = steps.every((step) => Math.abs(step / steps[0] - 1) < 1e-6);
  return isNamed(column.name, NAMES.setting) || isEven || repeats(column, 2);
}

function measuresOf(context: Context): Measure[] {
  const { lookup, chosen, choices, free, spreads } = context;
  const likely = chosen.has('A') ? [] : likelyObservables(free, spreads);
  // The first is the one that a refusal offers.
  const controls = likely.length > 1 ? likely.filter(isControl) : [];
  const ranked = [...likely.filter((column) => !controls.includes(column)), ...controls];
  const observables = chosen.get('A') ?? [lookup.chooseOne('A', ranked)];
  const [errors, deviations] = [chosen.get('dA'), chosen.get('sd')];
  const given = errors ?? deviations;
  if (errors && deviations) throw lookup.refuse('give either dA or sd');
  if (given && given.length !== observables.length) throw lookup.refuse(`give one ${errors ? 'dA' : 'sd'} for each A`);
  return observables.map((A, index) => {
    if (!A) throw lookup.refuse(`no column is left for the observable; give ${lookup.flagFor('A')}`);
    if (given) return { A, dA: toError(context, { column: given[index], isDeviation: !errors }), shots: null };
    if (choices.dA === 'none') return { A, dA: null, shots: null };
    if (!('formula' in A)) return { A, dA: findError(context, A), shots: null };
    return asCountFormula(A as FormulaColumn) ?? { A, dA: findFormulaError(context, A as FormulaColumn), shots: null };
  });
}

/** The observables of a table, each with its errors. */
export function findMeasures(context: Context): Measure[] {
  const { lookup, chosen, L, T } = context;
  const counts = findCounts(context);
  const measures = counts ? [counts] : measuresOf(context);
  const [count] = chosen.get('n') ?? [];
  if (count && !measures.some(({ dA }) => dA?.inputs?.includes(count)))
    throw lookup.refuse(`n is the number of samples behind a standard deviation; give ${lookup.flagFor('sd')} too`);
  for (const { A, dA } of measures) {
    const twice = [L, T, A, dA].find((column, at, all) => column && all.indexOf(column) !== at);
    if (twice) throw lookup.refuse(`${titleOf(twice)} cannot play two roles`);
  }
  return measures;
}

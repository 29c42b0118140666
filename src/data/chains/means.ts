// Formulas such as `L^2*var(abs(m))/T`, as functions of the means of a few powers of a few columns.
import { InputError } from '../../base/errors.js';
import { printable } from '../../base/wording.js';
import { differentiate } from '../../numeric/formula/differentiate.js';
import { evaluateFormulas } from '../../numeric/formula/evaluate.js';
import { namesIn, valueOf, type Expression } from '../../numeric/formula/expression.js';
import { parseFormula } from '../../numeric/formula/parse.js';
import { sum } from '../../numeric/statistics.js';
import { ROLES, type ColumnChoices } from '../options.js';

/** A power of an operand, whose mean is needed. */
interface Moment {
  readonly operand: number;
  readonly power: 1 | 2 | 4;
  /** A variance keeps its digits only if it is taken about a value near the mean. The first power precedes the second. */
  readonly about: 'zero' | 'shift';
}

/** What is to be measured. Plain data. */
export interface Means {
  /** What stands inside `mean`, `var` and `binder`: each a header, a position or a formula of one row. */
  readonly operands: readonly string[];
  readonly moments: readonly Moment[];
  /** In a formula, `$moment0` is the mean of the first moment. */
  readonly observables: readonly { readonly label: string; readonly formula: Expression }[];
}

/** The values of the names in a formula that are not means, such as L and T. */
export type Constants = Readonly<Record<string, number>>;

const CALL = /(?<![\p{L}\p{N}_$])(mean|var|binder)\s*\(/u;
const nameOf = (moment: number): string => `$moment${moment}`;

const byName = <Value>(moments: readonly Value[]): Record<string, Value> =>
  Object.fromEntries(moments.map((value, j) => [nameOf(j), value]));

/** The same text with blanks inside its quotes, where a header may hold anything. */
const unquoted = (text: string): string => text.replace(/"[^"]*"/g, (quoted) => ' '.repeat(quoted.length));

export function hasMeans(choice: ColumnChoices[string]): boolean {
  return [choice].flat().some((one) => typeof one === 'string' && CALL.test(unquoted(one)));
}

/** The mean of one column, as it is. */
export function plainMean(label: string): Means {
  const observables = [{ label, formula: parseFormula(nameOf(0)) }];
  return { operands: [label], moments: [{ operand: 0, power: 1, about: 'zero' }], observables };
}

/** Writes out the names that stand for functions of means, as `U` does in `U=binder(m),A=U`. */
function writtenOut(text: string, choices: ColumnChoices): string {
  const named = Object.entries(choices).filter(([name]) => !ROLES.includes(name));
  const known = new Map<string, string>();
  const expand = (formula: string): string =>
    formula.replace(/"[^"]*"|[\p{L}\p{N}_$]+/gu, (word) => known.get(word) ?? word);
  for (const [name, choice] of named) {
    const full = expand(String(choice));
    if (hasMeans(full)) known.set(name, `(${full})`);
  }
  return expand(text);
}

/** The choices that are formulas of one row. */
export function withoutMeans(choices: ColumnChoices): ColumnChoices {
  const isOfRow = ([name, choice]: [string, unknown]): boolean => {
    if (!hasMeans(writtenOut(String(choice), choices))) return true;
    if (name === 'A' || !ROLES.includes(name)) return false;
    throw new InputError(`mean, var and binder can be used for A, but not for ${name}`);
  };
  return Object.fromEntries(Object.entries(choices).filter(isOfRow));
}

/** Reads the choices of A. One with no `mean`, `var` or `binder` stands for its own mean. */
export function parseMeans(choices: ColumnChoices): Means {
  const [operands, moments] = [[] as string[], [] as Moment[]];
  const meanOf = (text: string, power: Moment['power'], about: Moment['about'] = 'zero'): string => {
    if (!operands.includes(text)) operands.push(text);
    const operand = operands.indexOf(text);
    const known = moments.findIndex((one) => one.operand === operand && one.power === power && one.about === about);
    return nameOf(known >= 0 ? known : moments.push({ operand, power, about }) - 1);
  };

  const calls: Record<string, (inner: string) => string> = {
    mean: (inner) => meanOf(inner, 1),
    var: (inner) => `(-(${meanOf(inner, 1, 'shift')}^2)+${meanOf(inner, 2, 'shift')})`,
    binder: (inner) => `(1-${meanOf(inner, 4)}/(3*${meanOf(inner, 2)}^2))`,
  };

  function withMoments(text: string, label: string): string {
    const bare = unquoted(text);
    const call = CALL.exec(bare);
    if (!call) return text;
    const refuse = (cause: string): InputError =>
      new InputError(`cannot read the formula "${printable(label)}": ${cause}`);
    const from = call.index + call[0].length;
    let to = from;
    for (let depth = 1; (depth += Number(bare[to] === '(') - Number(bare[to] === ')')) > 0; to++)
      if (to >= bare.length) throw refuse(`the bracket after ${call[1]} is not closed`);
    const inner = text.slice(from, to).trim();
    if (inner === '') throw refuse(`${call[1]} needs a column, as in ${call[1]}(m)`);
    if (hasMeans(inner))
      throw refuse('one mean cannot stand inside another; multiply it out, as in mean(e*m)-mean(e)*mean(m)');
    return text.slice(0, call.index) + calls[call[1]](inner) + withMoments(text.slice(to + 1), label);
  }

  const observables = [choices.A ?? []].flat().map((choice) => {
    const label = String(choice).trim();
    const text = writtenOut(label, choices);
    if (!hasMeans(text)) return { label, formula: parseFormula(meanOf(text, 1)) };
    const written = withMoments(text, label);
    try {
      return { label, formula: parseFormula(written) };
    } catch (error) {
      throw new InputError((error as Error).message.replace(written, () => printable(label)));
    }
  });
  return { operands, moments, observables };
}

/** The names that stand outside every mean. */
export function outerNames({ observables }: Means): string[] {
  return namesIn(...observables.map(({ formula }) => formula)).filter((name) => !name.startsWith('$moment'));
}

/** Each moment, row by row. */
export function momentsOf(
  moments: readonly Moment[],
  operands: readonly Float64Array[],
  shifts?: number[],
): Float64Array[] {
  return moments.map(({ operand, power, about }) => {
    const shift = about === 'shift' ? (shifts?.[operand] ?? 0) : 0;
    if (power === 1 && shift === 0) return operands[operand];
    const values = operands[operand].slice();
    for (let i = 0; shift !== 0 && i < values.length; i++) values[i] -= shift;
    for (let done = 1; done < power; done *= 2) for (let i = 0; i < values.length; i++) values[i] *= values[i];
    return values;
  });
}

/** A formula's value at these means, and its slope by each of them. */
export function linearise(
  formula: Expression,
  means: readonly number[],
  constants: Constants,
): { value: number; slopes: number[] } {
  const values = { ...constants, ...byName(means) };
  const slopes = means.map((_, j) => valueOf(differentiate(formula, nameOf(j)), values));
  return { value: valueOf(formula, values), slopes };
}

/**
 * The bias of a function F of means, by the jackknife. Taking the deviation δ of one block off the means changes F by
 * -F′δ + ½F″δ². Over all blocks the first terms cancel, and the second add up to the bias ½F″·var(mean). `shifted`
 * holds those means for each moment.
 */
export function biasOf(formula: Expression, value: number, shifted: Float64Array[], constants: Constants): number {
  const [replicas] = evaluateFormulas([formula], byName(shifted), shifted[0].length, constants);
  return (sum(replicas.map((replica) => replica - value)) * replicas.length) / (replicas.length - 1) || 0;
}

/** Σ slope·column, row by row. */
export function combination(columns: readonly Float64Array[], slopes: ArrayLike<number>): Float64Array {
  const out = new Float64Array(columns[0].length);
  columns.forEach((values, j) => {
    const slope = slopes[j];
    if (slope !== 0) for (let i = 0; i < out.length; i++) out[i] += slope * values[i];
  });
  return out;
}

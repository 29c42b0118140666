// Least squares on the relative deviations, and a test of each fit on rows that it has not seen.
import { checkChoice, checkWhole } from '../base/check.js';
import { FitError, InputError } from '../base/errors.js';
import { recordOf } from '../base/records.js';
import { polyfit } from '../numeric/polyfit.js';
import { dot, evenlyChosen, extent, mean, range } from '../numeric/statistics.js';
import { meanCoefficient, type Coefficients, type Curve } from './models/curve.js';
import { HIGHEST_DEGREE, network, plusCurve, polynomialNames } from './models/empirical.js';
import { familyOf, withDefaults, type ModelName } from './models/families.js';
import type { TransportTable } from './table.js';

/** Options of `TransportModel.fit`. */
export interface TransportFitOptions {
  /** Default `framework`. Yang's model is not fitted. */
  readonly model?: ModelName;
  /** The coefficients to fit. Default: all, but for the framework's `a0` of viscosity and diffusion. */
  readonly free?: readonly string[];
  /** The values at which the others are held. Default 0, and 1 for the framework's `a0` of conductivity. */
  readonly coefficients?: Coefficients;
  /** Of the polynomial. Default 3. */
  readonly degree?: number;
  /** Of the network's first weights. Default 0. */
  readonly seed?: number;
  /** What tables and legends call the model. Default: its kind. */
  readonly label?: string;
}

/** What a fit leaves for the errors of predictions. */
export interface TransportFit {
  /** How many rows were fitted. */
  readonly rows: number;
  /** Which of the two they gave. */
  readonly given: TransportTable['given'];
  /** The relative standard deviation of a row about the model. Null if no row was to spare. */
  readonly scatter: number | null;
  /** The coefficients that have a covariance: the fitted ones, unless the model is a network or has no scatter. */
  readonly free: readonly string[];
  readonly covariance: readonly (readonly number[])[];
}

/** How far a model is from one row of a table. */
export interface Deviation {
  /** Its place in the table, from 0. */
  readonly row: number;
  /** Predicted / measured - 1. */
  readonly deviation: number;
}

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Solution {
  readonly coefficients: Coefficients;
  readonly f: (x: number) => number;
  readonly errors?: Omit<TransportFit, 'rows' | 'given'>;
}

interface Method {
  /** Gives x and y, which no coefficient changes. */
  readonly curve: Curve;
  /** The most rows to leave out, one at a time. */
  readonly refits: number;
  solve(points: readonly Point[]): Promise<Solution>;
}

function freeNames(model: ModelName, { property }: TransportTable, { free, degree }: TransportFitOptions): string[] {
  if (free && degree !== undefined) throw new InputError('give either the free coefficients or a degree');
  if (free) return [...new Set(free)];
  if (model === 'framework') return [...(property === 'conductivity' ? ['a0'] : []), 'aln', 'a1', 'a2', 'a3'];
  return polynomialNames(checkWhole('the degree', degree ?? 3, 1, HIGHEST_DEGREE));
}

/** The framework and the polynomial are linear in their coefficients, so they need no start and have one best fit. */
function linearMethod(model: ModelName, table: TransportTable, options: TransportFitOptions): Method {
  const { fluid, property, rows } = table;
  const free = freeNames(model, table, options);
  const both = free.find((name) => options.coefficients?.[name] !== undefined);
  if (both) throw new InputError(`${both} has a value, and is also to be fitted; say with --free which ones are`);
  if (free.length === 0) throw new InputError('a fit needs at least one free coefficient');
  if (rows.length < free.length) {
    throw new InputError(
      `${table.name} has ${rows.length} rows, too few for ${free.join(', ')}; choose fewer with --free`,
    );
  }
  const zeros = Object.fromEntries(free.map((name) => [name, 0]));
  const held = withDefaults(model, fluid, property, { ...options.coefficients, ...zeros });
  const curve = familyOf(model).curve(fluid, property, held);
  const terms = (x: number, names: readonly string[]): number[] => names.map((name) => curve.term?.(name, x) ?? NaN);
  const heldValues = Object.values(held).map((value) => meanCoefficient(fluid, value));
  const heldPart = (x: number): number => dot(heldValues, terms(x, Object.keys(held)));

  const solve = async (points: readonly Point[]): Promise<Solution> => {
    // Each term is a coordinate of its own, to the first power.
    const { coefficients, covariance, chi2, dof } = polyfit(
      points.map(({ x }) => terms(x, free)),
      points.map(({ x, y }) => (curve.isLogarithmic ? Math.log(y) : y) - heldPart(x)),
      {
        exponents: free.map((name) => free.map((other) => Number(name === other))),
        errors: points.map(({ y }) => (curve.isLogarithmic ? 1 : y)),
      },
    );
    const series = (x: number): number => heldPart(x) + dot(coefficients, terms(x, free));
    const scaled = covariance.map((row) => row.map((value) => (value * chi2) / dof));
    return {
      coefficients: { ...held, ...recordOf(free, (_, at) => coefficients[at]) },
      f: curve.isLogarithmic ? (x) => Math.exp(series(x)) : series,
      errors: dof > 0 ? { scatter: Math.sqrt(chi2 / dof), free, covariance: scaled } : undefined,
    };
  };
  return { curve, refits: 200, solve };
}

function networkMethod({ name, fluid, property, rows }: TransportTable, { seed = 0 }: TransportFitOptions): Method {
  if (rows.length < 3) throw new InputError(`${name} has ${rows.length} rows, and the network needs 3`);
  const solve = async (points: readonly Point[]): Promise<Solution> => {
    const { trainNetwork } = await import('./train-network.js');
    const coefficients = await trainNetwork(points, seed);
    return { coefficients, f: network.curve(fluid, property, coefficients).f };
  };
  return { curve: plusCurve(fluid, property, () => 0), refits: 20, solve };
}

/** Leaves out each row in turn. Of more rows than the method can afford, it takes some evenly in the order of x. */
async function leaveOneOut({ solve, refits }: Method, points: readonly Point[]): Promise<Deviation[]> {
  const order = range(points.length).sort((a, b) => points[a].x - points[b].x);
  const deviations = [];
  for (const row of evenlyChosen(order, refits)) {
    try {
      const { f } = await solve(points.toSpliced(row, 1));
      deviations.push({ row, deviation: f(points[row].x) / points[row].y - 1 });
    } catch (error) {
      // Without this row, the others may not determine the model.
      if (!(error instanceof FitError)) throw error;
    }
  }
  return deviations;
}

const OPTIONS = {
  framework: ['free', 'coefficients'],
  polynomial: ['free', 'coefficients', 'degree'],
  network: ['seed'],
};

export async function fitCoefficients(
  table: TransportTable,
  options: TransportFitOptions,
): Promise<{ coefficients: Coefficients; fit: TransportFit; range: [number, number]; leftOut: Deviation[] }> {
  if (options.model === 'yang') throw new InputError("Yang's model is not fitted here; give its coefficients");
  const model = checkChoice('the model', options.model ?? 'framework', ['framework', 'polynomial', 'network']);
  const idle = (['free', 'coefficients', 'degree', 'seed'] as const).find(
    (name) => options[name] !== undefined && !OPTIONS[model].includes(name),
  );
  if (idle) throw new InputError(`--${idle} has no effect on the ${model} model`);
  const method = model === 'network' ? networkMethod(table, options) : linearMethod(model, table, options);
  const points = table.rows.map((row) => ({ x: method.curve.x(row), y: method.curve.y(row.value, row) }));
  const unscaled = points.findIndex(({ y }) => !(y > 0 && y < Infinity));
  if (unscaled >= 0)
    throw new InputError(`${table.name}: data row ${unscaled + 1}: the ${model} model does not reach this state`);

  const { coefficients, errors } = await method.solve(points).catch((error) => {
    if (!(error instanceof FitError)) throw error;
    throw new FitError(
      `the entropies of ${table.name} are too alike to fix every coefficient; choose fewer with --free`,
    );
  });
  const leftOut = points.length > 1 ? await leaveOneOut(method, points) : [];
  // A network's residuals are too small by an unknown amount, so its scatter is that of the rows left out.
  const squares = leftOut.map(({ deviation }) => Math.log1p(deviation) ** 2);
  const scatter = model === 'network' && squares.length > 0 ? Math.sqrt(mean(squares)) : null;
  const fit = { rows: points.length, given: table.given, ...(errors ?? { scatter, free: [], covariance: [] }) };
  return { coefficients, fit, range: extent(points.map(({ x }) => x)), leftOut };
}

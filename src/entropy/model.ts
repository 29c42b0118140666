import { checkChoice } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { mapValues } from '../base/records.js';
import { rounded } from '../base/rounding.js';
import { warnIf, warning, type Warning } from '../base/warning.js';
import { dot, median } from '../numeric/statistics.js';
import { logDerivative } from './calculus.js';
import { checkNumbers } from './check.js';
import { fitCoefficients, type Deviation, type TransportFit, type TransportFitOptions } from './fit.js';
import { entropyAt, SECOND_STEP, weightedSum, type EquationOfState } from './fluid/equation.js';
import { equationName, Fluid, isSameFluid, type Conditions, type FluidOptions, type State } from './fluid/fluid.js';
import { Isotherm, type Phase } from './fluid/isotherm.js';
import { meanCoefficient, type Coefficients, type Curve } from './models/curve.js';
import { familyOf, withDefaults, type ModelName } from './models/families.js';
import { savedFluid, toSaved } from './saved.js';
import type { TransportTable } from './table.js';
import { conversion, PROPERTIES, type Property } from './units.js';

/** What makes a model, beside its fluid. */
export interface TransportModelOptions {
  /** What it predicts. */
  readonly property: Property;
  /** Default `framework`. */
  readonly model?: ModelName;
  /** By name, as in `{ aln: -14.165, a1: 13.97, a2: -2.382, a3: 0.501 }`. */
  readonly coefficients: Coefficients;
  /** What tables and legends call it. Default: its kind. */
  readonly label?: string;
  /** The values of s, or for the framework of s/m, outside which a prediction is marked as extrapolated. */
  readonly range?: readonly [low: number, high: number];
  /** What gives its predictions an error. */
  readonly fit?: TransportFit;
}

/** A property at one state. The state is in K, Pa and mol/m³. */
export interface TransportPrediction extends State {
  readonly phase: Phase | 'supercritical';
  readonly value: number;
  /** How far a new measurement would lie from `value`, as one standard deviation. Null if the model was not fitted. */
  readonly error: number | null;
  /** Of `value` and `error`. */
  readonly unit: string;
  /** Whether the entropy lies outside the range of the fitted rows. */
  readonly extrapolated: boolean;
  readonly warnings: readonly Warning[];
}

/** How well a model meets a table. */
export interface TransportCheck {
  /** True if the model was fitted to this table. Each deviation is then that of a fit to all the other rows. */
  readonly leftOut: boolean;
  readonly deviations: readonly Deviation[];
  /** Of their sizes. Null if no row could be left out. */
  readonly median: number | null;
  readonly warnings: readonly Warning[];
}

/** Good tables of simple fluids collapse to a few percent. */
const POOR_MEDIAN = 0.1;
/** The root mean square of each equation's relative miss of the liquid's density near 0.7 Tc, over the table of fluids. */
const DENSITY_ERRORS = { 'pc-saft': 0.012, 'peng-robinson': 0.066 };

const curves = new WeakMap<TransportModel, Curve>();

/** A model's scaled variables, which are no part of its interface. */
export function curveOf(model: TransportModel): Curve {
  const curve = curves.get(model) ?? familyOf(model.model).curve(model.fluid, model.property, model.coefficients);
  curves.set(model, curve);
  return curve;
}

function checkFit(fit: TransportFit, coefficients: Coefficients): TransportFit {
  const { rows, given, scatter, free, covariance } = fit;
  checkChoice('what the fitted rows gave', given, ['density', 'pressure']);
  checkNumbers("the fit's rows and scatter", [rows, scatter === null ? 0 : scatter]);
  if (!Array.isArray(free) || !Array.isArray(covariance) || covariance.length !== free.length) {
    throw new InputError("the fit's covariance must have a row for each free coefficient");
  }
  for (const name of free) checkChoice('a free coefficient', name, Object.keys(coefficients));
  for (const row of covariance) checkNumbers("a row of the fit's covariance", row, free.length);
  return fit;
}

/** One transport property of one fluid, at any state. `JSON.stringify` saves it. */
export class TransportModel {
  readonly fluid: Fluid;
  readonly property: Property;
  readonly model: ModelName;
  readonly label: string;
  readonly coefficients: Coefficients;
  readonly range: TransportModelOptions['range'];
  readonly fit: TransportFit | undefined;
  #fitted: { readonly table: TransportTable; readonly leftOut: readonly Deviation[] } | undefined;

  /** Makes a model from given coefficients. */
  constructor(fluid: Fluid, { property, model = 'framework', coefficients, label, range, fit }: TransportModelOptions) {
    if (!(fluid instanceof Fluid)) throw new InputError("a model needs a Fluid, as in new Fluid('butane')");
    if (Object.keys(coefficients ?? {}).length === 0) throw new InputError(`the ${model} model needs coefficients`);
    this.fluid = fluid;
    this.property = checkChoice('the property', property, PROPERTIES);
    this.model = model;
    this.label = String(label ?? model);
    this.coefficients = withDefaults(model, fluid, property, coefficients);
    if (range !== undefined) checkNumbers('the range', range, 2);
    this.range = range;
    this.fit = fit ? checkFit(fit, this.coefficients) : undefined;
    curveOf(this);
  }

  /** Fits a model to a table. It needs no starting values. */
  static async fit(table: TransportTable, options: TransportFitOptions = {}): Promise<TransportModel> {
    const { model: kind, label } = options;
    const { leftOut, ...found } = await fitCoefficients(table, options);
    const model = new TransportModel(table.fluid, { property: table.property, model: kind, label, ...found });
    model.#fitted = { table, leftOut };
    return model;
  }

  /** The model of a mixture, from a framework or a Yang model of each component. It has no error. */
  static mix(models: readonly TransportModel[], options: Pick<FluidOptions, 'fractions' | 'kij'>): TransportModel {
    if (models.length < 2) throw new InputError('a mixture needs the models of at least two fluids');
    const [{ property, model, coefficients, fluid: first }] = models;
    const names = String(Object.keys(coefficients));
    if (model !== 'framework' && model !== 'yang') throw new InputError(`the ${model} model has no rule for mixtures`);
    const mixture = models.find(({ fluid }) => fluid.components.length > 1);
    if (mixture) throw new InputError(`${mixture.fluid.name} is a mixture already`);
    const isAlike = (other: TransportModel): boolean =>
      other.property === property && other.fluid.eos === first.eos && String(Object.keys(other.coefficients)) === names;
    if (!models.every(isAlike))
      throw new InputError('the models of a mixture must be of one kind, one property and one equation of state');
    const components = models.map((one) => one.fluid.components[0]);
    const fluid = new Fluid(components, { ...options, eos: first.eos });
    const lists = mapValues(coefficients, (_, name) =>
      models.map((one) => meanCoefficient(one.fluid, one.coefficients[name])),
    );
    const ranges = models.flatMap(({ range }) => (range ? [range] : []));
    const shared = [Math.max(...ranges.map(([low]) => low)), Math.min(...ranges.map(([, high]) => high))] as const;
    const range = ranges[0] && shared;
    return new TransportModel(fluid, { property, model, coefficients: lists, range });
  }

  /** Opens what `JSON.parse` gives of a saved model. An equation of state of your own must be given again. */
  static fromJSON(saved: unknown, options: { readonly eos?: EquationOfState } = {}): TransportModel {
    const stored = saved as TransportModelOptions;
    const model = new TransportModel(savedFluid(saved, options.eos), stored);
    const lost = Object.keys(model.coefficients).find((name) => !(name in stored.coefficients));
    if (lost) throw new InputError(`it is damaged: the coefficient ${lost} is missing`);
    return model;
  }

  toJSON(): object {
    const { property, model, label, coefficients, range, fit } = this;
    return toSaved(this.fluid, { property, model, label, coefficients, range, fit });
  }

  /**
   * The scatter of a row and the error of the curve, together and as a share of the value. A fit to densities that is
   * asked about a pressure, or the reverse, also carries the equation of state's error of the density, which otherwise
   * cancels: a liquid's viscosity moves by some 5% with each 1% of it. That error fades with s towards the ideal gas.
   */
  #relativeError(state: State, given: TransportTable['given']): number | null {
    const { fit, fluid } = this;
    if (!fit || fit.scatter === null) return null;
    const curve = curveOf(this);
    const x = curve.x(state);
    const slopes = fit.free.map((name) => (curve.term?.(name, x) ?? 0) / (curve.isLogarithmic ? 1 : curve.f(x)));
    const variance = weightedSum(slopes, (i) => dot(fit.covariance[i], slopes));
    const logValue = (density: number): number =>
      Math.log(valueAt(this, { ...state, density, s: entropyAt(fluid.energy, state.T, density) }));
    const ofDensity =
      given === fit.given || typeof fluid.eos === 'function'
        ? 0
        : DENSITY_ERRORS[fluid.eos] * Math.min(1, state.s) * logDerivative(logValue, state.density, SECOND_STEP);
    return Math.hypot(fit.scatter, Math.sqrt(Math.max(0, variance)), ofDensity);
  }

  /** The property at a state, in SI units or in `unit`. */
  predict(conditions: Conditions, options: { readonly unit?: string } = {}): TransportPrediction {
    const { fluid, property, range } = this;
    const { unit, fromSi } = conversion(property, options.unit, fluid.molarMass);
    const [curve, state] = [curveOf(this), fluid.state(conditions)];
    const phase = new Isotherm(fluid.energy, state.T).phaseAt(state.density);
    const given =
      conditions.density === undefined ? `${rounded(state.p, 5)} Pa` : `${rounded(state.density, 5)} mol/m3`;
    const place = `at ${rounded(state.T, 5)} K and ${given}`;
    const x = curve.x(state);
    const value = fromSi(valueAt(this, state));
    if (!(value > 0 && value < Infinity))
      throw new InputError(`${this.label} gives no ${property} ${place}: the state is beyond its reach`);

    const extrapolated = range !== undefined && (x < range[0] * (1 - 1e-9) || x > range[1] * (1 + 1e-9));
    const unstable = `${place}, ${fluid.name} is not stable as one ${phase === 'supercritical' ? 'phase' : phase}; the value holds only while it stays so`;
    const otherEntropy = `Yang's coefficients belong to a reference equation of state; with ${equationName(fluid)}, a liquid's ${property} can be off by tens of percent`;
    const hasBuiltInEntropy = typeof fluid.eos !== 'function' && conditions.entropy === undefined;
    const warnings = [
      ...warnIf(extrapolated, 'extrapolated', `${place}, the entropy is outside the range of the fitted rows`),
      ...warnIf(!fluid.isStable(state), 'not-stable', unstable),
      ...warnIf(this.model === 'yang' && hasBuiltInEntropy, 'other-entropy', otherEntropy),
    ];
    const share = this.#relativeError(state, conditions.density === undefined ? 'pressure' : 'density');
    return { ...state, phase, value, error: share === null ? null : share * value, unit, extrapolated, warnings };
  }

  /** Holds the model against a table of the same fluid and property. */
  check(table: TransportTable): TransportCheck {
    checkTable(this, table);
    const fitted = this.#fitted?.table === table ? this.#fitted : undefined;
    const deviations =
      fitted?.leftOut ?? table.rows.map((one, row) => ({ row, deviation: valueAt(this, one) / one.value - 1 }));
    const found = { leftOut: fitted !== undefined, deviations };
    if (deviations.length === 0) {
      const message = `${table.name} has no row to spare, so nothing tests ${this.label}`;
      return { ...found, median: null, warnings: [warning('untested', message)] };
    }
    const miss = median(deviations.map(({ deviation }) => Math.abs(deviation)));
    const message = `${this.label} misses half of the rows by over ${(100 * miss).toFixed(0)}%; check the units and the fluid, or fit fewer coefficients`;
    return { ...found, median: miss, warnings: warnIf(!(miss <= POOR_MEDIAN), 'poor-collapse', message) };
  }
}

/** In SI units, with no checks. */
export function valueAt(model: TransportModel, state: State): number {
  const { value, f, x } = curveOf(model);
  return value(f(x(state)), state);
}

export function checkTable({ label, fluid, property }: TransportModel, table: TransportTable): void {
  if (table.property === property && isSameFluid(table.fluid, fluid)) return;
  const about = (what: string, of: Fluid): string => `the ${what} of ${of.name} by ${equationName(of)}`;
  throw new InputError(
    `${label} is a model of ${about(property, fluid)}, but ${table.name} holds ${about(table.property, table.fluid)}`,
  );
}

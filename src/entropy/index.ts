// tfjs-fss/entropy: a fluid's viscosity, thermal conductivity and self-diffusion from its residual entropy.
import '../node/platform.js';

// Fluids
export type { Composition, EquationOfState, ResidualEnergy } from './fluid/equation.js';
export { Fluid, type Conditions, type FluidOptions, type State } from './fluid/fluid.js';
export type { Phase } from './fluid/isotherm.js';
export type { Substance } from './fluid/substances.js';

// Measurements
export type { ColumnHeaders } from './columns.js';
export { transportTable, type Measurement, type TransportTable, type TransportTableOptions } from './table.js';
export type { Property, Quantity, Units } from './units.js';

// Models
export type { Deviation, TransportFit, TransportFitOptions } from './fit.js';
export { TransportModel, type TransportCheck, type TransportModelOptions, type TransportPrediction } from './model.js';
export type { Coefficients } from './models/curve.js';
export type { ModelName } from './models/families.js';

// Output
export { plotTransport, type TransportPlotOptions } from './plot.js';
export { transportText, type TransportTextOptions } from './text.js';

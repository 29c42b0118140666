import { checkChoice } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { checkNumbers } from '../check.js';
import type { Fluid } from '../fluid/fluid.js';
import type { Property } from '../units.js';
import type { Coefficients, Family } from './curve.js';
import { network, polynomial } from './empirical.js';
import { framework } from './framework.js';
import { yang } from './yang.js';

/** The kinds of model. */
export type ModelName = 'framework' | 'yang' | 'polynomial' | 'network';

const FAMILIES: Readonly<Record<ModelName, Family>> = { framework, yang, polynomial, network };

export const familyOf = (model: ModelName): Family =>
  FAMILIES[checkChoice('the model', model, Object.keys(FAMILIES) as ModelName[])];

/** Checks the given coefficients, and adds the defaults of the others. */
export function withDefaults(model: ModelName, fluid: Fluid, property: Property, given: Coefficients): Coefficients {
  const defaults = familyOf(model).defaults(property, Object.keys(given));
  for (const [name, value] of Object.entries(given)) {
    checkChoice(`a coefficient of the ${model} model`, name, Object.keys(defaults));
    if (Array.isArray(value)) checkNumbers(`${name}, with one for each component,`, value, fluid.components.length);
    else checkNumbers(name, [value], 1);
  }
  const missing = Object.keys(defaults).filter((name) => Number.isNaN(given[name] ?? defaults[name]));
  if (missing.length > 0) throw new InputError(`the ${model} model also needs the coefficients ${missing.join(', ')}`);
  return { ...defaults, ...given };
}

import { z } from 'zod';
import type { Result, Shard, Variant } from '../analysis/result.js';
import { LIMITS } from '../base/limits.js';
import type { Warning } from '../base/warning.js';
import type { Estimate } from '../fitting/estimates.js';
import { parseFormula } from '../numeric/formula/parse.js';
import { isBelowThreshold } from '../scaling/forms.js';
import type { Law } from '../scaling/problem.js';
import type { Crossing } from '../sensitivity/crossings.js';
import type { Bootstrap, BootstrapSummary } from '../uncertainty/bootstrap-summary.js';
import { damagedNumber } from './damage.js';
import { formulaSchema, modelSchema } from './model-schema.js';
import { byName, listOf, objectOf, storedNumber as number } from './stored-file.js';

const pair = z.tuple([number, number]);

const estimate = objectOf<Estimate>({
  value: number,
  error: number,
  statistical: number,
  systematic: number,
  fixed: z.boolean(),
});

const variant = objectOf<Variant>({
  share: number,
  share2: number.optional(),
  minTime: number.optional(),
  minSize: number,
  field: z.boolean(),
  omega: number.nullable(),
  correction: number.nullable().default(null),
  seed: number,
  points: number,
  chi2PerDof: number,
  converged: z.boolean(),
  weight: number,
  parameters: byName(objectOf<Variant['parameters'][string]>({ value: number, error: number })),
});

const bootstrap = objectOf<Bootstrap>({
  kind: z.enum(['parametric', 'samples']),
  replicas: z.int().min(0).max(LIMITS.replicas),
  failed: number,
  parameters: byName(objectOf<BootstrapSummary>({ error: number, interval68: pair, interval95: pair })),
});

const shard = objectOf<Shard>({
  index: z.int().positive(),
  count: z.int().positive(),
  fingerprint: z.string(),
  replicas: listOf(byName(number).nullable()),
});

/** The law of a file that does not state it, which shows only in how its forms are written. */
function lawOf({ forms }: Result): Law {
  if (forms.some(({ y }) => y === 'scaled_y')) return 'function';
  return forms.every(({ x }) => isBelowThreshold(parseFormula(x))) ? 'below-threshold' : 'formulas';
}

/** A stored result. A field that is added to `Result` needs a default here, so that older files still load. */
export const resultSchema = objectOf<Result>({
  format: z.literal(1),
  method: z.string(),
  forms: listOf(
    objectOf<Result['forms'][number]>({
      observable: z.string(),
      x: formulaSchema,
      y: formulaSchema,
      x2: formulaSchema.optional(),
    }),
  ),
  parameters: byName(estimate),
  correlations: byName(byName(number)),
  chi2PerDof: number,
  quality: number.nullable(),
  points: objectOf<Result['points']>({ read: number, used: number }),
  verdict: z.enum(['reliable', 'doubtful', 'failed']),
  warnings: listOf(objectOf<Warning>({ code: z.string(), message: z.string() })),
  stop: objectOf<Result['stop']>({
    reason: z.enum(['converged', 'iteration-limit', 'steps', 'grid']),
    iterations: number,
  }),
  variants: listOf(variant),
  crossings: listOf(objectOf<Crossing>({ observable: z.string(), sizes: pair, T: number, error: number })),
  bootstrap: bootstrap.nullable(),
  shard: shard.nullable().default(null),
  backend: z.string(),
  seed: number,
  model: modelSchema,
})
  .refine(({ forms, model }) => forms.length === model.observables.length, 'each observable needs one form')
  .superRefine((result, context) => {
    const [message, ...path] = (context.issues.length === 0 && damagedNumber(result)) || [];
    if (message) context.addIssue({ code: 'custom', message, path });
  })
  .transform((result) => ({ ...result, model: { ...result.model, law: result.model.law ?? lawOf(result) } }));

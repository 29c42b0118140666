import { InputError } from '../base/errors.js';
import { fingerprintOf } from '../base/hash.js';
import { mapValues } from '../base/records.js';
import { warnIf } from '../base/warning.js';
import { range } from '../numeric/statistics.js';
import type { Values } from '../scaling/parameters.js';
import { summariseReplicas, type Bootstrap } from '../uncertainty/bootstrap-summary.js';
import { verdictOf } from '../verdict/verdict.js';
import { checkResult } from './check-result.js';
import type { AnalyzeOptions } from './options.js';
import type { Result } from './result.js';

/** A result with all its replicas. Where they spread wider than a statistical error, their spread replaces it. */
function complete(result: Result, kind: Bootstrap['kind'], replicas: readonly (Values | null)[]): Result {
  const bootstrap = summariseReplicas(kind, replicas.length, replicas);
  const parameters = mapValues(result.parameters, (estimate, name) => {
    const statistical = Math.max(estimate.statistical, bootstrap.parameters[name]?.error ?? 0);
    return { ...estimate, statistical, error: Math.hypot(statistical, estimate.systematic) };
  });
  const message = `${bootstrap.failed} of ${replicas.length} bootstrap replicas gave no fit, so the intervals may be too narrow; fix a parameter, or give it a range`;
  const isFailing = bootstrap.failed > 0.02 * replicas.length;
  const warnings = [...result.warnings, ...warnIf(isFailing, 'failed-replicas', message)];
  return { ...result, parameters, verdict: verdictOf(warnings), warnings, bootstrap, shard: null };
}

/** Adds replicas to a result: all of them, or one shard's. */
export function withReplicas(
  result: Result,
  kind: Bootstrap['kind'],
  replicas: readonly (Values | null)[],
  options: AnalyzeOptions,
): Result {
  const { shard, bootstrap = 0, steps, learningRate, batchSize } = options;
  if (!shard) return complete(result, kind, replicas);
  const { parameters, seed, backend, model } = result;
  const training = [steps, learningRate, batchSize];
  const fingerprint = fingerprintOf([model.observables, parameters, seed, backend, kind, bootstrap, ...training]);
  const summary = summariseReplicas(kind, bootstrap, replicas);
  return { ...result, bootstrap: summary, shard: { ...shard, fingerprint, replicas } };
}

/**
 * Joins the shards of a bootstrap, in any order, into exactly the result of an unsharded run.
 * Refuses missing, repeated or mismatched shards; `names` says what to call each in that error.
 */
export function merge(
  results: readonly Result[],
  names: readonly string[] = Array.from(results ?? [], (_, i) => `result ${i + 1}`),
): Result {
  if (!Array.isArray(results as unknown)) throw new InputError('merge needs a list of results');
  for (const result of results) checkResult('merge', result);
  if (results.length === 0) throw new InputError('there are no shards to merge');
  const parts = results.map(({ shard, bootstrap }, i) => {
    if (!shard || !bootstrap) throw new InputError(`${names[i]} is not a shard; make one with --bootstrap and --shard`);
    return { ...shard, kind: bootstrap.kind, total: bootstrap.replicas, name: names[i] };
  });
  const [{ count, total, kind, fingerprint, name: firstName }] = parts;
  const byIndex = new Map<number, (typeof parts)[number]>();
  for (const part of parts) {
    const { index, name } = part;
    if (part.fingerprint !== fingerprint)
      throw new InputError(`${name} and ${firstName} come from different runs: their data, options or seeds differ`);
    if (part.count !== count)
      throw new InputError(`${name} is one of ${part.count} shards, but ${firstName} is one of ${count}`);
    if (byIndex.has(index)) throw new InputError(`${name} and ${byIndex.get(index)?.name} are both shard ${index}`);
    if (index > count || part.replicas.length !== Math.ceil((total - index + 1) / count)) {
      throw new InputError(`${name} is damaged: it does not hold the replicas of shard ${index} of ${count}`);
    }
    byIndex.set(index, part);
  }
  if (byIndex.size < count) {
    const missing: number[] = [];
    for (let index = 1; index <= count && missing.length < 20; index++) if (!byIndex.has(index)) missing.push(index);
    throw new InputError(`${count - byIndex.size} of ${count} shards are missing: ${missing.join(', ')}`);
  }
  const replicas = range(total).map((i) => byIndex.get((i % count) + 1)?.replicas[Math.floor(i / count)] ?? null);
  return complete(results[parts.findIndex(({ index }) => index === 1)], kind, replicas);
}

import type { Comparison } from '../../analysis/comparison.js';
import type { Result } from '../../analysis/result.js';
import { rounded, withError } from '../../base/rounding.js';
import { correctionsOf } from '../plot/scaled.js';
import { symbolOf } from '../typeset/symbols.js';
import { alignColumns } from './table.js';

function inSigmas(distance: number): string {
  return Number.isFinite(distance) ? `${distance < 0 ? '' : '+'}${distance.toFixed(1)}σ` : '?';
}

/** The points and corrections that the methods shared. */
function describeBasis(result: Result): string {
  const [{ points, model }, { field, term }] = [result, correctionsOf(result)];
  const corrections = [...(field ? ['a nonlinear field'] : []), ...(term ? ['corrections in L^-ω'] : [])];
  const fitted = model.observables.flatMap(({ used }) => used.filter(Boolean)).length;
  return `As in the network's fit: ${fitted} of ${points.read} points, ${corrections.join(' and ') || 'no corrections'}.`;
}

function conclusion({ results, checks, agree }: Comparison): string {
  const [{ verdict }] = results;
  const caveat = ` They share their data, so that does not lift the network's verdict: ${verdict}.`;
  if (agree) return `The methods agree.${verdict === 'reliable' ? '' : caveat}`;
  const quarrels = checks.flatMap(({ method, differences }) => {
    const names = Object.keys(differences).filter((name) => !differences[name].agree);
    return names.length > 0 ? [`${method} on ${names.map(symbolOf).join(', ')}`] : [];
  });
  return `The methods disagree: ${quarrels.join('; ')}.`;
}

/** The table that `fss compare` prints: a column for each method. */
export function formatComparison(comparison: Comparison): string {
  const { results, checks, folds } = comparison;
  const estimates = Object.keys(checks[1].differences).map((name) => [
    symbolOf(name),
    ...results.map(({ parameters: { [name]: estimate } }, index) => {
      const difference = checks[index].differences[name];
      const distance = index === 0 ? '' : ` ${inSigmas(difference.distance)}${difference.agree ? '' : ' !'}`;
      return withError(estimate.value, estimate.error) + distance;
    }),
  ]);
  const misses = (kind: 'kFold' | 'leaveSizeOut'): string[] =>
    checks.map(({ heldOut: { [kind]: miss } }) => (miss === null ? '-' : rounded(miss)));
  const table = alignColumns([
    ['', ...results.map(({ method }) => method)],
    ...estimates,
    ['χ²/dof', ...results.map(({ chi2PerDof }) => rounded(chi2PerDof))],
    [`Miss, ${folds}-fold`, ...misses('kFold')],
    ['Miss, size left out', ...misses('leaveSizeOut')],
    ['Verdict', ...results.map(({ verdict }) => verdict)],
  ]);
  return [
    ...table,
    '',
    describeBasis(results[0]),
    "σ: distance from the network, in errors of the difference; ! if beyond 3σ and the network's error bar.",
    'Miss: the rms error at held-out points, in error bars.',
    conclusion(comparison),
  ].join('\n');
}

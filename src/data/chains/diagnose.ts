// What there is to say about a set of chains.
import { rounded } from '../../base/rounding.js';
import type { Warning } from '../../base/warning.js';
import { counted, listed, printable } from '../../base/wording.js';
import { distinct, extent, sum } from '../../numeric/statistics.js';
import { FEWEST_HOPS, FEWEST_TAUS, type Chain } from './chain.js';
import { disagree, MANY_CHAINS, type Point } from './estimate.js';

const FLAWS = {
  short: ['short-chain', `shorter than ${FEWEST_TAUS} τ, so that the error may be too small; run longer`],
  drifts: ['drifting-chain', 'still drifting after the cut; run longer, or give --discard'],
  hops: [
    'rare-hops',
    `with two states and fewer than ${FEWEST_HOPS} hops between them, so that their weights are unknown; run longer`,
  ],
  cancels: [
    'lost-digits',
    'on which A is a small difference of large means, so that rounding shows; write var(x) for mean(x^2)-mean(x)^2, or take a constant off x',
  ],
} as const;

/** A fit withstands a few bad points: fewer than this share of all, and than half of those of any size. */
const HARMLESS_SHARE = 0.1;
const MOST_NAMED = 5;

const placeOf = ({ L, T }: Chain): string => `L = ${L}, T = ${T}`;
const isApart = ({ chains, estimates }: Point): boolean => estimates.some((_, at) => disagree(chains, at));

/** Many chains give an error by their scatter, however short each is. */
const flawedIn = ({ chains }: Point): Chain[] =>
  chains.filter(({ flaw, tau }) => flaw && !(flaw === 'short' && tau <= 2 && chains.length >= MANY_CHAINS));

function repeatWarning(chains: readonly Chain[]): Warning[] {
  const names = chains.map(
    (one) => `${one.source} (${placeOf(one)}: ${one.samples > 0 ? counted(one.repeated, 'row') : 'all of it'})`,
  );
  const message = `the same samples count once, so a copy of a chain, or the overlap after a restart, was left out: ${listed(names, MOST_NAMED)}`;
  return names.length > 0 ? [{ code: 'repeated-rows', message }] : [];
}

function flawWarnings(chains: readonly Chain[]): Warning[] {
  return Object.entries(FLAWS).flatMap(([flaw, [code, cause]]) => {
    const names = chains
      .filter((chain) => chain.flaw === flaw)
      .map((one) => `${one.source} (${placeOf(one)}: ${one.samples} rows, τ = ${rounded(one.tau, 2)})`);
    const message = `${counted(names.length, 'chain')} ${cause}: ${listed(names, MOST_NAMED)}`;
    return names.length > 0 ? [{ code, message }] : [];
  });
}

function disagreement(points: readonly Point[]): Warning[] {
  const names = points
    .filter(isApart)
    .map(({ chains }) => `${placeOf(chains[0])} (${listed([...new Set(chains.map(({ source }) => source))], 3)})`);
  const message = `chains of one L and T differ by more than their errors, so their scatter gives the error; check that they are in equilibrium, and of one system: ${listed(names, MOST_NAMED)}`;
  return names.length > 0 ? [{ code: 'chains-disagree', message }] : [];
}

/** The one warning that counts against a fit: that the flaws are too many. */
function verdictWarning(points: readonly Point[]): Warning[] {
  const isBad = (point: Point): boolean =>
    2 * flawedIn(point).length >= point.chains.length || (point.chains.length < MANY_CHAINS && isApart(point));
  const bad = points.filter(isBad);
  const countAt = (among: readonly Point[], L: number): number =>
    among.filter(({ chains }) => chains[0].L === L).length;
  const sizes = distinct(bad.map(({ chains }) => chains[0].L));
  if (bad.length < HARMLESS_SHARE * points.length && sizes.every((L) => 2 * countAt(bad, L) < countAt(points, L)))
    return [];
  const message = `the errors of ${bad.length} of the ${counted(points.length, 'run')} cannot be trusted, at L = ${listed(sizes)}; run those longer, or leave them out with --where`;
  return [{ code: 'unsound-chains', message }];
}

/**
 * Two phases coexist if the energy has two peaks at the two largest sizes, and the valley deepens with the size. An order
 * parameter is no evidence: it has two peaks in any ordered phase, and at many continuous transitions.
 */
function coexistence(chains: readonly Chain[]): Warning[] {
  const depthOf = ({ columns }: Chain): number => columns.find(({ isEnergy }) => isEnergy)?.depth ?? 1;
  const deepest = distinct(chains.map(({ L }) => L)).map((L) =>
    chains
      .filter((chain) => chain.L === L)
      // A chain that has not settled has two peaks of its own making.
      .map((chain) => ({ chain, depth: chain.flaw ? 1 : depthOf(chain) }))
      .reduce((a, b) => (b.depth > a.depth ? b : a)),
  );
  const [second, largest] = deepest.slice(-2);
  if (!largest || second.depth === 1 || largest.depth <= Math.max(1, deepest[0].depth)) return [];
  const name = printable(largest.chain.columns.find(({ isEnergy }) => isEnergy)?.name ?? '');
  const message = `the histogram of ${name} has two peaks at ${placeOf(second.chain)} and at ${placeOf(largest.chain)}, and the valley deepens with the size, as at a first-order transition`;
  return [{ code: 'first-order', message }];
}

/** `points` are those of the runs themselves, before any reweighting. */
export function diagnose(points: readonly Point[]): { note: string; warnings: Warning[] } {
  const chains = points.flatMap((point) => point.chains);
  const [samples, discarded] = [sum(chains.map((one) => one.samples)), sum(chains.map((one) => one.discarded))];
  const taus = new Set(extent(chains.map(({ tau }) => tau)).map((tau) => rounded(tau, 2)));
  return {
    note: `${counted(chains.length, 'chain')} of ${samples + discarded} rows in all, ${discarded} discarded at their starts; τ = ${[...taus].join(' to ')} rows`,
    warnings: [
      ...repeatWarning(points.flatMap((point) => point.repeating)),
      ...flawWarnings(points.flatMap(flawedIn)),
      ...disagreement(points),
      ...verdictWarning(points),
      ...coexistence(chains),
    ],
  };
}

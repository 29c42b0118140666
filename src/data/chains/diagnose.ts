// What there is to say about a set of chains.
import { rounded } from '../../base/rounding.js';
import { warning, warnIf, type Warning } from '../../base/warning.js';
import { counted, listed, printable } from '../../base/wording.js';
import { distinct, extent, sum } from '../../numeric/statistics.js';
import { groupBy } from '../table/table.js';
import { FEWEST_HOPS, FEWEST_TAUS, type Chain, type ChainColumn } from './chain.js';
import { disagree, MANY_CHAINS, type Point } from './estimate.js';
import { bySize, greatest } from './shown.js';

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
const REPEATED = 'the same samples count once, so a copy of a chain, or the overlap after a restart, was left out';
const APART =
  'chains of one L and T differ by more than their errors, so their scatter gives the error; check that they are in equilibrium, and of one system';

/** A fit withstands a few bad points: fewer than this share of all, and than half of those of any size. */
const HARMLESS_SHARE = 0.1;
const MOST_NAMED = 5;

export const placeOf = ({ L, T }: Chain | Point): string => `L = ${L}, T = ${T}`;
const isApart = ({ chains, estimates }: Point): boolean => estimates.some((_, at) => disagree(chains, at));

/** Many chains give an error by their scatter, however short each is. */
const flawedIn = ({ chains }: Point): Chain[] =>
  chains.filter(({ flaw, tau }) => flaw && !(flaw === 'short' && tau <= 2 && chains.length >= MANY_CHAINS));

/** A warning that ends in a list of chains or runs, if there are any. */
const naming = (names: readonly string[], code: string, text: string): Warning[] =>
  names.length > 0 ? [{ code, message: `${text}: ${listed(names, MOST_NAMED)}` }] : [];

function chainWarnings(points: readonly Point[]): Warning[] {
  const named = (chain: Chain, detail: string): string => `${chain.source} (${placeOf(chain)}: ${detail})`;
  const repeating = points
    .flatMap((point) => point.repeating)
    .map((one) => named(one, one.samples > 0 ? counted(one.repeated, 'row') : 'all of it'));
  const flawed = groupBy(points.flatMap(flawedIn), ({ flaw }) => String(flaw));
  const flaws = Object.entries(FLAWS).flatMap(([flaw, [code, cause]]) => {
    const names = flawed.get(flaw)?.map((one) => named(one, `${one.samples} rows, τ = ${rounded(one.tau, 2)}`)) ?? [];
    return naming(names, code, `${counted(names.length, 'chain')} ${cause}`);
  });
  const apart = points
    .filter(isApart)
    .map((point) => `${placeOf(point)} (${listed([...new Set(point.chains.map(({ source }) => source))], 3)})`);
  return [...naming(repeating, 'repeated-rows', REPEATED), ...flaws, ...naming(apart, 'chains-disagree', APART)];
}

/** The one warning that counts against a fit: that the flaws are too many. */
function verdictWarning(points: readonly Point[]): Warning[] {
  const isBad = (point: Point): boolean =>
    2 * flawedIn(point).length >= point.chains.length || (point.chains.length < MANY_CHAINS && isApart(point));
  const bad = points.filter(isBad);
  const countAt = (among: readonly Point[], L: number): number => among.filter((point) => point.L === L).length;
  const sizes = distinct(bad.map(({ L }) => L));
  const spoilsSize = sizes.some((L) => 2 * countAt(bad, L) >= countAt(points, L));
  const message = `the errors of ${bad.length} of the ${counted(points.length, 'run')} cannot be trusted, at L = ${listed(sizes)}; run those longer, or leave them out with --where`;
  return warnIf(spoilsSize || bad.length >= HARMLESS_SHARE * points.length, 'unsound-chains', message);
}

/**
 * Two phases coexist if the energy has two peaks at the two largest sizes, and the valley deepens with the size. An order
 * parameter is no evidence: it has two peaks in any ordered phase, and at many continuous transitions.
 */
function coexistence(chains: readonly Chain[]): Warning[] {
  const energyOf = ({ columns }: Chain): ChainColumn | undefined => columns.find(({ isEnergy }) => isEnergy);
  // A chain that has not settled has two peaks of its own making.
  const depthOf = (chain: Chain): number => (chain.flaw ? 1 : (energyOf(chain)?.depth ?? 1));
  const deepest = bySize(chains).map((ofSize) => greatest(ofSize, depthOf));
  const [second, largest] = deepest.slice(-2);
  if (!largest || depthOf(second) === 1 || depthOf(largest) <= Math.max(1, depthOf(deepest[0]))) return [];
  const name = printable(energyOf(largest)?.name ?? '');
  const message = `the histogram of ${name} has two peaks at ${placeOf(second)} and at ${placeOf(largest)}, and the valley deepens with the size, as at a first-order transition`;
  return [warning('first-order', message)];
}

/** `points` are those of the runs themselves, before any reweighting. */
export function diagnose(points: readonly Point[]): { note: string; warnings: Warning[] } {
  const chains = points.flatMap((point) => point.chains);
  const [samples, discarded] = [sum(chains.map((one) => one.samples)), sum(chains.map((one) => one.discarded))];
  const taus = new Set(extent(chains.map(({ tau }) => tau)).map((tau) => rounded(tau, 2)));
  return {
    note: `${counted(chains.length, 'chain')} of ${samples + discarded} rows in all, ${discarded} discarded at their starts; τ = ${[...taus].join(' to ')} rows`,
    warnings: [...chainWarnings(points), ...verdictWarning(points), ...coexistence(chains)],
  };
}

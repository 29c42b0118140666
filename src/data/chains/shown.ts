// Which of many chains the plots show.
import { distinct } from '../../numeric/statistics.js';
import type { ChainColumn, ChainReport } from './chain.js';

/** The column of this name. With no name, the energy, or else the first. */
export function columnIn({ columns }: ChainReport, name?: string): ChainColumn | undefined {
  if (name !== undefined) return columns.find((column) => column.name === name);
  return columns.find(({ isEnergy }) => isEnergy) ?? columns[0];
}

export const bySize = <One extends ChainReport>(chains: readonly One[]): One[][] =>
  distinct(chains.map(({ L }) => L)).map((L) => chains.filter((chain) => chain.L === L));

export function greatest<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item {
  return items.reduce((best, item) => (scoreOf(item) > scoreOf(best) ? item : best));
}

/** The chain that is most in doubt: a flawed one, or else the one that lost most to its start and to τ. */
export function worstChain(chains: readonly ChainReport[]): ChainReport {
  return greatest(chains, (one) => (one.flaw ? 1 : 0) + (one.discarded + 2 * one.tau) / (one.samples + one.discarded));
}

/** For each size, the chain whose column has the deepest valley between two peaks, or else is the widest. */
export function widestChains(chains: readonly ChainReport[], name?: string): ChainReport[] {
  const spreadOf = (chain: ChainReport): number => {
    const { width = 0, shares = [] } = columnIn(chain, name)?.histogram ?? {};
    const moment = (power: number): number => shares.reduce((total, share, bin) => total + share * bin ** power, 0);
    return width ** 2 * (moment(2) - moment(1) ** 2);
  };
  const depthOf = (chain: ChainReport): number => columnIn(chain, name)?.depth ?? 1;
  return bySize(chains).map((ofSize) => greatest(ofSize, ofSize.some((one) => depthOf(one) > 1) ? depthOf : spreadOf));
}

/** All the chains, with only the columns that a report draws. */
export function forReport(chains: readonly ChainReport[]): ChainReport[] {
  const shown = new Set(chains.length > 0 ? [worstChain(chains), ...widestChains(chains)] : []);
  return chains.map((chain) => (shown.has(chain) ? chain : { ...chain, columns: [] }));
}

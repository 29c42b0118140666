import type { ChainReport } from '../../data/chains/chain.js';
import { chainsFigure } from '../plot/chain-figures.js';
import { CHAIN_PLOT_KINDS, type ChainPlotKind, type PlotStyle } from '../plot/options.js';
import { drawFramed, grid, type Caption } from './figures.js';
import { section, type Content } from './markup.js';

const CAPTIONS: Record<ChainPlotKind, Caption> = {
  chain: [
    'The chain most in doubt',
    'Means over short stretches. After the cut there should be no trend, and many swings.',
  ],
  tau: ['Autocorrelation times', 'A chain of n rows holds n/2τ independent samples.'],
  histogram: [
    'Histograms',
    'The widest of each size. Two peaks in the energy, with a valley that deepens with the size, mean a first-order transition.',
  ],
};

/** Nothing, unless the points were measured on chains. */
export async function chainsSection(chains: readonly ChainReport[], style: PlotStyle): Promise<Content> {
  if (!chains.some(({ columns }) => columns.length > 0)) return [];
  const figures = CHAIN_PLOT_KINDS.map((kind) => drawFramed(chainsFigure(chains, kind), style, CAPTIONS[kind], kind));
  return section('Chains', await grid(figures));
}

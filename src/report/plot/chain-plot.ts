import type { ChainReport } from '../../data/chains/chain.js';
import type { ChainPlotKind } from './options.js';
import { checkStyle, type PlotStyle } from './options.js';
import { toPlot, type Plot } from './plot.js';

/** Options of `plotChains`. */
export interface ChainPlotOptions extends PlotStyle {
  /** Default `chain`. */
  readonly kind?: ChainPlotKind;
  /** What stands inside one of the means, or the energy. Default: all for `chain`; the energy or the first for `histogram`. */
  readonly column?: string;
}

/** Draws the `chains` of a measurement or of `CriticalData`, or some of them, as `fss measure --plot` does. */
export async function plotChains(chains: readonly ChainReport[], options: ChainPlotOptions = {}): Promise<Plot> {
  checkStyle(options);
  const { chainsFigure } = await import('./chain-figures.js');
  return toPlot(chainsFigure(chains, options.kind ?? 'chain', options.column), options);
}

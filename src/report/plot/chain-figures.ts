import { checkChoice } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { rounded } from '../../base/rounding.js';
import type { ChainColumn, ChainReport } from '../../data/chains/chain.js';
import { columnIn, widestChains, worstChain } from '../../data/chains/shown.js';
import { distinct } from '../../numeric/statistics.js';
import { typesetName } from '../typeset/notation.js';
import { italic } from '../typeset/rich-text.js';
import { ruleAt, type Figure, type FigureAxis, type Layer, type Panel } from './figure.js';
import { CHAIN_PLOT_KINDS, type ChainPlotKind } from './options.js';

const MOST_PANELS = 4;

const placeOf = ({ L, T }: ChainReport): string => `${italic('L')} = ${L}, ${italic('T')} = ${rounded(T, 6)}`;
const onePanel = (x: FigureAxis, y: FigureAxis, layers: Layer[]): Figure => ({ title: [], panels: [{ x, y, layers }] });

function tracePanel({ samples, discarded }: ChainReport, { name, trace }: ChainColumn, isFirst: boolean): Panel {
  const rows = samples + discarded;
  const x = trace.map((_, at) => ((at + 0.5) * rows) / trace.length);
  const layers: Layer[] = [{ mark: 'line', x, y: trace, series: 0, thin: true }];
  if (discarded > 0) layers.push(ruleAt('x', discarded, { label: isFirst ? 'the cut' : undefined }));
  return { x: { label: 'row', range: [0, rows] }, y: { label: typesetName(name) }, layers };
}

function chainFigure(chains: readonly ChainReport[], name?: string): Figure {
  const chain = worstChain(chains);
  const columns = chain.columns.filter((column) => (name ?? column.name) === column.name).slice(0, MOST_PANELS);
  return {
    title: [placeOf(chain), `${italic('τ')} = ${rounded(chain.tau, 2)}`, `${chain.discarded} rows discarded`],
    panels: columns.map((column, at) => tracePanel(chain, column, at === 0)),
    sharesX: true,
    rowHeight: columns.length > 1 ? 170 : 320,
  };
}

function tauFigure(chains: readonly ChainReport[]): Figure {
  const sizes = distinct(chains.map(({ L }) => L));
  const longest = sizes.map((L) => chains.reduce((most, chain) => Math.max(most, chain.L === L ? chain.tau : 0), 0));
  const marks = [false, true].flatMap((isFlawed): Layer[] => {
    const alike = chains.filter(({ flaw }) => Boolean(flaw) === isFlawed);
    const [x, y] = [alike.map(({ L }) => L), alike.map(({ tau }) => tau)];
    const label = isFlawed ? 'flawed chain' : 'chain';
    return alike.length > 0 ? [{ mark: 'points', x, y, series: Number(isFlawed), label }] : [];
  });
  const layers: Layer[] = [{ mark: 'line', x: sizes, y: longest, thin: true, label: 'longest' }, ...marks];
  return onePanel({ label: italic('L'), log: true }, { label: `${italic('τ')} in rows`, log: true }, layers);
}

function histogramFigure(chains: readonly ChainReport[], name?: string): Figure {
  const shown = widestChains(chains, name).flatMap((chain) => {
    const column = columnIn(chain, name);
    return column ? [{ chain, column }] : [];
  });
  const layers = shown.map(({ chain, column }, series): Layer => {
    const { first, width, shares } = column.histogram;
    const y = [0, ...shares, 0].map((share) => share / width);
    return { mark: 'line', x: y.map((_, bin) => first + (bin - 1) * width), y, series, label: placeOf(chain) };
  });
  return onePanel({ label: typesetName(shown[0].column.name) }, { label: 'density' }, layers);
}

/** `column` chooses among what stands inside the means, and the energy. */
export function chainsFigure(chains: readonly ChainReport[], kind: ChainPlotKind, column?: string): Figure {
  checkChoice('the kind of plot', kind, CHAIN_PLOT_KINDS);
  if (!(chains?.length > 0)) throw new InputError('there are no chains to plot');
  if (kind === 'tau') return tauFigure(chains);
  const names = new Set(chains.flatMap(({ columns }) => columns.map(({ name }) => name)));
  if (column !== undefined) checkChoice('the column to plot', column, [...names]);
  const having = chains.filter((chain) => columnIn(chain, column));
  if (having.length === 0) throw new InputError('these chains have no columns to plot');
  return kind === 'chain' ? chainFigure(having, column) : histogramFigure(having, column);
}

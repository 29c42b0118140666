import type { Result } from '../../analysis/result.js';
import { differentiate } from '../../numeric/formula/differentiate.js';
import { evaluateFormulas } from '../../numeric/formula/evaluate.js';
import { gather, indicesWhere, quantiles } from '../../numeric/statistics.js';
import { Notation } from '../typeset/notation.js';
import { formParameters } from '../plot/data-figures.js';
import type { Layout } from '../plot/layout.js';
import { layerClass } from '../plot/spec.js';
import { collapseViews, type View } from '../plot/views.js';
import { drawnValues } from '../plot/scaled.js';
import { markup, type Markup } from './markup.js';
import type { LiveCollapse } from './script/live-collapse.js';
import { parameterName } from './tables.js';

/** At the end of a slider, the points that move most should have moved by about this share of the panel. */
const TRAVEL = 0.15;

/** How far a slider reaches to each side: enough to spoil the collapse visibly, and at least three errors. */
function reachOf(result: Result, views: readonly View[], { panels }: Layout, name: string): number {
  const values = drawnValues(result);
  const ofForms = Object.fromEntries(formParameters(result).map((key) => [key, values[key]]));
  const speeds = views.flatMap(({ formulas, columns, plain, fitted }, index) =>
    (['x', 'y'] as const).map((key) => {
      const [slopes] = evaluateFormulas([differentiate(formulas[key], name)], columns, plain.x.length, ofForms);
      const { range, log } = panels[index][key];
      const spans = plain[key].map((value) => (log ? value * Math.log(range[1] / range[0]) : range[1] - range[0]));
      const rows = indicesWhere(slopes.length, (row) => fitted.used[row] && Number.isFinite(slopes[row]));
      const shares = rows.map((row) => Math.abs(slopes[row] / spans[row]));
      return quantiles(shares, [0.9])[0] || 0;
    }),
  );
  const reaches = [TRAVEL / Math.max(...speeds), 3 * result.parameters[name].error];
  return Math.max(0, ...reaches.filter(Number.isFinite)) || 1;
}

/** What the page's script needs to move the points of a collapse that is already drawn. */
export function liveCollapse(result: Result, layout: Layout): LiveCollapse {
  const [values, notation, views] = [drawnValues(result), new Notation(result), collapseViews(result)];
  const parameters = formParameters(result).map((name) => ({
    name,
    symbol: notation.meaning(name),
    value: values[name],
    reach: reachOf(result, views, layout, name),
  }));
  const panels = views.map(({ formulas, columns }, index) => {
    const { x, y, width, height } = layout.panels[index];
    const layers = layout.panels[index].layers.flatMap(({ rows }, at) => {
      if (!rows) return [];
      const shown = Object.entries(columns).map(([name, all]) => [name, Array.from(gather(all, rows))]);
      return [{ className: layerClass(index, at), columns: Object.fromEntries(shown) }];
    });
    const [across, up] = [x, y].map(({ range, log }) => ({ range, log }));
    return { x: across, y: up, width, height, formulas, layers };
  });
  return { parameters, panels };
}

export function sliders(result: Result, { parameters }: LiveCollapse): Markup {
  const rows = parameters.map(
    ({ name }, at) => markup`<div class="slider" data-parameter="${name}">
<label for="slider-${at}">${parameterName(result, name)}</label>
<input type="number" step="any" aria-label="The value of ${name}">
<input type="range" id="slider-${at}" min="-1" max="1" step="0.005" value="0" autocomplete="off">
</div>`,
  );
  return markup`<div class="controls">${rows}<button type="button" data-action="reset" disabled>Reset</button></div>`;
}

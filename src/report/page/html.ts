import { checkSubject } from '../../analysis/check-result.js';
import type { Comparison } from '../../analysis/comparison.js';
import type { Result } from '../../analysis/result.js';
import { LIBRARY_ORIGIN } from '../../store/saved-model.js';
import type { PlotStyle } from '../plot/options.js';

/** The page that `--report` writes, as text: one file that works offline. */
export async function toHtml(
  subject: Result | Comparison,
  style: Pick<PlotStyle, 'palette' | 'markers'> = {},
): Promise<string> {
  checkSubject('toHtml', subject);
  const { renderPage } = await import('./page.js');
  return renderPage(subject, LIBRARY_ORIGIN, style);
}

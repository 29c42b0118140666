// The script of the page: from what the user does, through the workers, to what is shown.
import type { AnalysisProgress } from '../../base/progress.js';
import { download, listenToButtons, svgNear } from '../../report/page/script/actions.js';
import { enliven } from '../../report/page/script/live-collapse.js';
import * as controls from './controls.js';
import { byId, element } from './dom.js';
import { onWindowDrag } from './drag-window.js';
import { Engine } from './engine.js';
import type { ExportName, Fitted, Run, Source } from './jobs.js';
import { isSavedModel, listenToSources, type Given } from './sources.js';

function showProgress({ stage, done, total }: AnalysisProgress): void {
  // Training is over in a moment, and would fill the bar before the real work starts.
  if (stage !== 'training') Object.assign(byId('progress'), { value: done, max: total });
}

// The quick fit has a worker of its own, so that it never waits for a full one to stop.
const [quick, thorough] = [new Engine(500), new Engine(0, showProgress)];
let writer: Engine | undefined;

let source: Source = { id: 0, files: [] };
let shown: Run | null = null;
let work = new AbortController();

function setStatus(state: 'busy' | 'done' | 'cancelled' | 'failed', text: string): void {
  document.body.dataset.state = state;
  byId('status').textContent = text;
  byId<HTMLProgressElement>('progress').value = 0;
}

/** Puts the workers' HTML in its places, with a second way to download each figure. */
function show(parts: Readonly<Record<string, string>>): void {
  for (const [id, html] of Object.entries(parts)) {
    byId(id).innerHTML = html;
    for (const svg of Array.from(byId(id).querySelectorAll<HTMLElement>('[data-action=download]'))) {
      const pdf = element('button', { ariaLabel: 'Download PDF' }, 'PDF');
      Object.assign(pdf.dataset, svg.dataset, { action: 'pdf' });
      svg.after(' ', pdf);
    }
  }
}

function clearResult(): void {
  shown = null;
  show({ estimates: '', collapse: '', comparison: '', details: '' });
  byId('keep').hidden = true;
}

/** The numbers do not wait for the collapse to be drawn. Until it is, the result counts as outdated. */
async function showResult(signal: AbortSignal, { subject, origin, parameters, estimates }: Fitted): Promise<void> {
  shown = { subject, origin };
  show({ estimates, comparison: '', details: '' });
  controls.showParameters(parameters);
  byId('command').textContent = origin.command ?? '# This result came from the library.';
  byId('keep').hidden = false;
  document.body.classList.add('outdated');
  show({ collapse: await quick.run(signal, 'collapse', shown) });
  document.body.classList.remove('outdated');
  enliven(byId('collapse'));
  if (document.body.dataset.source === 'model') return;
  onWindowDrag(byId('collapse'), (ends) => {
    controls.setWindow(ends);
    refit();
  });
}

/** Does `steps` in place of whatever is running. If they fail, no result stays that could be taken for theirs. */
function begin(text: string, steps: (signal: AbortSignal) => Promise<string>): void {
  work.abort();
  const { signal } = (work = new AbortController());
  byId('problem').textContent = '';
  setStatus('busy', text);
  steps(signal).then(
    (outcome) => setStatus('done', outcome),
    (error: Error) => {
      if (signal.aborted) return;
      if (document.body.classList.contains('outdated')) clearResult();
      setStatus('failed', shown ? 'What is shown is the last fit that succeeded.' : '');
      byId('problem').textContent = error.message;
    },
  );
}

async function complete(signal: AbortSignal, fitted: Fitted): Promise<void> {
  await showResult(signal, fitted);
  show(await thorough.run(signal, 'details', fitted));
}

/** The curves, a quick fit, and then the full one. */
function refit(): void {
  document.body.classList.add('outdated');
  begin('Reading…', async (signal) => {
    const isNew = !byId('curves').hasChildNodes();
    if (isNew) controls.showHeaders(await quick.run(signal, 'headers', source, controls.settings()));
    const reading = await quick.run(signal, 'read', source, controls.settings()).catch((error) => {
      if (!signal.aborted) show({ notes: '', curves: '' });
      throw error;
    });
    controls.showReading(reading);
    show({ notes: reading.notes });
    const settings = controls.settings();
    const drawCurves = async (): Promise<void> => show({ curves: await quick.run(signal, 'curves', source, settings) });
    // New data is looked at first. After a change, it is the fit that the user waits for.
    if (isNew) await drawCurves();
    setStatus('busy', 'Fitting…');
    // Where one plain fit fails, the full one may not, and otherwise it gives the same message.
    const first = await quick.run(signal, 'fit', source, settings, 'quick').catch(() => signal.throwIfAborted());
    if (first) {
      await showResult(signal, first);
      setStatus('busy', 'Quick fit, with statistical errors only. Now the full one…');
    }
    if (!isNew) await drawCurves();
    await complete(signal, await thorough.run(signal, 'fit', source, settings, 'full'));
    return 'Full fit: the errors include corrections to scaling.';
  });
}

function compare(): void {
  begin('Comparing with the spline…', async (signal) => {
    await complete(signal, await thorough.run(signal, 'fit', source, controls.settings(), 'compare'));
    byId('comparison').scrollIntoView({ block: 'nearest' });
    return 'Full fit, compared with the spline.';
  });
  byId('cancel').focus();
}

function cancel(): void {
  work.abort();
  if (document.body.classList.contains('outdated')) clearResult();
  const isQuick = shown && 'variants' in shown.subject && shown.subject.variants.length === 0;
  setStatus('cancelled', isQuick ? 'Cancelled. This is a quick fit: the errors are statistical only.' : 'Cancelled.');
  byId('resume').focus();
}

async function take(given: Given): Promise<void> {
  const isModel = await isSavedModel(given);
  const names = ({ files }: Pick<Source, 'files'>): string => files.map(({ name }) => name).join('/');
  // A file that was mended and chosen again keeps its settings.
  if (!given.isOnDisk || names(given) !== names(source)) controls.reset([given.form ?? 'xy']);
  source = { id: source.id + 1, files: given.files };
  document.body.dataset.source = isModel ? 'model' : given.isOnDisk ? 'files' : 'text';
  byId<HTMLDetailsElement>('paste').open = false;
  clearResult();
  show({ notes: '', curves: '' });
  if (!isModel) return refit();
  begin('Opening…', async (signal) => {
    const { curves, ...fitted } = await quick.run(signal, 'open', given.files[0]);
    show({ curves });
    await complete(signal, fitted);
    return `The saved model ${given.files[0].name}. To fit again, choose its data.`;
  });
}

/** A third worker makes the files, so that a new fit cancels no download. */
async function save(ending: string, make: (engine: Engine, signal: AbortSignal) => Promise<unknown>): Promise<void> {
  const name = `${source.files[0].name.replace(/(?<=.)\..*/, '')}-${ending}`;
  try {
    download(name, (await make((writer ??= new Engine(0)), new AbortController().signal)) as BlobPart);
  } catch (error) {
    byId('problem').textContent = `cannot write ${name}: ${(error as Error).message}`;
  }
}

listenToSources((given) => void take(given));
listenToButtons({
  compare,
  cancel,
  resume: refit,
  'whole-window': () => (controls.setWindow([]), refit()),
  table: () => download(source.files[0].name, source.files[0]),
  pdf: (button) => save(`${button.dataset.name}.pdf`, (engine, signal) => engine.run(signal, 'pdf', svgNear(button))),
  export: ({ dataset: { name = '' } }) =>
    save(name, async (engine, signal) => shown && engine.run(signal, 'exported', shown, name as ExportName)),
});
byId('work').addEventListener('change', ({ target }) => {
  const control = target as Element;
  if (control.closest('.live')) return;
  if (control.matches('#forms select, [name=x], [name=y], [name=reduced]')) controls.forgetForm();
  refit();
});

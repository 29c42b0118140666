// What the page asks of its workers. Every piece of HTML is made here, by the code of the report, which escapes text.
import { analyze } from '../../analysis/analyze.js';
import { compare } from '../../analysis/compare.js';
import { VERSION } from '../../base/built.js';
import { platform } from '../../base/platform.js';
import type { AnalysisProgress } from '../../base/progress.js';
import { CriticalData } from '../../data/critical-data.js';
import { readColumns } from '../../data/sources/raw.js';
import { distinct } from '../../numeric/statistics.js';
import { toCsv } from '../../report/export/rows.js';
import { latexTable } from '../../report/export/latex.js';
import { Notation } from '../../report/typeset/notation.js';
import { CAPTIONS, drawFramed, figureOfKind, liveFigure } from '../../report/page/figures.js';
import { markup, note, rich } from '../../report/page/markup.js';
import { comparisonSections, detailSections, renderPage, verdictBanner } from '../../report/page/page.js';
import { estimatesTable } from '../../report/page/tables.js';
import { formParameters } from '../../report/plot/data-figures.js';
import { isComparison, resultsOf, type Subject } from '../../report/subject.js';
import { exponentNamed } from '../../scaling/exponents.js';
import { CORRECTION_PARAMETERS } from '../../scaling/parameters.js';
import { readSavedModel, savedModelText, type Origin } from '../../store/saved-model.js';
import { curvesFigure } from './curves.js';
import { commandOf, fitOptions, readOptions, SPLINE, type Mode, type Settings } from './settings.js';
import { useFiles } from './worker-platform.js';

/** What the user gave. `id` changes whenever the files do. */
export interface Source {
  readonly id: number;
  readonly files: readonly File[];
}

/** How the files were read. */
export interface Reading {
  readonly sizes: readonly number[];
  readonly observables: readonly string[];
  /** What the file calls the column of each role. */
  readonly taken: Readonly<Record<string, string>>;
  /** As HTML. */
  readonly notes: string;
}

/** A result, and what repeats it. */
export interface Run {
  readonly subject: Subject;
  readonly origin: Origin;
}

export interface Fitted extends Run {
  /** The name of each parameter that can be held, and its symbol as HTML. */
  readonly parameters: readonly (readonly [name: string, html: string])[];
  /** With the verdict, as HTML. */
  readonly estimates: string;
}

/** The last two readings: with every size, and without those that are left out. */
const recent = new Map<string, CriticalData>();

/** A file that another one lists with its size, as autoScale's input does, is read through that list. */
async function operandsOf(files: readonly File[]): Promise<string[]> {
  const texts = await Promise.all(files.filter(({ size }) => size < 20_000).map((file) => file.text()));
  const listed = new Set(texts.flatMap((text) => text.match(/(?<=^|\/)[^\s#/]+(?=[ \t]+\d+\s*$)/gm) ?? []));
  const names = files.map(({ name }) => name);
  return names.filter((name) => !listed.has(name) || names.length === 1);
}

async function dataOf({ id, files }: Source, settings: Settings): Promise<CriticalData> {
  const options = readOptions(settings);
  const key = JSON.stringify([id, options]);
  useFiles(files);
  const data = recent.get(key) ?? (await CriticalData.fromFile(await operandsOf(files), options));
  recent.delete(key);
  for (const old of [...recent.keys()].slice(0, -1)) recent.delete(old);
  recent.set(key, data);
  return data;
}

const sizesOf = ({ series }: CriticalData): number[] => distinct(series.flatMap(({ columns }) => distinct(columns.L)));

async function read(source: Source, settings: Settings): Promise<Reading> {
  const data = await dataOf(source, { ...settings, leftOut: [] });
  const { series, labels, notes, warnings } = data;
  return {
    sizes: sizesOf(data),
    observables: series.map(({ name }) => name),
    taken: { ...labels, A: series.map(({ label }) => label).join('; ') },
    notes: markup`${[...notes, ...warnings.map(({ message }) => message)].map((one) => note(one))}`.text,
  };
}

/** What to offer as columns, which matters most when reading fails. A large file is not read again for it. */
async function headers({ files }: Source, settings: Settings): Promise<string[]> {
  useFiles(files);
  if (files[0].size > 5e6) return [];
  const { sheet, axes } = readOptions(settings);
  return readColumns(files[0].name, { sheet, axes }).then(Object.keys, () => []);
}

async function curves(source: Source, settings: Settings): Promise<string> {
  const data = await dataOf(source, { ...settings, leftOut: [] });
  const kept = sizesOf(data).filter((size) => !settings.leftOut.includes(size));
  return (await drawFramed(curvesFigure(data, kept), {}, CAPTIONS.raw, 'data')).text;
}

function present({ subject, origin }: Run): Fitted {
  const [result] = resultsOf(subject);
  // A dimensionless form reports c2 = 0, but has no such parameter.
  const canBeHeld = (name: string): boolean =>
    exponentNamed(name)?.symbol === 'c2'
      ? formParameters(result).includes(name)
      : !CORRECTION_PARAMETERS.includes(name);
  const names = Object.keys(result.parameters).filter(canBeHeld);
  return {
    subject,
    origin,
    parameters: names.map((name) => [name, rich(new Notation(result).symbol(name)).text]),
    estimates: markup`${estimatesTable(result)}${verdictBanner(result)}`.text,
  };
}

async function fit(source: Source, settings: Settings, mode: Mode): Promise<Fitted> {
  const data = await dataOf(source, settings);
  const onProgress = (progress: AnalysisProgress): void => postMessage({ progress });
  const options = { ...fitOptions(settings, mode), onProgress };
  const comparing = { ...options, qualities: [SPLINE] } as const;
  const subject = await (mode === 'compare' ? compare(data, comparing) : analyze(data, options));
  const command = commandOf(await operandsOf(source.files), settings, mode);
  return present({ subject, origin: { version: VERSION, command } });
}

async function open(file: File): Promise<Fitted & { readonly curves: string }> {
  useFiles([file]);
  const { result, ...origin } = await readSavedModel(file.name);
  return { ...present({ subject: result, origin }), curves: (await figureOfKind([result], 'raw', {})).text };
}

/** The rest of the report, which takes longer to draw. */
async function details({ subject, origin }: Run): Promise<Record<'comparison' | 'details', string>> {
  return {
    comparison: markup`${isComparison(subject) && (await comparisonSections(subject, {}))}`.text,
    details: markup`${await detailSections(subject, origin, {})}`.text,
  };
}

/** By the end of the file's name. */
const EXPORTS = {
  'report.html': ({ subject, origin }: Run) => renderPage(subject, origin, {}),
  'model.json': ({ subject, origin }: Run) => savedModelText({ ...origin, result: resultsOf(subject)[0] }),
  'table.tex': ({ subject }: Run) => latexTable(subject),
  'points.csv': ({ subject }: Run) => toCsv(resultsOf(subject)[0], 'points'),
  'curve.csv': ({ subject }: Run) => toCsv(resultsOf(subject)[0], 'curve'),
};
export type ExportName = keyof typeof EXPORTS;

export const JOBS = {
  headers,
  read,
  curves,
  fit,
  open,
  collapse: async ({ subject }: Run): Promise<string> => (await liveFigure(resultsOf(subject)[0], {})).text,
  details,
  exported: async (run: Run, name: ExportName): Promise<string> => EXPORTS[name](run),
  pdf: (svg: string): Promise<Uint8Array> => platform.toPdf(svg),
};
export type Jobs = typeof JOBS;

import { strFromU8, strToU8, zipSync } from 'fflate';
import readSheets from 'read-excel-file/universal';
import { InputError } from '../../base/errors.js';
import { listed, printable, shellWord } from '../../base/wording.js';
import type { Table } from '../table/table.js';
import { parseTextTable } from './text.js';

type Entries = Record<string, Uint8Array>;
type Place = readonly [row: number, column: number];

/** What the library does not say of a sheet. */
interface Survey {
  /** The corners of each block of merged cells. */
  readonly merges: readonly (readonly Place[])[];
  /** A cell so far from the others that the sheet was not read. */
  readonly stray: string | null;
}

/** The library fills the whole rectangle up to the last cell. It may have this many cells, or ten times those in use. */
const EMPTY_CELLS = 2_000_000;

const attribute = (tag: string, name: string): string =>
  new RegExp(String.raw`[\s:]${name}=["']([^"']*)`).exec(tag)?.[1] ?? '';
const tags = (name: string): RegExp => new RegExp(String.raw`<(?:\w+:)?${name}\s[^<>]*>`, 'g');

function placeOf(address: string): Place {
  const [, letters = '', digits = ''] = /^([A-Z]+)(\d+)$/.exec(address) ?? [];
  return [Number(digits) - 1, [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) - 1];
}

/** Takes out of a sheet what would make the library fill a vast rectangle: empty cells and rows, or else everything. */
function surveySheet(entries: Entries, path: string): Survey {
  const xml = strFromU8(entries[path])
    .replace(/<((?:\w+:)?c)\s[^<>]*?\br=[^<>]*?(?:\/>|><\/\1>)/g, '')
    .replace(/<((?:\w+:)?(?:row|dimension))\s[^<>]*?\br(?:ef)?=[^<>]*?(?:\/>|><\/\1>)/g, '');
  let [height, width, count, last] = [0, 0, 0, ''];
  for (const [tag] of xml.matchAll(tags('(?:c|row)'))) {
    const address = attribute(tag, 'r');
    const [row, column] = placeOf(/^\d/.test(address) ? `A${address}` : address);
    if (row + 1 >= height || column >= width) last = address;
    [height, width, count] = [Math.max(height, row + 1), Math.max(width, column + 1), count + 1];
  }
  const isSparse = height * width > Math.max(EMPTY_CELLS, 10 * count);
  entries[path] = strToU8(isSparse ? '<worksheet><sheetData></sheetData></worksheet>' : xml);
  const merges = [...xml.matchAll(tags('mergeCell'))].map(([tag]) => attribute(tag, 'ref').split(':').map(placeOf));
  return { merges, stray: isSparse ? last : null };
}

/** Surveys the sheets of cells, in order, and takes the others, such as charts, out of the workbook. */
function surveySheets(entries: Entries): Survey[] {
  const relations = strFromU8(entries['xl/_rels/workbook.xml.rels']).match(tags('Relationship')) ?? [];
  const ofCells = relations.filter((tag) => attribute(tag, 'Type').endsWith('/worksheet'));
  const targets = new Map(ofCells.map((tag) => [attribute(tag, 'Id'), attribute(tag, 'Target')]));
  const surveys: Survey[] = [];
  const workbook = strFromU8(entries['xl/workbook.xml']).replace(/<((?:\w+:)?sheet)\s[^<>]*>(?:<\/\1>)?/g, (tag) => {
    const target = targets.get(attribute(tag, 'id'));
    if (target) surveys.push(surveySheet(entries, `xl/${target}`.replace('xl//', '')));
    return target ? tag : '';
  });
  entries['xl/workbook.xml'] = strToU8(workbook);
  return surveys;
}

/** A value that is merged down belongs to each of its rows, and a heading that is merged across to each of its columns. */
function fillMerged(rows: unknown[][], merges: Survey['merges']): void {
  for (const [[top, left], [bottom, right] = [top, left]] of merges) {
    const value = rows[top]?.[left] ?? null;
    // A title starts in the first column.
    const last = left > 0 && top === bottom ? right : left;
    for (const row of rows.slice(top, bottom + 1)) row.fill(value, left, last + 1);
  }
}

function cellText(cell: unknown): string {
  if (cell === null) return '';
  const text = cell instanceof Date ? cell.toISOString() : String(cell).replace(/\s/g, ' ');
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A sheet has titles, units and footers as a text file has, so it is read as one, with a line for each row. */
export async function readWorkbook(entries: Entries, source: string, choice?: string | number): Promise<Table> {
  const surveys = surveySheets(entries);
  const read = await readSheets(zipSync(entries, { level: 0 }).slice().buffer);
  const sheets = read.map((sheet, at) => ({ ...sheet, ...surveys[at] }));
  const filled = sheets.filter(
    ({ data, stray }) => stray || data.some((row) => row.some((cell) => typeof cell === 'number')),
  );
  const names = listed(sheets.map(({ sheet }) => printable(sheet)));
  if (choice === undefined && filled.length > 1) {
    throw new InputError(
      `${source} has several sheets of numbers; choose one of ${names}, as in --sheet ${shellWord(printable(filled[0].sheet))}`,
    );
  }
  const asked = sheets.find(({ sheet }) => sheet === choice) ?? sheets[Number(choice) - 1];
  const chosen = choice === undefined ? (filled[0] ?? sheets[0]) : asked;
  if (!chosen) throw new InputError(`${source} has no sheet "${choice}"; it has ${names}`);
  if (chosen.stray) {
    throw new InputError(
      `${source}, sheet ${printable(chosen.sheet)}: the cell ${printable(chosen.stray)} lies far from the other cells; delete it`,
    );
  }
  fillMerged(chosen.data, chosen.merges);
  const table = parseTextTable(chosen.data.map((row) => `${row.map(cellText).join('\t')}\n`).join(''), source, '\t');
  return { ...table, locate: (row) => table.locate(row).replace('line', 'row') };
}

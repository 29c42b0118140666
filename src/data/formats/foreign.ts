import { InputError } from '../../base/errors.js';
import { printable } from '../../base/wording.js';
import { startsWith } from './bytes.js';

interface Foreign {
  readonly name: string;
  /** What such a file may start with. */
  readonly magic: readonly string[];
  /** How its name ends, if nothing else shows the format. */
  readonly extension?: RegExp;
  /** The line that writes it in a format that we read, given its path in quotes. */
  readonly line: (path: string) => string;
}

const byPandas = (call: string) => (path: string) =>
  `in Python: import pandas as pd; pd.DataFrame(pd.${call}(${path})).to_csv("data.csv", index=False)`;
const unpacked = (program: string) => (path: string) => `in a shell: ${program} -dc ${path} > data`;

const FOREIGN: readonly Foreign[] = [
  {
    name: 'a Python pickle, which is never opened since it can run code',
    magic: ['\x80\x02', '\x80\x03', '\x80\x04', '\x80\x05', '(dp0\n', '(lp0\n'],
    line: byPandas('read_pickle'),
  },
  {
    name: 'BSON',
    magic: [],
    extension: /\.bson$/i,
    line: (path) => `in Julia: using BSON, JSON; write("data.json", JSON.json(BSON.load(${path})))`,
  },
  {
    name: "Julia's serialisation",
    magic: ['7JL'],
    line: (path) => `in Julia: using Serialization, JSON; write("data.json", JSON.json(deserialize(${path})))`,
  },
  { name: 'Parquet', magic: ['PAR1'], line: byPandas('read_parquet') },
  { name: 'Arrow', magic: ['ARROW1'], line: byPandas('read_feather') },
  { name: 'an old Excel workbook', magic: ['\xd0\xcf\x11\xe0'], line: byPandas('read_excel') },
  {
    name: "R's RDS",
    magic: ['X\n\0\0'],
    line: (path) => `in R: write.csv(readRDS(${path}), "data.csv", row.names = FALSE)`,
  },
  {
    name: 'classic NetCDF',
    magic: ['CDF\x01', 'CDF\x02'],
    line: (path) => `in a shell: nccopy -k nc4 ${path} data.h5`,
  },
  {
    name: 'SQLite',
    magic: ['SQLite format 3\0'],
    line: (path) => `in a shell: sqlite3 -header -csv ${path} "select * from TABLE" > data.csv`,
  },
  { name: 'compressed with xz', magic: ['\xfd7zXZ'], line: unpacked('xz') },
  { name: 'compressed with zstd', magic: ['\x28\xb5\x2f\xfd'], line: unpacked('zstd') },
  { name: 'compressed with bzip2', magic: ['BZh9'], line: unpacked('bzip2') },
];

/** Refuses a format that is known and not read, with the line that exports it. */
export function checkNotForeign(bytes: Uint8Array, source: string): void {
  const found = FOREIGN.find(
    ({ magic, extension }) => magic.some((one) => startsWith(bytes, one)) || extension?.test(source),
  );
  if (found) throw new InputError(`${source} is ${found.name}. Export it ${found.line(JSON.stringify(source))}`);
}

export function rawBinary(source: string): InputError {
  const line = `import numpy as np; np.save("data.npy", np.fromfile(${JSON.stringify(source)}, "f8").reshape(-1, 4))`;
  return new InputError(
    `${source} is not text, and not NumPy, HDF5, MATLAB, xlsx or gzip either. If it is raw binary, export it in Python, with your own type and number of columns: ${line}`,
  );
}

export function pickledArray(source: string): InputError {
  const line = `import numpy as np; np.savez("data.npz", **np.load(${JSON.stringify(source)}, allow_pickle=True).item())`;
  return new InputError(
    `${source} holds complex numbers, or a pickle of objects, which is never opened. If it is a dict of arrays, export it in Python: ${line}`,
  );
}

/** What a member of a file may be that we do not read, and the line that exports it. */
const MEMBERS = {
  pandas: ['a frame of pandas', 'Python', 'import pandas as pd; pd.read_hdf(FILE, "NAME").to_csv("data.csv")'],
  DataFrame: ['a DataFrame', 'Julia', 'using CSV, DataFrames, JLD2; CSV.write("data.csv", load(FILE, "NAME"))'],
  Union: ['an array of mixed types', 'Julia', 'NAME = Float64.(coalesce.(NAME, NaN)), and save it again'],
  table: ['a table', 'MATLAB', 'writetable(NAME, "data.csv")'],
  sparse: ['sparse', 'MATLAB', 'NAME = full(NAME), and save it again'],
  complex: ['complex', 'MATLAB', 'NAME = real(NAME), and save it again'],
  object: ['an object', 'MATLAB', 'NAME = struct(NAME), and save it again'],
};

export function unreadable(kind: keyof typeof MEMBERS, name: string): Error {
  const [what, language, line] = MEMBERS[kind];
  const spelled = printable(language === 'MATLAB' ? name.replace(/.*\/\d.*/, 'x').replaceAll('/', '.') : name);
  return new Error(`it is ${what}. Export it in ${language}: ${line.replaceAll('NAME', () => spelled)}`);
}

/** Passes over a variable of MATLAB that is text, a time or a function, and refuses any other. */
export function matlabClass(type: string, name: string): [] {
  if (['char', 'string', 'datetime', 'duration', 'function_handle'].includes(type)) return [];
  throw unreadable(type === 'table' || type === 'sparse' || type === 'complex' ? type : 'object', name);
}

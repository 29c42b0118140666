// What we do not read, and the lines that export it. In those, $FILE stands for the file and $NAME for the variable.
import { InputError } from '../../base/errors.js';
import { printable } from '../../base/wording.js';
import { startsWith } from './bytes.js';

const PANDAS = 'in Python: import pandas as pd;';
const byPandas = (call: string): string => `${PANDAS} pd.DataFrame(pd.${call}($FILE)).to_csv("data.csv", index=False)`;
const PICKLE = ['\x80\x02', '\x80\x03', '\x80\x04', '\x80\x05', '(dp0\n', '(lp0\n'];

/** What a file is, what it may start with or how its name ends, and the line. */
const FILES: readonly (readonly [what: string, marks: readonly string[] | RegExp, line: string])[] = [
  ['a Python pickle, which is never opened since it can run code', PICKLE, byPandas('read_pickle')],
  ['BSON', /\.bson$/i, 'in Julia: using BSON, JSON; write("data.json", JSON.json(BSON.load($FILE)))'],
  [
    "Julia's serialisation",
    ['7JL'],
    'in Julia: using Serialization, JSON; write("data.json", JSON.json(deserialize($FILE)))',
  ],
  ['Parquet', ['PAR1'], byPandas('read_parquet')],
  ['Arrow', ['ARROW1'], byPandas('read_feather')],
  ['an old Excel workbook', ['\xd0\xcf\x11\xe0'], byPandas('read_excel')],
  ["R's RDS", ['X\n\0\0'], 'in R: write.csv(readRDS($FILE), "data.csv", row.names = FALSE)'],
  ['classic NetCDF', ['CDF\x01', 'CDF\x02'], 'in a shell: nccopy -k nc4 $FILE data.h5'],
  ['SQLite', ['SQLite format 3\0'], 'in a shell: sqlite3 -header -csv $FILE "select * from TABLE" > data.csv'],
  ['compressed with xz', ['\xfd7zXZ'], 'in a shell: xz -dc $FILE > data'],
  ['compressed with zstd', ['\x28\xb5\x2f\xfd'], 'in a shell: zstd -dc $FILE > data'],
  ['compressed with bzip2', ['BZh9'], 'in a shell: bzip2 -dc $FILE > data'],
];

/** What a member of a file is, and the line. */
const MEMBERS = {
  pandas: ['a frame of pandas', `${PANDAS} pd.read_hdf($FILE, "$NAME").to_csv("data.csv")`],
  DataFrame: ['a DataFrame', 'in Julia: using CSV, DataFrames, JLD2; CSV.write("data.csv", load($FILE, "$NAME"))'],
  Union: ['an array of mixed types', 'in Julia: $NAME = Float64.(coalesce.($NAME, NaN)), and save it again'],
  table: ['a table', 'in MATLAB: writetable($NAME, "data.csv")'],
  sparse: ['sparse', 'in MATLAB: $NAME = full($NAME), and save it again'],
  complex: ['complex', 'in MATLAB: $NAME = real($NAME), and save it again'],
  object: ['an object', 'in MATLAB: $NAME = struct($NAME), and save it again'],
};

export const withFile = (line: string, source: string): string => line.split('$FILE').join(JSON.stringify(source));

export const RAW_BINARY =
  'is not text, and not NumPy, HDF5, MATLAB, xlsx or gzip either. If it is raw binary, export it in Python, with your own type and number of columns: import numpy as np; np.save("data.npy", np.fromfile($FILE, "f8").reshape(-1, 4))';
export const PICKLED_ARRAY =
  'holds complex numbers, or a pickle of objects, which is never opened. If it is a dict of arrays, export it in Python: import numpy as np; np.savez("data.npz", **np.load($FILE, allow_pickle=True).item())';

export const foreign = (source: string, why: string): InputError =>
  new InputError(`${source} ${withFile(why, source)}`);

/** Refuses a format that is known and not read. */
export function checkNotForeign(bytes: Uint8Array, source: string): void {
  for (const [what, marks, line] of FILES) {
    if (marks instanceof RegExp ? marks.test(source) : marks.some((mark) => startsWith(bytes, mark)))
      throw foreign(source, `is ${what}. Export it ${line}`);
  }
}

export function unreadable(kind: keyof typeof MEMBERS, name: string): Error {
  const [what, line] = MEMBERS[kind];
  return new Error(`it is ${what}. Export it ${line.split('$NAME').join(printable(name))}`);
}

/** Passes over a variable of MATLAB that is text, a time or a function, and refuses any other. */
export function matlabClass(type: string, path: string): [] {
  if (['char', 'string', 'datetime', 'duration', 'function_handle'].includes(type)) return [];
  // A number in the path may index a cell or a structure, which MATLAB spells differently.
  const name = /\/\d/.test(path) ? 'x' : path.replaceAll('/', '.');
  throw unreadable(type === 'table' || type === 'sparse' || type === 'complex' ? type : 'object', name);
}

/** A kind of file that a command writes. An output replaces only a file of its own kind. */
export interface FileKind {
  /** For messages: "a saved model". */
  readonly name: string;
  /** Matches the first `HEAD_BYTES` of such a file, read as Latin-1, whichever release wrote it. */
  readonly mark: RegExp;
}

export const HEAD_BYTES = 4096;

/** A JSON file that has `"kind": "tfjs-fss NAME"`. */
function stored(name: string): FileKind {
  return { name: `a saved ${name}`, mark: new RegExp(`^\\s*\\{[^{]*"kind"\\s*:\\s*"tfjs-fss ${name}"`) };
}

/** An HTML page that names us as its generator. Those of the first releases do not, and are known by `firstHead`. */
function page(name: string, firstHead: RegExp): FileKind {
  const generator = `<meta name="generator" content="tfjs-fss ${name}"`;
  return {
    name: `a page of the fss ${name}`,
    mark: new RegExp(`^<!doctype html>[^]*(${generator}|${firstHead.source})`),
  };
}

/** Data can be JSON, CSV, HTML or HDF5 too, so only a figure is known by its format alone. */
export const FILE_KINDS = {
  model: stored('model'),
  checkpoint: stored('checkpoint'),
  transport: stored('transport model'),
  // The attribute `kind` is written first, so HDF5 puts its text near the start.
  components: { name: 'a file of saved components', mark: /^\x89HDF[^]*tfjs-fss (pca|svca)\0/ },
  points: { name: 'an export of points', mark: /^x,.*,x_corrected,.*,observable\r?\n/ },
  curve: { name: 'an export of a curve', mark: /^x,(x2,)?F,low,high,(x2,)?observable\r?\n/ },
  measurement: { name: 'a table of fss measure', mark: /^# Measured on Markov chains by fss measure\./ },
  report: page('report', /href="data:,">\s*<title>.*<\/title>\s*<style>:root\{--ink:/),
  app: page('app', /href="data:," \/>\s*<title>Finite-size scaling<\/title>\s*<style>:root\{--ink:/),
  svg: { name: 'an SVG picture', mark: /^\s*(<[?!][^>]*>\s*)*<svg\b/ },
  png: { name: 'a PNG picture', mark: /^\x89PNG/ },
  pdf: { name: 'a PDF file', mark: /^%PDF-/ },
} as const satisfies Record<string, FileKind>;

/** The kind of figure that a name such as `figure.pdf` promises, if any. */
export function kindOfName(path: string): FileKind | undefined {
  const extension = (['svg', 'png', 'pdf'] as const).find((one) => path.toLowerCase().endsWith(`.${one}`));
  return extension && FILE_KINDS[extension];
}

/** The kind of a file that starts with `head`. What has no mark replaces nothing. */
export function kindOfContent(head: string): FileKind {
  const known = Object.values(FILE_KINDS).find(({ mark }) => mark.test(head));
  return known ?? { name: 'known as an earlier output', mark: /(?!)/ };
}

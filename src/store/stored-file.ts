import { z } from 'zod';
import { InputError } from '../base/errors.js';
import { isRecord, jsonExcess, parseJsonObject } from '../base/json-file.js';
import { LIMITS } from '../base/limits.js';
import { platform } from '../base/platform.js';
import { reading, sourceName, startsWith } from '../data/formats/bytes.js';

/** A kind of JSON file that this package writes and reads again. */
export interface StoredKind<Content> {
  /** Stored as `"kind": "tfjs-fss model"`. */
  readonly name: string;
  /** The version that is written, and the newest that can be read. */
  readonly format: number;
  readonly schema: z.ZodType<Content>;
}

/** Any double. JSON has no NaN or infinities, so they are stored as text. */
export const storedNumber = z.union([z.number(), z.enum(['NaN', 'Infinity', '-Infinity']).transform(Number)], {
  error: 'expected a number',
});

/** The values, each parsed, up to the first fault. Zod's own lists report every fault, and millions fill the memory. */
function parseEach<Item>(
  entries: Iterable<[PropertyKey, unknown]>,
  item: z.ZodType<Item>,
  context: z.RefinementCtx,
): Item[] {
  const items: Item[] = [];
  for (const [key, value] of entries) {
    const parsed = item.safeParse(value);
    if (!parsed.success) {
      const [{ message, path }] = parsed.error.issues;
      context.addIssue({ code: 'custom', message, path: [key, ...path], continue: false });
      break;
    }
    items.push(parsed.data);
  }
  return items;
}

/** A list of from `least` to `most` items. */
export function listOf<Item>(item: z.ZodType<Item>, least = 0, most: number = LIMITS.jsonValues): z.ZodType<Item[]> {
  const fits = (list: unknown): boolean => Array.isArray(list) && list.length >= least && list.length <= most;
  const size = most < LIMITS.jsonValues ? ` of ${least} to ${most} items` : least > 0 ? ` of ${least} or more` : '';
  const list = z.custom<unknown[]>(fits, `expected a list${size}`);
  return list.transform((items, context) => parseEach(items.entries(), item, context));
}

/** Values by the name of a parameter or column. */
export function byName<Item>(item: z.ZodType<Item>): z.ZodType<Record<string, Item>> {
  const fits = (record: unknown): boolean => isRecord(record) && Object.keys(record).length <= LIMITS.columns;
  return z.custom<object>(fits, 'expected values by name').transform((record, context) => {
    const items = parseEach(Object.entries(record), item, context);
    return Object.fromEntries(Object.keys(record).map((name, at) => [name, items[at]]));
  });
}

export const storedNumbers = listOf(storedNumber);

/** The schema of an object type. It does not compile unless it has each field of that type, optional ones too. */
export function objectOf<Type>(shape: { [Key in keyof Type]-?: z.ZodType<Type[Key]> }): z.ZodType<Type> {
  return z.object(shape as z.ZodRawShape) as z.ZodType as z.ZodType<Type>;
}

export function storedText<Content>({ name, format }: StoredKind<Content>, content: Content): string {
  const keepNumbers = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  return JSON.stringify({ kind: `tfjs-fss ${name}`, format, ...content }, keepNumbers);
}

export function writeStored<Content>(path: string, kind: StoredKind<Content>, content: Content): void {
  const bytes = new TextEncoder().encode(`${storedText(kind, content)}\n`);
  const excess = jsonExcess(bytes);
  if (excess) throw new InputError(`cannot write ${path}: the ${kind.name} ${excess}, and could not be loaded`);
  platform.writeFile(path, bytes);
}

/** The content, or the first fault in it as "result.seed: expected a number". */
export function validate<Content>({ schema }: StoredKind<Content>, stored: unknown): Content | string {
  const parsed = schema.safeParse(stored);
  return parsed.success ? parsed.data : `${parsed.error.issues[0].path.join('.')}: ${parsed.error.issues[0].message}`;
}

/** The JSON in a file that should be of this kind. */
export async function readObject(path: string, { name }: StoredKind<unknown>): Promise<Record<string, unknown>> {
  const what = `a saved ${name}`;
  const [source, most] = [sourceName(path), LIMITS.storedBytes];
  const read = await reading(source, '', () => platform.readFile(path, most));
  const isPacked = read !== 'too large' && startsWith(read, '\x1f\x8b');
  const bytes = isPacked ? await reading(source, 'gzip', () => platform.gunzip(read, most)) : read;
  if (bytes === 'too large') throw new InputError(`${source} is too large for ${what}: the limit is ${most / 1e6} MB`);
  return parseJsonObject(bytes, path, what);
}

/** Validates what `writeStored` wrote to `path`. */
export function contentOf<Content>(path: string, kind: StoredKind<Content>, stored: Record<string, unknown>): Content {
  const { name, format } = kind;
  if (typeof stored.kind === 'string' && stored.kind !== `tfjs-fss ${name}`) {
    throw new InputError(`${path} is not a saved ${name}: it is a ${stored.kind.slice(0, 60)}`);
  }
  if (typeof stored.format === 'number' && stored.format > format) {
    throw new InputError(
      `${path} has format ${stored.format}, and this version reads up to format ${format}; update tfjs-fss`,
    );
  }
  if (typeof stored.kind !== 'string') {
    throw new InputError(`${path} is not a saved ${name}${stored.verdict ? ': --json leaves the curve out' : ''}`);
  }
  const isKnown = Number.isInteger(stored.format) && Number(stored.format) >= 1;
  const content = isKnown ? validate(kind, stored) : `format: expected a whole number from 1 to ${format}`;
  if (typeof content === 'string') throw new InputError(`${path} is damaged: ${content}`);
  return content;
}

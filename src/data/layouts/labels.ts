// What the paths of files, or of the groups in one, say: as labels, with no role yet.
import { InputError } from '../../base/errors.js';
import { distinct } from '../../numeric/statistics.js';
import type { ColumnChoices } from '../options.js';
import { agrees } from '../roles/positions.js';
import { isCounter, isNamed, NAMES } from '../roles/vocabulary.js';
import { labelColumn, varies, type Column, type Label, type Table } from '../table/table.js';
import { fractionAfter, tokenise, withoutExtension, type Token } from './tokens.js';

/** A value in a path. `fraction` is the 25 of `T2_25`, which may be decimals or a number of its own. */
type Setting = { readonly key: string; readonly value: number | string; readonly fraction?: number };
type Tag = Setting & Omit<Token, 'digits'>;

/** The tags of each part of a path, the last part first. */
function tagsByPart(path: string): Tag[][] {
  const parts = withoutExtension(path).split(/[\\/]/).reverse();
  return parts.map((part, depth) => {
    const tokens = tokenise(part.replace(/(?<=\d)(?:x\d+)+(?![.\d])/g, ''));
    return tokens.slice(0, -1).flatMap(({ key, before, value }, at) => {
      // The name of a folder may be random letters and digits, so there a tag must stand apart, but for a unit of length.
      const lead = (at > 0 ? '0' : '') + before.slice(0, before.lastIndexOf(key));
      const isApart = !/[a-z\d]$/i.test(lead) && /^(?:[nuµmc]m)?(?![a-z])/i.test(tokens[at + 1].before);
      return depth === 0 || isApart ? [{ key, before, value, fraction: fractionAfter(tokens, at) }] : [];
    });
  });
}

function taggedSize(parts: readonly Tag[][]): number | undefined {
  const nearest = parts.map((tags) => tags.filter(({ key }) => isNamed(key, NAMES.size))).find((tags) => tags[0]);
  return nearest?.every(({ value }) => value === nearest[0].value) ? nearest[0].value : undefined;
}

/** The one number that differs between the paths, unless it looks like a count of runs or like a setting. */
function differingSizes(tags: readonly Tag[][]): number[] {
  if (tags.some(({ length }) => length !== tags[0].length)) return [];
  const differing = tags[0]
    .map(({ key }, at) => ({ key, values: tags.map((ofPath) => ofPath[at].value) }))
    .filter(({ key, values }) => distinct(values).length > 1 && !isNamed(key, NAMES.bookkeeping, NAMES.setting));
  const named = differing.filter(({ key }) => isNamed(key, NAMES.anySize));
  if (named.length === 1) return named[0].values;
  const sizes = differing.length === 1 ? distinct(differing[0].values) : [];
  const areConsecutive = sizes[sizes.length - 1] - sizes[0] === sizes.length - 1;
  return sizes.every(Number.isInteger) && sizes[0] > 1 && !areConsecutive ? differing[0].values : [];
}

/** Whether tags such as `W10_1` may be decimals. They are not if each whole number has the same runs, or the same round count. */
function mayBeDecimals(tags: readonly Setting[]): boolean {
  const [wholes, fractions] = [new Set(tags.map((tag) => tag.value)), distinct(tags.map((tag) => tag.fraction ?? 0))];
  const isGrid = new Set(tags.map((tag) => [tag.value, tag.fraction].join())).size === wholes.size * fractions.length;
  const areRuns = isCounter(fractions) && fractions.at(-1) !== 9;
  const areRound = fractions.length === 1 && fractions[0] % 100 === 0;
  return fractions.some(Boolean) && !(wholes.size > 1 && isGrid && (areRuns || areRound));
}

/** The settings that a path names, and whatever it writes as `key=value`. */
function settingsIn(path: string, tags: readonly Tag[]): Setting[] {
  const words = [...withoutExtension(path).matchAll(/(?<!\p{L})(\p{L}+)=(\p{L}[\p{L}\p{N}]*)/gu)];
  return [
    ...tags.filter(({ key, before }) => isNamed(key, NAMES.setting) || (key !== '' && before.includes('='))),
    ...words.map(([, key, value]) => ({ key, value })),
  ].filter(({ key }) => !isNamed(key, NAMES.anySize));
}

/** A setting matters if it tells the paths of one size apart. `found` is what each path says of it. */
function hintOf(found: readonly (Setting | undefined)[], sizes: readonly unknown[], isKnown: boolean): Label['hint'] {
  const pairs = new Set(found.map((tag, at) => [sizes[at], tag?.value].join()));
  const isUsual = isNamed(found.find(Boolean)?.key ?? '', NAMES.usualControl);
  const tags = found.filter((tag) => tag !== undefined);
  if (mayBeDecimals(tags) && (isUsual || tags.some(({ fraction }) => fraction !== tags[0].fraction))) return 'doubtful';
  return isKnown && !found.includes(undefined) && pairs.size > new Set(sizes).size ? undefined : 'incidental';
}

/**
 * The labels of each of these paths, seen beside the others: those that the user `stated`, the size, and the settings.
 * The size is called L if the path says so, and N if it is merely the number that differs.
 */
export function labelsOf(paths: readonly string[], whose: 'file' | 'group', stated: Label[][] = []): Label[][] {
  const parts = paths.map(tagsByPart);
  const guessed = differingSizes(parts.map((tags) => tags.flat()));
  const isSize = ({ name }: Label): boolean => isNamed(name, NAMES.anySize);
  const labels = parts.map((tags, at): Label[] => {
    const [given, size] = [stated[at] ?? [], taggedSize(tags)];
    const label = { name: size ? 'L' : 'N', value: size ?? guessed[at], title: `the size in the ${whose} name` };
    return given.some(isSize) || !label.value ? [...given] : [...given, label];
  });
  const sizes = labels.map((ofPath) => ofPath.find(isSize)?.value);
  const settings = paths.map((path, at) => settingsIn(path, parts[at].flat()));
  for (const name of new Set(settings.flat().map(({ key }) => key))) {
    const found = settings.map((ofPath) => ofPath.find(({ key }) => key === name));
    // The 0.1 of `h0.1` is not also h once the user's pattern has given it a name.
    const replaces = (label: Label, place: number): boolean =>
      label.name === name || found.every((tag, at) => tag?.value === stated[at][place]?.value);
    if (stated.find(({ length }) => length > 0)?.some(replaces)) continue;
    // The names of files also hold the lengths of runs, and the like.
    const hint = hintOf(found, sizes, whose === 'group' || isNamed(name, NAMES.setting));
    const title = `${name} in the ${whose} name`;
    found.forEach((tag, at) => tag && labels[at].push({ name, value: tag.value, title, hint }));
  }
  return labels;
}

/** Refuses a file that states one L or T, under a path that states another. A whole T in a path may number the runs. */
function checkAgree(table: Table, column: Column, label: Label, choices: ColumnChoices): void {
  const [inFile, inPath] = [column.values[0], Number(label.value)];
  const role = label.name === 'L' ? 'L' : isNamed(label.name, NAMES.usualControl) && inPath % 1 !== 0 && 'T';
  if (!role || choices[role] !== undefined || varies(column) || !Number.isFinite(inFile) || agrees(inFile, inPath))
    return;
  throw new InputError(
    `${table.source} has ${label.name} = ${inFile}, but ${label.title} is ${inPath}. If the former is right, give --columns ${role}=${label.name}`,
  );
}

/** Adds labels as columns. What the file itself has under the same name comes first, unless the user stated the label. */
export function withLabels(table: Table, labels: readonly Label[], choices: ColumnChoices = {}): Table {
  const added = labels.filter((label) => {
    const isFromPath = label.hint !== 'stated' && label.name !== 'N';
    const column = isFromPath ? table.columns.find(({ name }) => name === label.name) : undefined;
    if (column) checkAgree(table, column, label, choices);
    return !column;
  });
  return { ...table, columns: [...table.columns, ...added.map((label) => labelColumn(label, table.count))] };
}

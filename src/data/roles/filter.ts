import { InputError } from '../../base/errors.js';
import { binary, toExpression, unary, type Expression } from '../../numeric/formula/expression.js';
import { parseFormula } from '../../numeric/formula/parse.js';
import { indicesWhere } from '../../numeric/statistics.js';
import { parseCell } from '../table/cells.js';
import { cellAt, isComplete, NO_TEXTS, sourcesOf, type Column } from '../table/table.js';
import type { Lookup } from './lookup.js';

/** The conditions that `where` joins with &&. */
export function conditionsOf(where: string | undefined): Expression[] {
  if (where === undefined) return [];
  if (/(?<![=!<>])=(?!=)/.test(where.replace(/"[^"]*"|'[^']*'/g, ''))) {
    throw new InputError('--where tests for equality with ==, as in L==16 or decoder=="pymatching"');
  }
  const split = (node: Expression): Expression[] =>
    node.kind === 'binary' && node.operator === '&&' ? [...split(node.left), ...split(node.right)] : [node];
  return split(parseFormula(where));
}

/** Whether a text fits a pattern in which `*` stands for anything. */
export function fitsPattern(text: string, pattern: string): boolean {
  const pieces = pattern.split('*');
  const [first, last] = [pieces[0], pieces[pieces.length - 1]];
  let at = first.length;
  for (const piece of pieces.slice(1, -1)) {
    at = text.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return text.startsWith(first) && text.endsWith(last) && at <= text.length - last.length;
}

/** Which rows hold a text. A `*` in it stands for anything, unless some cell has just that text. */
function matcher(column: Column, text: string): (row: number) => boolean {
  const wanted = parseCell(text);
  if (!text.includes('*') || [...column.texts.values()].includes(text)) return (row) => cellAt(column, row) === wanted;
  return (row) => column.texts.has(row) && fitsPattern(column.texts.get(row) ?? '', text);
}

/** 1 for the rows that meet a condition, and 0 for the others. */
function filterColumn(lookup: Lookup, condition: Expression): Column {
  const matches = new Map(lookup.shadowed);

  /** Formulas know only numbers, so each comparison with a text becomes a column of ones and zeros. */
  function withoutTexts(node: Expression): Expression {
    if (node.kind === 'unary') return unary(node.operator, withoutTexts(node.argument));
    if (node.kind !== 'binary') return node;
    const [name, text] = node.left.kind === 'text' ? [node.right, node.left] : [node.left, node.right];
    if (name.kind !== 'name' || text.kind !== 'text' || !['==', '!='].includes(node.operator)) {
      return binary(withoutTexts(node.left), node.operator, withoutTexts(node.right));
    }
    const column = matches.get(name.name) ?? lookup.operand(name.name);
    const holds = matcher(column, text.value);
    const values = column.values.map((_, row) => Number(holds(row) === (node.operator === '==')));
    const key = `match ${matches.size}`;
    matches.set(key, { name: '', values, texts: NO_TEXTS });
    return toExpression(key);
  }

  return lookup.compute('--where', withoutTexts(condition), matches);
}

/** The rows that meet all the conditions. Those that cannot be judged for want of a value go to `missing`. */
export function keptRows(lookup: Lookup, conditions: readonly Expression[], missing: Set<number>): number[] {
  const { table } = lookup;
  if (conditions.length === 0) return indicesWhere(table.count, () => true);
  const joined = conditions.reduce((all, one) => binary(all, '&&', one));
  const filter = filterColumn(lookup, joined);
  const inputs = sourcesOf(filter);
  return indicesWhere(table.count, (row) => {
    if (filter.values[row]) return true;
    // An infinite value is a sound reason to leave a row out.
    const unknown = inputs.filter(({ values }) => Number.isNaN(values[row]));
    if (!isComplete(table, row, unknown)) missing.add(row);
    return false;
  });
}

import { InputError } from '../../base/errors.js';
import { binary, toExpression, unary, type Expression } from '../../numeric/formula/expression.js';
import { parseFormula } from '../../numeric/formula/parse.js';
import { parseCell } from '../cells.js';
import { cellAt, NO_TEXTS, type Column } from '../table.js';
import type { Lookup } from './lookup.js';

/** 1 for the rows that `where` keeps, and 0 for the others. */
export function filterColumn(lookup: Lookup, where: string): Column {
  if (/(?<![=!<>])=(?!=)/.test(where.replace(/"[^"]*"|'[^']*'/g, ''))) {
    throw new InputError('--where tests for equality with ==, as in L==16 or decoder=="pymatching"');
  }
  const matches = new Map<string, Column>();

  /** Formulas know only numbers, so each comparison with a text becomes a column of ones and zeros. */
  function withoutTexts(node: Expression): Expression {
    if (node.kind === 'unary') return unary(node.operator, withoutTexts(node.argument));
    if (node.kind !== 'binary') return node;
    const [name, text] = node.left.kind === 'text' ? [node.right, node.left] : [node.left, node.right];
    if (name.kind !== 'name' || text.kind !== 'text' || !['==', '!='].includes(node.operator)) {
      return binary(withoutTexts(node.left), node.operator, withoutTexts(node.right));
    }
    const [column, wanted] = [lookup.operand(name.name), parseCell(text.value)];
    const values = column.values.map((_, row) => Number((cellAt(column, row) === wanted) === (node.operator === '==')));
    const key = `match ${matches.size}`;
    matches.set(key, { name: '', values, texts: NO_TEXTS });
    return toExpression(key);
  }

  return lookup.compute('--where', withoutTexts(parseFormula(where)), matches);
}

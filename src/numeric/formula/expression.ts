import { BINARY, UNARY, type BinaryOperator, type UnaryOperator } from './operators.js';

/** A parsed formula. Plain data, so it crosses threads and goes into JSON unchanged. */
export type Expression =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'text'; readonly value: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly argument: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    };

/** An expression, a constant, or the name of a column or parameter. */
export type Operand = Expression | number | string;

export function toExpression(operand: Operand): Expression {
  if (typeof operand === 'number') return { kind: 'number', value: operand };
  return typeof operand === 'string' ? { kind: 'name', name: operand } : operand;
}

export function isConstant(expression: Expression, value: number): boolean {
  return expression.kind === 'number' && expression.value === value;
}

/** Applies a function of one argument, folding constants. */
export function unary(operator: UnaryOperator, operand: Operand): Expression {
  const argument = toExpression(operand);
  if (argument.kind === 'number') return toExpression(UNARY[operator](argument.value));
  return { kind: 'unary', operator, argument };
}

/** Applies an operator, folding constants and dropping neutral zeros and ones. */
export function binary(first: Operand, operator: BinaryOperator, second: Operand): Expression {
  const [left, right] = [toExpression(first), toExpression(second)];
  if (left.kind === 'number' && right.kind === 'number') return toExpression(BINARY[operator](left.value, right.value));
  if (isConstant(right, 0)) {
    if (operator === '+' || operator === '-') return left;
    if (operator === '*' || operator === '^') return toExpression(operator === '*' ? 0 : 1);
  }
  if (isConstant(left, 0)) {
    if (operator === '+') return right;
    if (operator === '-') return unary('negate', right);
    if (operator === '*' || operator === '/') return left;
  }
  if (isConstant(right, 1) && (operator === '*' || operator === '/' || operator === '^')) return left;
  if (isConstant(left, 1) && operator === '*') return right;
  return { kind: 'binary', operator, left, right };
}

export function sumOf(terms: readonly Expression[]): Expression {
  return terms.reduce((total, term) => binary(total, '+', term), toExpression(0));
}

export function childrenOf(expression: Expression): Expression[] {
  if (expression.kind === 'unary') return [expression.argument];
  return expression.kind === 'binary' ? [expression.left, expression.right] : [];
}

/** Remembers what `compute` gave for each node, as expressions share their subexpressions. */
export function oncePerNode<Value>(compute: (node: Expression) => Value): (node: Expression) => Value {
  const known = new Map<Expression, Value>();
  return (node) => {
    if (!known.has(node)) known.set(node, compute(node));
    return known.get(node) as Value;
  };
}

/** The names that the expressions use, in order of first appearance. */
export function namesIn(...expressions: Expression[]): string[] {
  return [...new Set(expressions.flatMap((one) => (one.kind === 'name' ? [one.name] : namesIn(...childrenOf(one)))))];
}

/** Replaces names, all at once. */
export function substitute(expression: Expression, replacements: Readonly<Record<string, Operand>>): Expression {
  switch (expression.kind) {
    case 'name':
      return Object.hasOwn(replacements, expression.name) ? toExpression(replacements[expression.name]) : expression;
    case 'unary':
      return unary(expression.operator, substitute(expression.argument, replacements));
    case 'binary': {
      const { left, operator, right } = expression;
      return binary(substitute(left, replacements), operator, substitute(right, replacements));
    }
    default:
      return expression;
  }
}

/** The value of an expression for one value of each name. NaN if a name is missing. */
export function valueOf(expression: Expression, values: Readonly<Record<string, number>>): number {
  const folded = substitute(expression, values);
  return folded.kind === 'number' ? folded.value : NaN;
}

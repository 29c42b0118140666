import { binary, isConstant, oncePerNode, toExpression, unary, type Expression, type Operand } from './expression.js';
import type { UnaryOperator } from './operators.js';

/** The derivative of each function f, given its argument a and its own value. */
const SLOPES: Record<UnaryOperator, (a: Expression, f: Expression) => Operand> = {
  negate: () => -1,
  not: () => 0,
  sign: () => 0,
  abs: (a) => unary('sign', a),
  sqrt: (_, f) => binary(0.5, '/', f),
  exp: (_, f) => f,
  log: (a) => binary(1, '/', a),
  log10: (a) => binary(Math.LOG10E, '/', a),
  log2: (a) => binary(Math.LOG2E, '/', a),
  sin: (a) => unary('cos', a),
  cos: (a) => unary('negate', unary('sin', a)),
  tanh: (_, f) => binary(1, '-', binary(f, '*', f)),
  asinh: (a) => binary(1, '/', unary('sqrt', binary(1, '+', binary(a, '*', a)))),
};

/** The exact partial derivative with respect to `name`. The result shares subexpressions with its source. */
export function differentiate(source: Expression, name: string): Expression {
  const slope = oncePerNode((node) => toExpression(derive(node)));

  function derive(f: Expression): Operand {
    if (f.kind === 'name') return Number(f.name === name);
    if (f.kind === 'unary') {
      const inner = slope(f.argument);
      return isConstant(inner, 0) ? 0 : binary(SLOPES[f.operator](f.argument, f), '*', inner);
    }
    if (f.kind !== 'binary') return 0;
    const { left: a, right: b } = f;
    const [da, db] = [slope(a), slope(b)];
    const chain = (byA: Operand, byB: Operand): Expression =>
      binary(isConstant(da, 0) ? 0 : binary(byA, '*', da), '+', isConstant(db, 0) ? 0 : binary(byB, '*', db));
    switch (f.operator) {
      case '+':
      case '-':
        return binary(da, f.operator, db);
      case '*':
        return chain(b, a);
      case '/':
        return binary(chain(1, unary('negate', f)), '/', b);
      case '^':
        return chain(binary(b, '*', binary(a, '^', binary(b, '-', 1))), binary(f, '*', logOfBase(a)));
      case '%':
        return chain(1, binary(binary(f, '-', a), '/', b));
      case 'min':
      case 'max':
        return chain(binary(f, '==', a), binary(f, '!=', a));
      default:
        return 0;
    }
  }
  return slope(source);
}

/** ln a, kept finite at a = 0, where a^b · ln a tends to zero. */
function logOfBase(a: Expression): Expression {
  return unary('log', binary(a, '+', binary(a, '==', 0)));
}

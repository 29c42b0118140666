import type * as tf from '@tensorflow/tfjs';
import { platform } from '../../base/platform.js';
import { evaluateFormulas, type Columns } from '../../numeric/formula/evaluate.js';
import { binary, oncePerNode, toExpression, unary, type Expression } from '../../numeric/formula/expression.js';
import type { BinaryOperator, UnaryOperator } from '../../numeric/formula/operators.js';
import type { Values } from '../../scaling/parameters.js';

type Tensor = tf.Tensor;

/** A function that is flat wherever it is smooth. TensorFlow.js has no gradients for comparisons. */
function stepwise(operation: (...operands: Tensor[]) => Tensor): (...operands: Tensor[]) => Tensor {
  return (...operands) => {
    const { customGrad, zerosLike } = platform.loadTensorFlow();
    return customGrad(() => ({
      value: operation(...operands).toFloat(),
      gradFunc: () => operands.map((operand) => zerosLike(operand)),
    }))(...operands);
  };
}

const truncatedRatio = stepwise((a, b) => a.div(b).abs().floor().mul(a.div(b).sign()));

const UNARY: Record<UnaryOperator, (a: Tensor) => Tensor> = {
  negate: (a) => a.neg(),
  not: stepwise((a) => a.equal(0)),
  abs: (a) => a.abs(),
  sign: (a) => a.sign(),
  sqrt: (a) => a.sqrt(),
  exp: (a) => a.exp(),
  log: (a) => a.log(),
  log10: (a) => a.log().mul(Math.LOG10E),
  log2: (a) => a.log().mul(Math.LOG2E),
  sin: (a) => a.sin(),
  cos: (a) => a.cos(),
  tanh: (a) => a.tanh(),
  asinh: (a) => {
    if (platform.loadTensorFlow().getBackend() === 'cpu') return a.asinh();
    // Graphics drivers compute ln(a + √(a² + 1)), which cancels to nothing for a large negative a.
    const side = stepwise((one) => one.greater(0).toFloat().mul(2).sub(1))(a);
    return a.mul(side).asinh().mul(side);
  },
};

const BINARY: Record<BinaryOperator, (a: Tensor, b: Tensor) => Tensor> = {
  '+': (a, b) => a.add(b),
  '-': (a, b) => a.sub(b),
  '*': (a, b) => a.mul(b),
  '/': (a, b) => a.div(b),
  '^': (a, b) => a.pow(b),
  '%': (a, b) => a.sub(b.mul(truncatedRatio(a, b))),
  '<': stepwise((a, b) => a.less(b)),
  '<=': stepwise((a, b) => a.lessEqual(b)),
  '>': stepwise((a, b) => a.greater(b)),
  '>=': stepwise((a, b) => a.greaterEqual(b)),
  '==': stepwise((a, b) => a.equal(b)),
  '!=': stepwise((a, b) => a.notEqual(b)),
  '&&': stepwise((a, b) => a.notEqual(0).logicalAnd(b.notEqual(0))),
  '||': stepwise((a, b) => a.notEqual(0).logicalOr(b.notEqual(0))),
  min: (a, b) => a.minimum(b),
  max: (a, b) => a.maximum(b),
};

/** Evaluates formulas on tensors, which must broadcast together. Shared subexpressions are computed once. */
export function evaluateOnTensors(expressions: readonly Expression[], named: ReadonlyMap<string, Tensor>): Tensor[] {
  const { scalar } = platform.loadTensorFlow();
  const valueOf = oncePerNode((node): Tensor => {
    if (node.kind === 'unary') return UNARY[node.operator](valueOf(node.argument));
    if (node.kind === 'binary') return BINARY[node.operator](valueOf(node.left), valueOf(node.right));
    if (node.kind === 'number') return scalar(node.value);
    const value = node.kind === 'name' && named.get(node.name);
    if (!value) throw new Error(`no tensor for ${JSON.stringify(node)}`);
    return value;
  });
  return expressions.map(valueOf);
}

/** A value as a sum of what never changes and what does. */
interface Sum {
  readonly fixed: Expression;
  readonly moving: Expression | null;
}

/**
 * Prepares formulas for float32. Each name in `centre` comes to mean its shift from that value, and all that does not
 * depend on those names is worked out now, in doubles, as new columns. So T - Tc becomes (T - centre) - shift, which
 * keeps its digits however narrow the range of T is.
 */
export function centreFormulas(
  expressions: readonly Expression[],
  points: { readonly columns: Columns; readonly count: number },
  centre: Values,
): { expressions: Expression[]; columns: Map<string, Float64Array> } {
  const columns = new Map<string, Float64Array>();
  const sumOf = oncePerNode(split);
  const wholeOf = oncePerNode((node) => binary(asColumn(sumOf(node).fixed), '+', sumOf(node).moving ?? 0));

  function split(node: Expression): Sum {
    if (node.kind === 'name' && Object.hasOwn(centre, node.name)) {
      return { fixed: toExpression(centre[node.name]), moving: node };
    }
    if (node.kind === 'unary' && sumOf(node.argument).moving) {
      return { fixed: toExpression(0), moving: unary(node.operator, wholeOf(node.argument)) };
    }
    if (node.kind !== 'binary') return { fixed: node, moving: null };
    const { operator } = node;
    const [left, right] = [sumOf(node.left), sumOf(node.right)];
    if (!left.moving && !right.moving) return { fixed: node, moving: null };
    if (operator === '+' || operator === '-') {
      return {
        fixed: binary(left.fixed, operator, right.fixed),
        moving: binary(left.moving ?? 0, operator, right.moving ?? 0),
      };
    }
    return { fixed: toExpression(0), moving: cheapest(node.left, operator, node.right) };
  }

  /** The gradient of a product takes fewer operations than that of a quotient, and that of exp than that of a power. */
  function cheapest(left: Expression, operator: BinaryOperator, right: Expression): Expression {
    if (operator === '/' && !sumOf(right).moving) return binary(wholeOf(left), '*', asColumn(binary(1, '/', right)));
    if (operator === '^' && left.kind === 'name' && left.name === 'L')
      return unary('exp', binary(asColumn(unary('log', left)), '*', wholeOf(right)));
    return binary(wholeOf(left), operator, wholeOf(right));
  }

  function asColumn(fixed: Expression): Expression {
    if (fixed.kind === 'number') return fixed;
    const name = `#${columns.size}`;
    columns.set(name, evaluateFormulas([fixed], points.columns, points.count)[0]);
    return toExpression(name);
  }

  return { expressions: expressions.map(wholeOf), columns };
}

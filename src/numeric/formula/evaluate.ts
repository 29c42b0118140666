import { InputError } from '../../base/errors.js';
import { childrenOf, type Expression } from './expression.js';
import { BINARY, UNARY, type BinaryOperator, type UnaryOperator } from './operators.js';

export type Columns = Readonly<Record<string, Float64Array>>;

/** Gives one array for each expression. The arrays are overwritten by the next call, and must not be changed. */
export type Evaluator = (parameters: ArrayLike<number>) => Float64Array[];

/** The value of one subexpression: one number for each point, or a single one for all. */
interface Slot {
  readonly id: number;
  readonly values: Float64Array;
  /** Whether it can change from call to call. What does not is computed only once. */
  readonly varies: boolean;
}

function applyUnary(operator: UnaryOperator, a: Float64Array, out: Float64Array): void {
  // A call through the table boxes every number, so the functions that every frame uses get loops of their own.
  const n = out.length;
  if (operator === 'negate') for (let i = 0; i < n; i++) out[i] = -a[i];
  else if (operator === 'abs') for (let i = 0; i < n; i++) out[i] = Math.abs(a[i]);
  else if (operator === 'sign') for (let i = 0; i < n; i++) out[i] = Math.sign(a[i]);
  else if (operator === 'sqrt') for (let i = 0; i < n; i++) out[i] = Math.sqrt(a[i]);
  else if (operator === 'asinh') for (let i = 0; i < n; i++) out[i] = Math.asinh(a[i]);
  else for (let i = 0; i < n; i++) out[i] = i > 0 && a[i] === a[i - 1] ? out[i - 1] : UNARY[operator](a[i]);
}

function applyBinary(operator: BinaryOperator, a: Float64Array, b: Float64Array, out: Float64Array): void {
  // Masking the index with 0 makes a single number stand for a whole column.
  const maskA = a.length === 1 ? 0 : -1;
  const maskB = b.length === 1 ? 0 : -1;
  const n = out.length;
  if (operator === '*') for (let i = 0; i < n; i++) out[i] = a[i & maskA] * b[i & maskB];
  else if (operator === '+') for (let i = 0; i < n; i++) out[i] = a[i & maskA] + b[i & maskB];
  else if (operator === '-') for (let i = 0; i < n; i++) out[i] = a[i & maskA] - b[i & maskB];
  else if (operator === '/') for (let i = 0; i < n; i++) out[i] = a[i & maskA] / b[i & maskB];
  else {
    // Points come sorted by size, so a costly power such as L^c1 mostly repeats the one before it.
    const operation = BINARY[operator];
    for (let i = 0; i < n; i++) {
      const repeats = i > 0 && a[i & maskA] === a[(i - 1) & maskA] && b[i & maskB] === b[(i - 1) & maskB];
      out[i] = repeats ? out[i - 1] : operation(a[i & maskA], b[i & maskB]);
    }
  }
}

/**
 * Prepares expressions for repeated evaluation at `count` points. A name is a parameter if `parameterNames` has it,
 * and otherwise a column. Subexpressions that occur more than once are computed once. With `isLive`, the caller
 * may refill the columns between calls.
 */
export function compileFormulas(
  expressions: readonly Expression[],
  columns: Columns,
  count: number,
  parameterNames: readonly string[] = [],
  isLive = false,
): Evaluator {
  const steps: (() => void)[] = [];
  const parameters = new Float64Array(parameterNames.length);
  const byKey = new Map<string, Slot>();
  const byNode = new Map<Expression, Slot>();

  function computed(length: number, inputs: Slot[], run: (out: Float64Array) => void): Omit<Slot, 'id'> {
    const [values, varies] = [new Float64Array(length), inputs.some((input) => input.varies)];
    if (varies) steps.push(() => run(values));
    else run(values);
    return { values, varies };
  }

  function create(node: Expression, inputs: Slot[]): Omit<Slot, 'id'> {
    const [a, b] = inputs.map((input) => input.values);
    switch (node.kind) {
      case 'number':
        return { values: Float64Array.of(node.value), varies: false };
      case 'text':
        throw new InputError(`the text "${node.value}" cannot be used as a number in a formula`);
      case 'name': {
        const index = parameterNames.indexOf(node.name);
        if (index >= 0) return { values: parameters.subarray(index, index + 1), varies: true };
        if (Object.hasOwn(columns, node.name)) return { values: columns[node.name], varies: isLive };
        throw new InputError(`"${node.name}" is not a column; there are ${Object.keys(columns).join(', ')}`);
      }
      case 'unary':
        return computed(a.length, inputs, (out) => applyUnary(node.operator, a, out));
      case 'binary':
        return computed(a.length === 1 ? b.length : a.length, inputs, (out) => applyBinary(node.operator, a, b, out));
    }
  }

  function slotOf(node: Expression): Slot {
    let slot = byNode.get(node);
    if (slot) return slot;
    const inputs = childrenOf(node).map(slotOf);
    const label = 'operator' in node ? node.operator : node.kind === 'name' ? node.name : node.value;
    const key = `${node.kind} ${label} ${inputs[0]?.id} ${inputs[1]?.id}`;
    slot = byKey.get(key) ?? { id: byKey.size, ...create(node, inputs) };
    byKey.set(key, slot);
    byNode.set(node, slot);
    return slot;
  }

  const outputs = expressions
    .map(slotOf)
    .map((slot) => (slot.values.length === count ? slot : computed(count, [slot], (out) => out.fill(slot.values[0]))))
    .map((slot) => slot.values);
  return (values) => {
    parameters.set(values);
    for (const step of steps) step();
    return outputs;
  };
}

/** Evaluates expressions once, for named values of their parameters. */
export function evaluateFormulas(
  expressions: readonly Expression[],
  columns: Columns,
  count: number,
  values: Readonly<Record<string, number>> = {},
): Float64Array[] {
  return compileFormulas(expressions, columns, count, Object.keys(values))(Object.values(values));
}

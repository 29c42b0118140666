import { createRequire } from 'node:module';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { binary, toExpression, unary, type Expression } from './expression.js';
import { BINARY, UNARY, type BinaryOperator, type UnaryOperator } from './operators.js';

/** The nodes of jsep that a formula may hold. */
type Node =
  | { type: 'Literal'; value: unknown }
  | { type: 'Identifier'; name: string }
  | { type: 'UnaryExpression'; operator: string; argument: Node }
  | { type: 'BinaryExpression'; operator: string; left: Node; right: Node }
  | { type: 'CallExpression'; callee: Node; arguments: Node[] }
  | { type: 'Compound' };

interface Scanner {
  index: number;
  readonly expr: string;
  gobbleSpaces(): void;
  gobbleToken(): Node | false;
  throwError(message: string): never;
}

interface Jsep {
  (text: string): Node;
  addBinaryOp(operator: string, precedence: number, rightToLeft: boolean): void;
  readonly hooks: { add(name: string, hook: (this: Scanner, found: { node?: Node }) => void): void };
}

/** A private copy of jsep: its grammar is global to the module, and other code may rely on the stock one. */
function loadParser(): Jsep {
  const require = createRequire(import.meta.url);
  const path = require.resolve('jsep');
  const stock = require.cache[path];
  Reflect.deleteProperty(require.cache, path);
  const parser = require(path) as Jsep;
  if (stock) require.cache[path] = stock;
  else Reflect.deleteProperty(require.cache, path);

  parser.addBinaryOp('^', 11, true);
  // A minus sign takes in the whole power after it: -x^2 is -(x^2).
  parser.hooks.add('gobble-token', function (found) {
    if (this.expr[this.index] !== '-') return;
    this.index++;
    found.node = { type: 'UnaryExpression', operator: '-', argument: scanPower(this) };
  });
  return parser;
}

function scanPower(scanner: Scanner): Node {
  const left = scanner.gobbleToken() || scanner.throwError('Expected a value');
  scanner.gobbleSpaces();
  if (scanner.expr[scanner.index] !== '^') return left;
  scanner.index++;
  return { type: 'BinaryExpression', operator: '^', left, right: scanPower(scanner) };
}

const jsep = loadParser();
const FUNCTIONS = [...Object.keys(UNARY).slice(2), 'ln', 'min', 'max'];

function convertCall(name: string, operands: Expression[]): Expression {
  if (!FUNCTIONS.includes(name)) throw new Error(`"${name}" is not a function; there are ${FUNCTIONS.join(', ')}`);
  const wanted = name === 'min' || name === 'max' ? 2 : 1;
  if (operands.length !== wanted) throw new Error(`${name} takes ${wanted === 1 ? 'one argument' : 'two arguments'}`);
  if (wanted === 2) return binary(operands[0], name as BinaryOperator, operands[1]);
  return unary(name === 'ln' ? 'log' : (name as UnaryOperator), operands[0]);
}

function convert(node: Node, depth: number): Expression {
  if (depth > LIMITS.formulaDepth) throw new Error(`it is nested more than ${LIMITS.formulaDepth} deep`);
  const inner = (child: Node): Expression => convert(child, depth + 1);
  switch (node.type) {
    case 'Literal':
      if (typeof node.value === 'string') return { kind: 'text', value: node.value };
      return toExpression(Number(node.value));
    case 'Identifier':
      if (node.name === '__proto__') break;
      return toExpression(node.name === 'pi' ? Math.PI : node.name);
    case 'UnaryExpression':
      if (node.operator === '+') return inner(node.argument);
      if (node.operator === '~') break;
      return unary(node.operator === '-' ? 'negate' : 'not', inner(node.argument));
    case 'BinaryExpression':
      if (!Object.hasOwn(BINARY, node.operator)) throw new Error(`"${node.operator}" is not an operator`);
      return binary(inner(node.left), node.operator as BinaryOperator, inner(node.right));
    case 'CallExpression':
      if (node.callee.type !== 'Identifier') throw new Error('write products with *');
      return convertCall(node.callee.name, node.arguments.map(inner));
    case 'Compound':
      throw new Error('expected one expression; write products with *');
  }
  throw new Error('only numbers, names, operators and functions are allowed');
}

/** Parses a formula. `^` and `**` are powers. Throws an InputError that quotes the text. */
export function parseFormula(text: string): Expression {
  if (text.length > LIMITS.formulaLength) {
    throw new InputError(`a formula of ${text.length} characters is too long; the limit is ${LIMITS.formulaLength}`);
  }
  try {
    return convert(jsep(text.replaceAll('**', '^').replaceAll('\u2212', '-')), 0);
  } catch (error) {
    const cause = error instanceof RangeError ? 'it is nested too deep' : (error as Error).message;
    throw new InputError(`cannot read the formula "${text}": ${cause}`);
  }
}

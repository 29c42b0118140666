/** Everything that a formula can do to one number. All but the first two are called by name. */
export const UNARY = {
  negate: (a: number): number => -a,
  not: (a: number): number => Number(a === 0),
  abs: Math.abs,
  sign: Math.sign,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  log10: Math.log10,
  log2: Math.log2,
  sin: Math.sin,
  cos: Math.cos,
  tanh: Math.tanh,
  asinh: Math.asinh,
} as const;

/** Everything that a formula can do to two numbers. Comparisons give 1 or 0. */
export const BINARY = {
  '+': (a: number, b: number): number => a + b,
  '-': (a: number, b: number): number => a - b,
  '*': (a: number, b: number): number => a * b,
  '/': (a: number, b: number): number => a / b,
  '^': Math.pow,
  '%': (a: number, b: number): number => a % b,
  '<': (a: number, b: number): number => Number(a < b),
  '<=': (a: number, b: number): number => Number(a <= b),
  '>': (a: number, b: number): number => Number(a > b),
  '>=': (a: number, b: number): number => Number(a >= b),
  '==': (a: number, b: number): number => Number(a === b),
  '!=': (a: number, b: number): number => Number(a !== b),
  '&&': (a: number, b: number): number => Number(a !== 0 && b !== 0),
  '||': (a: number, b: number): number => Number(a !== 0 || b !== 0),
  min: Math.min,
  max: Math.max,
} as const;

export type UnaryOperator = keyof typeof UNARY;
export type BinaryOperator = keyof typeof BINARY;

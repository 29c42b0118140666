import type { Expression } from './expression.js';

const LEVELS = [['||'], ['&&'], ['==', '!='], ['<', '<=', '>', '>='], ['+', '-'], ['*', '/', '%'], ['sign'], ['^']];
const levelOf = (operator: string): number => LEVELS.findIndex((level) => level.includes(operator));
const SIGN = levelOf('sign');

/** Text that `parseFormula` reads back as the same expression. `least` is the weakest operator to leave bare. */
export function formatFormula(expression: Expression, least = 0): string {
  const bracket = (text: string, level: number): string => (level < least ? `(${text})` : text);
  switch (expression.kind) {
    case 'number':
      return expression.value < 0 ? bracket(String(expression.value), SIGN) : String(expression.value);
    case 'text':
      return JSON.stringify(expression.value);
    case 'name':
      return expression.name;
    case 'unary': {
      const { operator, argument } = expression;
      if (operator === 'negate') return bracket(`-${formatFormula(argument, SIGN)}`, SIGN);
      return operator === 'not' ? `!(${formatFormula(argument)})` : `${operator}(${formatFormula(argument)})`;
    }
    case 'binary': {
      const { operator, left, right } = expression;
      const level = levelOf(operator);
      if (level < 0) return `${operator}(${formatFormula(left)}, ${formatFormula(right)})`;
      const [before, after] = operator === '^' ? [level + 1, level] : [level, level + 1];
      const gap = level <= levelOf('+') ? ' ' : '';
      return bracket(`${formatFormula(left, before)}${gap}${operator}${gap}${formatFormula(right, after)}`, level);
    }
  }
}

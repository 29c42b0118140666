import { toText, type Result } from 'tfjs-fss';

/** The square-lattice Ising model, solved by Onsager. */
export const ISING = { Tc: 2 / Math.log(1 + Math.SQRT2), c1: 1, betaOverNu: 1 / 8, gammaOverNu: 7 / 4 };

/** A value with its error, both rounded to the error's second digit. */
export function withError({ value, error }: { value: number; error: number }): string {
  const digits = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(error))));
  return `${value.toFixed(digits)} ± ${error.toFixed(digits)}`;
}

/** Prints a value beside the exact one, and returns whether it is within `tolerance` of it. */
export function checkValue(name: string, found: number, exact: number, tolerance: number, shown?: string): boolean {
  const isClose = Math.abs(found - exact) <= tolerance;
  const outcome = `${isClose ? 'within' : 'MISSED by more than'} ${Number(tolerance.toPrecision(2))}`;
  const columns = [name.padEnd(8), (shown ?? found.toFixed(4)).padEnd(20), `exact ${Number(exact.toFixed(6))}`];
  console.log(`${columns.join('').padEnd(46)}${outcome}`);
  return isClose;
}

/** Prints a result, and returns whether it did not fail and has each exact value within three of its errors. */
export function checkResult(result: Result, exact: Readonly<Record<string, number>>): boolean {
  console.log(`${toText(result)}\n`);
  const hits = Object.entries(exact).map(([name, value]) => {
    const estimate = result.parameters[name];
    return checkValue(name, estimate.value, value, 3 * estimate.error, withError(estimate));
  });
  return hits.every(Boolean) && result.verdict !== 'failed';
}

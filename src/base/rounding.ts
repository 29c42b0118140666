/**
 * A value rounded by its error, which goes in brackets in units of the last digit: 0.440687(21), 1.25(12)e-7.
 * The error keeps two digits. With no error, the value keeps ten.
 */
export function withError(value: number, error: number): string {
  if (!Number.isFinite(value) || error === 0) return rounded(value, 10);
  if (!Number.isFinite(error)) return `${rounded(value, 3)}(?)`;
  const magnitude = Math.floor(Math.log10(Math.max(Math.abs(value), error)));
  if (magnitude < -4 || magnitude > 5)
    return `${withError(value / 10 ** magnitude, error / 10 ** magnitude)}e${magnitude}`;
  const decimals = Math.min(15, Math.max(0, 1 - Math.floor(Math.log10(Number(error.toPrecision(2))))));
  const shown = value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '');
  const digits =
    decimals > 0 && error >= 0.995 ? error.toFixed(decimals) : String(Math.max(1, Math.round(error * 10 ** decimals)));
  return `${shown}(${digits})`;
}

/** At most `digits` significant digits, with no trailing zeros. */
export function rounded(value: number, digits = 3): string {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && (Math.abs(short) < 1e-4 || Math.abs(short) >= 1e7) && Number.isFinite(short)
    ? short.toExponential()
    : String(short);
}

/** The digits of `withError`, without the error itself. */
export function roundedByError(value: number, error: number): string {
  return withError(value, error).replace(/\(.*\)/, '');
}

/** A number for reading: `digits` significant digits, but every digit of a whole part. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "-" : value > 0 ? "unlimited" : "-unlimited";
  if (value === 0) return "0";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e15) return Number(value.toPrecision(digits)).toExponential();
  const whole = Math.floor(Math.log10(size)) + 1;
  // `toLocaleString` would do this too, but loading its tables is a tenth of a small run.
  const rounded = String(Number(value.toPrecision(Math.max(digits, whole))));
  return rounded.replace(/\d+/, (figures) => figures.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** A number to be typed back as a flag, rounded in the direction that keeps it working. */
export function formatFlagValue(value: number, direction: "up" | "down", digits = 4): string {
  if (value === 0) return "0";
  const step = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);
  // The allowance keeps 0.30000000000000004 at 0.3.
  const steps = direction === "up" ? Math.ceil(value / step - 1e-9) : Math.floor(value / step + 1e-9);
  return String(Number((steps * step).toPrecision(12)));
}

/** A tau that still admits the same rows when it is typed back. */
export function formatTau(tau: number, digits?: number): string {
  return formatFlagValue(tau, "up", digits);
}

/** "1 row", "1,199 rows". */
export function countOf(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

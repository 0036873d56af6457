// Small random programs whose coefficients range from 1e-5 to 1e7.
import { dense } from "../src/conformance/cases.js";

const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const decimal = (digits, exponent) => (Number.isFinite(digits) ? Number(`${digits}e${exponent}`) : digits);

function limits(draw, number) {
  const [lower, upper] = [number(), number()].sort((a, b) => a - b);
  return [
    [lower, Infinity],
    [-Infinity, upper],
    [-Infinity, upper],
    [lower, upper],
    [upper, upper],
  ][draw(0, 4)];
}

function bounds(draw, size) {
  return [
    [0, Infinity],
    [0, Infinity],
    [0, size()],
    [-Infinity, Infinity],
  ][draw(0, 3)];
}

function assemble(cost, columns, rows, integers = []) {
  const side = (end) => columns.map((range) => range[end]);
  const ranged = rows.map(({ range, values }) => [range[0], values, range[1]]);
  return dense(cost, side(0), side(1), ranged, integers);
}

/** A tame program, with each variable and each row in a unit of its own. */
export function mixedUnits(draw) {
  const units = list(draw(2, 4), () => draw(-3, 3));
  const terms = (exponent) => units.map((unit) => decimal(draw(-5, 5), unit + exponent));
  const rows = list(draw(1, 4), () => {
    const exponent = draw(-2, 3);
    return { values: terms(exponent), range: limits(draw, () => decimal(draw(-9, 9), exponent)) };
  });
  const columns = units.map((unit) => bounds(draw, () => decimal(draw(1, 9), -unit)));
  return assemble(terms(draw(-2, 3)), columns, rows);
}

/** Each number has a size of its own, so no choice of units tames it. */
export function mixedSizes(draw) {
  const size = () => decimal(draw(1, 9), draw(-5, 6));
  const number = () => [0, 1, -1][draw(0, 2)] * size();
  const columns = list(draw(2, 4), () => bounds(draw, size));
  const rows = list(draw(1, 3), () => ({ values: columns.map(number), range: limits(draw, number) }));
  return assemble(columns.map(number), columns, rows);
}

/** Tame rows with far limits, and costs of every size, some of which nearly cancel. */
export function smallGains(draw) {
  const columns = list(draw(2, 4), () => bounds(draw, () => decimal(draw(1, 9), draw(0, 6))));
  const far = () => decimal(draw(-9, 9), draw(0, 6));
  const rows = list(draw(1, 4), () => ({ values: columns.map(() => draw(-2, 2)), range: limits(draw, far) }));
  const large = draw(0, 1) * 10 ** draw(3, 6);
  const cost = rows[0].values.map((value) =>
    Number((large * value + decimal(draw(-9, 9), draw(0, 2) ? draw(-4, -2) : draw(-4, 6))).toFixed(5)),
  );
  return assemble(cost, columns, rows);
}

/** Few whole values, small and huge coefficients side by side, and limits that some point meets or only just misses. */
export function nearMisses(draw) {
  const columns = list(draw(2, 4), () => [0, draw(1, 2)]);
  const number = () => draw(-5, 5) * [1, 1, 1e5, 1e6][draw(0, 3)];
  const rows = list(draw(1, 3), () => {
    const values = columns.map(number);
    const limit = values.reduce((sum, value, j) => sum + value * draw(0, columns[j][1]), draw(0, 1) * draw(-3, 3));
    return { values, range: draw(0, 4) ? [-Infinity, limit] : [limit, limit] };
  });
  return assemble(columns.map(number), columns, rows, [...columns.keys()].slice(draw(0, 3) ? 0 : 1));
}

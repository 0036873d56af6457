// The true answer to a small program, in rational arithmetic on the decimals that its numbers print as.

/** Whole numbers in the same proportions as some decimals. */
function whole(values) {
  const parts = values.map((value) => {
    const [, digits, fraction = "", exponent] = /^(-?\d)(?:\.(\d+))?e(.+)$/.exec(value.toExponential());
    return { digits: BigInt(digits + fraction), exponent: Number(exponent) - fraction.length };
  });
  const least = Math.min(...parts.map(({ exponent }) => exponent));
  return parts.map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - least));
}

/**
 * Fourier and Motzkin's elimination of the next column from inequalities `row · (x, z, 1) >= 0`. By Chernikov's rule,
 * a sum of more of the first inequalities than one above the count of eliminated columns is redundant.
 */
function eliminate(system, column) {
  const kept = system.filter(({ row }) => row[column] === 0n);
  for (const up of system.filter(({ row }) => row[column] > 0n)) {
    for (const down of system.filter(({ row }) => row[column] < 0n)) {
      const sources = new Set([...up.sources, ...down.sources]);
      if (sources.size > column + 2) continue;
      kept.push({ sources, row: up.row.map((value, j) => value * -down.row[column] + down.row[j] * up.row[column]) });
    }
  }
  return kept;
}

function quotient(above, below) {
  return Number((above * 10n ** 60n) / below) / 1e60;
}

function linearOptimum({ cost, lower, upper, rows }) {
  const width = cost.length;
  const ranges = [...rows, ...cost.map((_, j) => ({ columns: [j], values: [1], lower: lower[j], upper: upper[j] }))];
  const system = [whole([...cost.map((value) => -value), 1, 0])];
  for (const { columns, values, lower, upper } of ranges) {
    const dense = cost.map((_, j) => values[columns.indexOf(j)] ?? 0);
    if (lower > -Infinity) system.push(whole([...dense, 0, -lower]));
    if (upper < Infinity) system.push(whole([...dense.map((value) => -value), 0, upper]));
  }
  const first = system.map((row, index) => ({ row, sources: [index] }));
  const left = [...cost.keys()].reduce(eliminate, first).map(({ row }) => row);
  if (left.some((row) => row[width] === 0n && row[width + 1] < 0n)) return "infeasible";
  const floors = left.filter((row) => row[width] > 0n).map((row) => quotient(-row[width + 1], row[width]));
  return floors.length === 0 ? "unbounded" : Math.max(...floors);
}

/** The optimum, "infeasible" or "unbounded". Integer columns need both bounds, since each value is tried. */
export function exactAnswer(program) {
  const [column, ...integers] = program.integers ?? [];
  if (column === undefined) return linearOptimum(program);
  const answers = [];
  for (let value = program.lower[column]; value <= program.upper[column]; value++) {
    const [lower, upper] = [program.lower, program.upper].map((limits) => limits.with(column, value));
    answers.push(exactAnswer({ ...program, lower, upper, integers }));
  }
  if (answers.includes("unbounded")) return "unbounded";
  const optima = answers.filter((answer) => answer !== "infeasible");
  return optima.length === 0 ? "infeasible" : Math.min(...optima);
}

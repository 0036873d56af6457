// Linear programs in exact arithmetic, on the decimals that their numbers print as. No backend has a part in them.

/** Whole numbers in the same proportions as some decimals. */
function whole(values) {
  if (values.every(Number.isSafeInteger)) return values.map(BigInt);
  const parts = values.map((value) => {
    const [, digits, fraction = "", exponent] = /^(-?\d)(?:\.(\d+))?e(.+)$/.exec(value.toExponential());
    return { digits: BigInt(digits + fraction), exponent: Number(exponent) - fraction.length };
  });
  const least = Math.min(...parts.map(({ exponent }) => exponent));
  return parts.map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - least));
}

/** Each row is one basic variable, as the others' sum over `determinant`. Pivots keep every entry whole. */
class Dictionary {
  determinant = 1n;

  constructor(rows) {
    this.rows = rows.map(whole);
  }

  pivot(r, c) {
    const { rows, determinant } = this;
    const [lead, sign] = [rows[r], rows[r][c] < 0n ? -1n : 1n];
    const next = (row) => row.map((value, j) => (j === c ? value : (value * lead[c] - row[c] * lead[j]) / determinant));
    this.rows = rows.map((row, i) => (i === r ? row.map((value, j) => (j === c ? determinant : -value)) : next(row)));
    if (sign < 0n) this.rows = this.rows.map((row) => row.map((value) => -value));
    this.determinant = sign * lead[c];
  }

  /** Makes each of the first columns basic where it can, in one of the first rows. Gives the row of each, or -1. */
  solveFor(width, height) {
    const homes = [];
    for (let c = 0; c < width; c++) {
      homes.push(this.rows.findIndex((row, r) => r < height && row[c] !== 0n && !homes.includes(r)));
      if (homes[c] >= 0) this.pivot(homes[c], c);
    }
    return homes;
  }
}

export const rank = (vectors) =>
  vectors.length === 0
    ? 0
    : new Dictionary(vectors).solveFor(vectors[0].length, vectors.length).filter((r) => r >= 0).length;

/**
 * A point that minimises `cost · x` subject to `row · (x, 1) >= 0` for each row, or `null` where there is none. The cost
 * must be bounded below. It is the criss-cross method, which needs no first phase.
 */
export function minimise(cost, rows) {
  const [width, height] = [cost.length, rows.length];
  const dictionary = new Dictionary([...rows, [...cost, 0]]);
  const homes = dictionary.solveFor(width, height);
  // Where each row's slack is: basic in a row, or else in a column.
  const places = rows.map((_, r) => (homes.includes(r) ? { c: homes.indexOf(r) } : { r }));
  for (;;) {
    const entries = dictionary.rows;
    const wrong = places.find(({ r, c }) => entries[r ?? height][c ?? width] < 0n);
    if (!wrong) break;
    const partner = places.find(({ r, c }) =>
      wrong.c === undefined ? c !== undefined && entries[wrong.r][c] > 0n : r !== undefined && entries[r][wrong.c] < 0n,
    );
    if (!partner) return null;
    dictionary.pivot(wrong.r ?? partner.r, wrong.c ?? partner.c);
    [wrong.r, wrong.c, partner.r, partner.c] = [partner.r, partner.c, wrong.r, wrong.c];
  }
  return homes.map((r) =>
    r < 0 ? 0 : Number((dictionary.rows[r][width] * 10n ** 40n) / dictionary.determinant) / 1e40,
  );
}

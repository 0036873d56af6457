import type { Term } from "@quantile-io/solver/internal";
import type { ConeSearch } from "./cone-search.js";

/** In the program's units, where weights are near 1: anything smaller is the solver's tolerance. */
const ZERO = 1e-7;
/** An entry of a ray that no tolerance can account for. */
const CLEAR = 1e-3;
/** A saved cone has ten digits, and what they round off can close an open side at about this distance. */
const ENDLESS = 1e6;
const MOST_CANDIDATES = { small: 12, large: 2 };
/** Beyond this many weights, a program with all of them in a box takes seconds. One that leaves them free starts at 0. */
export const MOST_BOXED = 1000;
const FREE = [-Infinity, Infinity] as const;
const BOX = [-1, 1] as const;

/** Puts one weight in the box, and the others too where that can be afforded. */
function boxIn(search: ConeSearch, j: number): void {
  search.confine((other) => (other === j || search.width <= MOST_BOXED ? BOX : FREE));
}

/** The first candidate that is never 0 in the cone, or else one that keeps its sign, so that most ranges are finite. */
export async function chooseUnit(
  search: ConeSearch,
  fitted: Float64Array,
  candidates: readonly number[],
): Promise<number> {
  const inUnits = fitted.map((value, j) => value / search.program.units[j]!);
  let signed: number | undefined;
  const isLarge = search.width > MOST_BOXED;
  for (const j of candidates.slice(0, isLarge ? MOST_CANDIDATES.large : MOST_CANDIDATES.small)) {
    boxIn(search, j);
    if ((await search.least([[j, Math.sign(fitted[j]!)]])).value < -ZERO) continue;
    if (isLarge) return j;
    signed ??= j;
    search.confine((other) => (other === j ? [0, 0] : BOX));
    const towards = [...inUnits.entries()].map(([other, value]) => [other, -Math.sign(value)] as const);
    if ((await search.least(towards)).value > -ZERO) return j;
  }
  return signed ?? candidates[0]!;
}

/** The signs that one weight can take. */
export async function signsOf(search: ConeSearch, per: number): Promise<number[]> {
  boxIn(search, per);
  const signs: number[] = [];
  for (const sign of [1, -1]) if ((await search.least([[per, -sign]])).value < -ZERO) signs.push(sign);
  return signs;
}

/** For each sum of weights, its least and greatest value over the size of weight `per`, which takes each of `signs`. */
export async function* rangesOver(
  search: ConeSearch,
  sums: readonly (readonly Term[])[],
  per: number,
  signs: readonly number[],
): AsyncGenerator<[at: number, range: [number, number]]> {
  const { units } = search.program;
  // A ray along which `per` stays 0 shows at once that every sum that it moves has no end that way.
  const rays: Float64Array[] = [];
  // Where `per` takes both signs, or one sum has no end, many have none. A ray shows that far sooner than their programs.
  let isOpen = signs.length > 1;
  const addRay = async (terms: readonly Term[]): Promise<void> => {
    if (search.width > MOST_BOXED) return;
    search.confine((other) => (other === per ? [0, 0] : BOX));
    const { at } = await search.least(terms);
    if (at) rays.push(at);
  };
  const least = async (sum: readonly Term[], direction: number): Promise<number> => {
    const unit = Math.max(...sum.map(([j]) => units[j]!));
    const terms = sum.map(([j, factor]): Term => [j, (direction * factor * units[j]!) / unit]);
    const falls = (ray: Float64Array): boolean =>
      terms.reduce((total, [j, factor]) => total + factor * ray[j]!, 0) < -CLEAR;
    if (rays.some(falls)) return -Infinity;
    if (isOpen) await addRay(terms);
    if (isOpen && rays.some(falls)) return -Infinity;
    let value = Infinity;
    for (const sign of signs) {
      search.confine((other) => (other === per ? [sign, sign] : FREE));
      if (value > -Infinity) value = Math.min(value, (await search.least(terms)).value);
    }
    if (value > -ENDLESS) return Math.abs(value) < ZERO / 100 ? 0 : (value * unit) / units[per]!;
    if (!isOpen) await addRay(terms);
    isOpen = true;
    return -Infinity;
  };
  for (const [at, sum] of sums.entries()) yield [at, [await least(sum, 1), -(await least(sum, -1))]];
}

/**
 * The pairs of which the first is at least the second throughout the cone, without those that follow from others. Each
 * counterexample refutes other pairs too, so few of them need a program.
 */
export async function* rankingsOver(
  search: ConeSearch,
  fitted: Float64Array,
  among: readonly number[],
): AsyncGenerator<[higher: number, lower: number]> {
  const { units } = search.program;
  const order = among.toSorted((a, b) => fitted[a]! - fitted[b]!);
  const counterexamples: Float64Array[] = [];
  const below = new Map<number, Set<number>>();
  search.confine(() => BOX);
  for (const [place, higher] of order.entries()) {
    const known = new Set<number>();
    below.set(higher, known);
    for (const lower of order.slice(0, place).reverse()) {
      // The smaller unit sets the tolerance, or its weight could hide in that of the larger.
      const [up, down] = [higher, lower].map((j) => units[j]! / Math.min(units[higher]!, units[lower]!));
      const tied = fitted[higher]! - fitted[lower]! <= 1e-9 * Math.abs(fitted[higher]!);
      if (tied || known.has(lower) || counterexamples.some((at) => up! * at[higher]! - down! * at[lower]! < -ZERO))
        continue;
      const { value, at } = await search.least([
        [higher, up!],
        [lower, -down!],
      ]);
      if (value < -ZERO) {
        if (at) counterexamples.push(at);
        continue;
      }
      for (const implied of [lower, ...below.get(lower)!]) known.add(implied);
      yield [higher, lower];
    }
  }
}

// The benchmark draws its own numbers, so that its cases stay the same when the libraries change how they draw theirs.
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Uniform on [0, 1). */
export type Random = () => number;

/** One seed has many streams, so that a case's model does not depend on how many rows are drawn. */
export function seededRandom(seed: number, stream = 0): Random {
  const bits = xoroshiro128plus((seed ^ Math.imul(stream, 0x9e3779b1)) | 0);
  // Without a jump, a small seed starts with values near 1.
  bits.jump();
  return () => (bits.next() >>> 0) / 2 ** 32;
}

/** A standard normal value, by Box and Muller's transform. */
export function normal(random: Random): number {
  const radius = Math.sqrt(-2 * Math.log(1 - random()));
  return radius * Math.cos(2 * Math.PI * random());
}

/** Fisher and Yates' shuffle, in place. */
export function shuffle<T>(items: T[], random: Random): T[] {
  for (let left = items.length; left > 1; left--) {
    const drawn = Math.floor(random() * left);
    [items[left - 1], items[drawn]] = [items[drawn]!, items[left - 1]!];
  }
  return items;
}

/** Student's t with three degrees of freedom: one value in a hundred lies beyond 5.8. */
export function heavyTailed(random: Random): number {
  return normal(random) / (Math.hypot(normal(random), normal(random), normal(random)) / Math.sqrt(3));
}

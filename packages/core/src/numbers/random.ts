import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** A seeded source of numbers, uniform on [0, 1). */
export type Random = () => number;

/** `stream` gives separate sequences for one seed, such as one for each thread and round. */
export function seededRandom(seed: number, stream = 0): Random {
  const generator = xoroshiro128plus((seed ^ Math.imul(stream, 0x9e3779b1)) | 0);
  // For a small seed, the first values are nearly 1.
  generator.jump();
  return () => (generator.next() >>> 0) / 2 ** 32;
}

/** A standard normal value. */
export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Shuffles in place. */
export function shuffle<T>(items: T[], random: Random): T[] {
  for (let last = items.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [items[last], items[other]] = [items[other]!, items[last]!];
  }
  return items;
}

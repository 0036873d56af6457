/** Sets of small whole numbers, 32 to a word. */

/** Signed words stay small integers in the engine, where unsigned ones above 2^31 would not. */
export type Bits = Int32Array;

export const wordsFor = (count: number): number => (count + 31) >>> 5;

export function addBit(bits: Bits, member: number, offset = 0): void {
  bits[offset + (member >>> 5)]! |= 1 << member;
}

export function removeBit(bits: Bits, member: number): void {
  bits[member >>> 5]! &= ~(1 << member);
}

export function hasBit(bits: Bits, member: number): boolean {
  return (bits[member >>> 5]! & (1 << member)) !== 0;
}

/** The lowest member of a word that has any. */
export const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

export function membersOf(bits: Bits, offset = 0, words = bits.length): number[] {
  const members: number[] = [];
  for (let word = 0; word < words; word++) {
    for (let rest = bits[offset + word]!; rest !== 0; rest &= rest - 1) members.push(32 * word + lowestBit(rest));
  }
  return members;
}

export function countWord(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The sum of the weights of a word's members. `word` is its position in the set. */
export function weighWord(members: number, word: number, weights: Float64Array): number {
  let sum = 0;
  for (let rest = members; rest !== 0; rest &= rest - 1) sum += weights[32 * word + lowestBit(rest)]!;
  return sum;
}

/** The sum of the members' weights, each of which is 1 by default. */
export function weighBits(bits: Bits, weights: Float64Array | undefined): number {
  return weights ? bits.reduce((sum, members, word) => sum + weighWord(members, word, weights), 0) : countBits(bits);
}

export function countBits(bits: Bits): number {
  let count = 0;
  for (let word = 0; word < bits.length; word++) count += countWord(bits[word]!);
  return count;
}

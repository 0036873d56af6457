/** Sets of small whole numbers, 32 to a word. */

export const wordsFor = (count: number): number => (count + 31) >>> 5;

export function addBit(bits: Uint32Array, member: number, offset = 0): void {
  bits[offset + (member >>> 5)]! |= 1 << member;
}

export function hasBit(bits: Uint32Array, member: number): boolean {
  return (bits[member >>> 5]! & (1 << member)) !== 0;
}

export function countWord(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countBits(bits: Uint32Array): number {
  let count = 0;
  for (let word = 0; word < bits.length; word++) count += countWord(bits[word]!);
  return count;
}

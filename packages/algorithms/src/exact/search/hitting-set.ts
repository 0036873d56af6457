import { type Bits, countWord, lowestBit } from "../faces/bits.js";
import { type Conflicts, SET_WORDS } from "./conflicts.js";

/** With more omissions than this, the tree's own choice of rows is worth its price. */
export const MOST_OMISSIONS = 6;
/** After this much work it gives up, so that the tree can look at the clock. */
const MOST_WORK = 1e7;
/** How many open conflicts it looks through for the smallest: with two omissions left, and with more. */
const LOOKS = { near: 8, far: 32 };
/** A row is rated on the smallest conflicts only. */
const RATED_WORDS = 4;

/**
 * Decides whether a branch can leave out so few rows, and still hit the conflicts of all but a few observations. It takes
 * a small open conflict and tries leaving out each of its rows. Where all of those fail, it gives up the observation.
 * Nearly all of a proof's nodes lie within a few omissions of the end, and here one costs a few operations on words.
 */
export class HittingSet {
  /** In multiplications' worth of time. */
  work = 0;
  /** After a search that may succeed: rows that no solution leaves out, and the position of one to try, or -1. */
  readonly needed: Bits;
  omitted = -1;
  private words = 0;
  private until = 0;
  /** For each number of omissions left: the conflicts that are open, and the rows that may still be left out. */
  private readonly open = new Int32Array((MOST_OMISSIONS + 1) * SET_WORDS);
  private readonly free: Bits;
  /** The owners that the last omission has lost so far. */
  private readonly givenUp = new Int32Array(32 * SET_WORDS);

  constructor(
    private readonly conflicts: Conflicts,
    private readonly rowWords: number,
    private readonly mostWork = MOST_WORK,
  ) {
    this.needed = new Int32Array(rowWords);
    this.free = new Int32Array((MOST_OMISSIONS + 1) * rowWords);
  }

  /** False where every way to leave out so many of the free rows loses more than `spare` votes. */
  mayExist(free: Bits, omissions: number, spare: number): boolean {
    const { rowWords, open, needed } = this;
    const { count, words } = this.conflicts;
    for (let word = 0; word < words; word++) {
      open[omissions * SET_WORDS + word] = 32 * (word + 1) <= count ? -1 : (1 << count) - 1;
    }
    for (let word = 0; word < rowWords; word++) this.free[omissions * rowWords + word] = free[word]!;
    this.words = words;
    this.until = this.work + this.mostWork;
    if (!this.search(omissions, spare)) return false;
    for (let word = 0; word < rowWords; word++) needed[word] = free[word]! & ~this.free[omissions * rowWords + word]!;
    return true;
  }

  /** A row stays free while it is tried, and is needed from then on. */
  private search(omissions: number, votes: number): boolean {
    const { conflicts, open, free, words } = this;
    const { ofOwner } = conflicts;
    const at = omissions * SET_WORDS;
    this.work += 20 + words;
    for (let spare = votes; ; ) {
      const conflict = this.smallestOpen(omissions);
      if (conflict < 0) {
        this.omitted = -1;
        return true;
      }
      for (let row = this.nextRow(conflict, omissions); row >= 0; row = this.nextRow(conflict, omissions)) {
        if (omissions === 1 ? this.endsWith(row, spare) : this.goesOnWithout(row, omissions, spare)) {
          this.omitted = row;
          return true;
        }
        free[omissions * this.rowWords + (row >>> 5)]! ^= 1 << row;
      }
      spare -= conflicts.votes[conflict]!;
      if (spare < 0) return false;
      const owner = conflicts.owners[conflict]!;
      for (let word = 0; word < words; word++) open[at + word]! &= ~ofOwner[owner + word]!;
    }
  }

  private goesOnWithout(row: number, omissions: number, spare: number): boolean {
    const { open, free, words, rowWords } = this;
    const { ofRow } = this.conflicts;
    const at = omissions * SET_WORDS;
    for (let word = 0; word < words; word++) {
      open[at - SET_WORDS + word] = open[at + word]! & ~ofRow[row * SET_WORDS + word]!;
    }
    for (let word = omissions * rowWords; word < (omissions + 1) * rowWords; word++)
      free[word - rowWords] = free[word]!;
    return this.work > this.until || this.search(omissions - 1, spare);
  }

  /** Whether the votes suffice where this row is the last to be left out. */
  private endsWith(row: number, votes: number): boolean {
    const { open, words, givenUp, conflicts } = this;
    const { ofRow, ofOwner, owners } = conflicts;
    let spare = votes;
    let count = 0;
    for (let word = 0; word < words; word++) {
      let rest = open[SET_WORDS + word]! & ~ofRow[row * SET_WORDS + word]!;
      for (let t = 0; t < count; t++) rest &= ~ofOwner[givenUp[t]! + word]!;
      while (rest !== 0) {
        const conflict = 32 * word + lowestBit(rest);
        spare -= conflicts.votes[conflict]!;
        if (spare < 0) {
          this.work += 16 + count * (8 + word);
          return false;
        }
        givenUp[count++] = owners[conflict]!;
        rest &= ~ofOwner[owners[conflict]! + word]!;
      }
    }
    return true;
  }

  /** Among the first open conflicts, the one with the fewest free rows; -1 where none is. The last omission takes any. */
  private smallestOpen(omissions: number): number {
    const { open, free, words, rowWords } = this;
    const { rows } = this.conflicts;
    let looks = omissions === 2 ? LOOKS.near : LOOKS.far;
    let smallest = -1;
    let least = 1 << 29;
    for (let word = 0; word < words; word++) {
      for (let rest = open[omissions * SET_WORDS + word]!; rest !== 0; rest &= rest - 1) {
        const conflict = 32 * word + lowestBit(rest);
        if (omissions === 1) return conflict;
        let size = 0;
        for (let t = 0; t < rowWords; t++)
          size += countWord(rows[conflict * rowWords + t]! & free[omissions * rowWords + t]!);
        this.work += 3 * rowWords;
        if (size < least) {
          least = size;
          smallest = conflict;
        }
        if (--looks === 0 || size === 0) return smallest;
      }
    }
    return smallest;
  }

  /** A conflict's free row that hits the most open conflicts, since the rows after it are tried with it chosen. */
  private nextRow(conflict: number, omissions: number): number {
    const { open, free, rowWords } = this;
    const { rows, ofRow } = this.conflicts;
    const words = Math.min(this.words, RATED_WORDS);
    let best = -1;
    let most = -1;
    for (let t = 0; t < rowWords; t++) {
      for (let rest = rows[conflict * rowWords + t]! & free[omissions * rowWords + t]!; rest !== 0; rest &= rest - 1) {
        const row = 32 * t + lowestBit(rest);
        if (omissions === 1) return row;
        let hits = 0;
        for (let word = 0; word < words; word++) {
          hits += countWord(open[omissions * SET_WORDS + word]! & ofRow[row * SET_WORDS + word]!);
        }
        this.work += 3 * words;
        if (hits > most) {
          most = hits;
          best = row;
        }
      }
    }
    return best;
  }
}

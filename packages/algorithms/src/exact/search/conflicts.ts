import { type Bits, countWord, lowestBit, wordsFor } from "../faces/bits.js";
import type { NoGoods } from "../faces/no-goods.js";

/** The largest conflicts are left out beyond this many, which only weakens the bound. */
const MOST_CONFLICTS = 1024;
/** The words from one set of conflicts to the next. */
export const SET_WORDS = MOST_CONFLICTS / 32;
/** Conflicts of more rows than this are not sorted among themselves. */
const LARGEST_SIZE = 32;

/** A branch as bit sets, with the no-goods whose offsets are listed between two places. */
export interface BitBranch {
  readonly chosen: Bits;
  readonly free: Bits;
  readonly lost: Bits;
  readonly from: number;
  readonly to: number;
}

/**
 * What the no-goods say of one branch. A conflict is some free rows, and one observation that is lost unless one of them
 * is left out. Conflicts are numbered from the smallest, and each row and each observation has the set of its own. So
 * leaving a row out, or giving an observation up, settles 32 conflicts in one operation.
 */
export class Conflicts {
  /** In multiplications' worth of time. */
  work = 0;
  count = 0;
  /** For each conflict: its rows, its observation's votes, and where that observation's set begins in `ofOwner`. */
  readonly rows: Bits;
  readonly votes = new Float64Array(MOST_CONFLICTS);
  readonly owners = new Int32Array(MOST_CONFLICTS);
  /** Sets of conflicts: for each position among the candidates, and for each observation that has any. */
  readonly ofRow: Bits;
  readonly ofOwner: Bits;
  private readonly ownerOf: Int32Array;
  private readonly observations: number[] = [];
  /** For each listed no-good, its free rows, or 0 where it has no conflict. For each size, its next number. */
  private sizes = new Uint8Array(0);
  private readonly numbers = new Int32Array(LARGEST_SIZE + 1);
  private readonly current: Bits;

  constructor(
    private readonly noGoods: NoGoods,
    private readonly allVotes?: Float64Array,
  ) {
    const { rowWords, lostWords } = noGoods;
    this.rows = new Int32Array(MOST_CONFLICTS * rowWords);
    this.ofRow = new Int32Array(32 * rowWords * SET_WORDS);
    this.ofOwner = new Int32Array(Math.min(32 * lostWords, MOST_CONFLICTS) * SET_WORDS);
    this.ownerOf = new Int32Array(32 * lostWords).fill(-1);
    this.current = new Int32Array(rowWords);
  }

  /** `lostWith` has the observations that each free row loses by itself, which stand for the no-goods of one free row. */
  load(node: BitBranch, live: Int32Array, lostWith: Bits): void {
    const { entries, rowWords, lostWords } = this.noGoods;
    const { free, lost, from, to } = node;
    if (this.sizes.length < to - from) this.sizes = new Uint8Array(2 * (to - from));
    const { sizes, numbers, current } = this;
    this.clear();
    let count = 0;
    for (let word = 0; word < rowWords; word++) {
      for (let rest = free[word]!; rest !== 0; rest &= rest - 1) {
        current[word] = rest & -rest;
        count = this.add(count, lostWith, (32 * word + lowestBit(rest)) * lostWords, lost);
      }
      current[word] = 0;
    }

    this.measure(node, live);
    for (let size = 2; size <= LARGEST_SIZE; size++) {
      const many = numbers[size]!;
      numbers[size] = count;
      count += many;
    }
    for (let place = from; place < to; place++) {
      const size = sizes[place - from]!;
      if (size === 0) continue;
      const at = live[place]!;
      for (let word = 0; word < rowWords; word++) current[word] = entries[at + word]! & free[word]!;
      numbers[size] = this.add(numbers[size]!, entries, at + rowWords, lost);
    }
    this.count = Math.min(count, MOST_CONFLICTS);
    this.work += 1000 + 100 * rowWords * lostWords + (to - from) * 3 * (rowWords + lostWords) + 25 * this.count;
  }

  get words(): number {
    return wordsFor(this.count);
  }

  private clear(): void {
    const { observations, ownerOf } = this;
    this.ofRow.fill(0);
    this.ofOwner.fill(0, 0, observations.length * SET_WORDS);
    this.current.fill(0);
    for (const k of observations) ownerOf[k] = -1;
    observations.length = 0;
  }

  /** Fills `sizes`, and counts in `numbers` the conflicts of each size. */
  private measure({ chosen, free, lost, from, to }: BitBranch, live: Int32Array): void {
    const { entries, rowWords, lostWords } = this.noGoods;
    const { sizes, numbers } = this;
    numbers.fill(0);
    for (let place = from; place < to; place++) {
      const at = live[place]!;
      let size = 0;
      let omitted = 0;
      let many = 0;
      for (let word = 0; word < rowWords; word++) {
        size += countWord(entries[at + word]! & free[word]!);
        omitted |= entries[at + word]! & ~(free[word]! | chosen[word]!);
      }
      for (let word = 0; word < lostWords; word++) many += countWord(entries[at + rowWords + word]! & ~lost[word]!);
      size = size < 2 || omitted !== 0 ? 0 : Math.min(size, LARGEST_SIZE);
      sizes[place - from] = size;
      numbers[size]! += many;
    }
  }

  /** Numbers a conflict of the `current` rows for each observation at an offset that is not lost. Returns the next number. */
  private add(first: number, observations: Bits, offset: number, lost: Bits): number {
    const { rows, ofRow, ofOwner, ownerOf, current, allVotes } = this;
    let conflict = first;
    for (let at = 0; at < lost.length; at++) {
      for (let rest = observations[offset + at]! & ~lost[at]!; rest !== 0; rest &= rest - 1, conflict++) {
        if (conflict >= MOST_CONFLICTS) return conflict;
        const k = 32 * at + lowestBit(rest);
        if (ownerOf[k]! < 0) ownerOf[k] = (this.observations.push(k) - 1) * SET_WORDS;
        this.owners[conflict] = ownerOf[k]!;
        this.votes[conflict] = allVotes ? allVotes[k]! : 1;
        ofOwner[ownerOf[k]! + (conflict >>> 5)]! |= 1 << conflict;
        for (let word = 0; word < current.length; word++) {
          rows[conflict * current.length + word] = current[word]!;
          for (let bits = current[word]!; bits !== 0; bits &= bits - 1) {
            ofRow[(32 * word + lowestBit(bits)) * SET_WORDS + (conflict >>> 5)]! |= 1 << conflict;
          }
        }
      }
    }
    return conflict;
  }
}

import { type Bits, lowestBit, weighBits } from "../faces/bits.js";
import type { NoGoods } from "../faces/no-goods.js";

/** A branch as bit sets, with the no-goods whose offsets are listed between two places. */
interface BitBranch {
  readonly chosen: Bits;
  readonly free: Bits;
  readonly lost: Bits;
  readonly from: number;
  readonly to: number;
}

/**
 * A bound for a branch that can leave out only one more of its free rows. An observation then stays only if that row is
 * in every no-good that would lose it. Most nodes of a tree are of this kind, and one pass ends a whole chain of them.
 */
export class LastOmission {
  /** In multiplications' worth of time. */
  work = 0;
  /** For each observation at risk, the free rows whose omission would keep it. */
  private readonly keepers: Bits;
  /** The observations that some no-good would lose, and those that no omission keeps. */
  private readonly atRisk: Bits;
  private readonly lost: Bits;
  private readonly kept: Float64Array;

  constructor(
    private readonly noGoods: NoGoods,
    private readonly spare: number,
    private readonly votes?: Float64Array,
  ) {
    const { rowWords, lostWords } = noGoods;
    this.keepers = new Int32Array(32 * lostWords * rowWords);
    this.atRisk = new Int32Array(lostWords);
    this.lost = new Int32Array(lostWords);
    this.kept = new Float64Array(32 * rowWords);
  }

  /** Whether every omission loses the quorum. */
  prunes(node: BitBranch, live: Int32Array): boolean {
    const { entries, rowWords, lostWords } = this.noGoods;
    const { keepers, atRisk, lost, spare, votes } = this;
    const { chosen, free, from, to } = node;
    for (let word = 0; word < lostWords; word++) atRisk[word] = lost[word] = node.lost[word]!;
    let losses = weighBits(lost, votes);
    let steps = 0;
    let place = from;
    next: for (; place < to && losses <= spare; place++) {
      const at = live[place]!;
      for (let word = 0; word < rowWords; word++)
        if (entries[at + word]! & ~(chosen[word]! | free[word]!)) continue next;
      for (let word = 0; word < lostWords; word++) {
        for (let rest = entries[at + rowWords + word]! & ~lost[word]!; rest !== 0; rest &= rest - 1, steps++) {
          const bit = rest & -rest;
          const own = (32 * word + lowestBit(rest)) * rowWords;
          const isFirst = (atRisk[word]! & bit) === 0;
          atRisk[word]! |= bit;
          let any = 0;
          for (let t = 0; t < rowWords; t++) {
            keepers[own + t] = (isFirst ? free[t]! : keepers[own + t]!) & entries[at + t]!;
            any |= keepers[own + t]!;
          }
          if (any !== 0) continue;
          lost[word]! |= bit;
          losses += votes ? votes[32 * word + lowestBit(rest)]! : 1;
        }
      }
    }
    this.work += 40 + (place - from) * (2 + rowWords + lostWords) + steps * (4 + 2 * rowWords);
    return losses > spare || weighBits(atRisk, votes) - this.mostKept() > spare;
  }

  /** The most votes at risk that any one omission keeps. */
  private mostKept(): number {
    const { rowWords, lostWords } = this.noGoods;
    const { keepers, atRisk, lost, kept, votes } = this;
    kept.fill(0);
    let most = 0;
    for (let word = 0; word < lostWords; word++) {
      for (let rest = atRisk[word]! & ~lost[word]!; rest !== 0; rest &= rest - 1) {
        const own = (32 * word + lowestBit(rest)) * rowWords;
        const vote = votes ? votes[32 * word + lowestBit(rest)]! : 1;
        for (let t = 0; t < rowWords; t++) {
          for (let rows = keepers[own + t]!; rows !== 0; rows &= rows - 1) {
            const position = 32 * t + lowestBit(rows);
            kept[position]! += vote;
            most = Math.max(most, kept[position]!);
          }
        }
        this.work += 10 * rowWords;
      }
    }
    return most;
  }
}

import type { Face } from "@quantile-io/geometry/internal";
import {
  addBit,
  type Bits,
  countBits,
  countWord,
  hasBit,
  lowestBit,
  removeBit,
  weighBits,
  weighWord,
} from "../faces/bits.js";
import { NoGoods } from "../faces/no-goods.js";
import type { Screen } from "../faces/screen.js";
import { Conflicts } from "./conflicts.js";
import { HittingSet, MOST_OMISSIONS } from "./hitting-set.js";

/** The faces that have all the chosen rows, and of the others only free ones. */
export interface Branch {
  /** In the order of choosing. */
  readonly chosen: Face;
  readonly free: Face;
  /** Whether the chosen rows have had their test. */
  readonly tested: boolean;
}

/** A tree can keep many, since few of its nodes read them all. */
export const treeNoGoods = (screen: Screen): NoGoods => new NoGoods(screen, 131_072);

/** A branch on the stack. Its sets hold positions among the screen's candidates. */
class Node {
  readonly chosen: Bits;
  readonly free: Bits;
  /** The observations known not to support the chosen rows. */
  readonly lost: Bits;
  size = 0;
  tested = false;
  /** The work done before it began. */
  begun = 0;
  /** The no-goods that may still apply: those listed in `live` between two places, and all from number `unseen` on. */
  from = 0;
  to = 0;
  unseen = 0;
  /** Where in `live` it may write its own list. */
  base = 0;

  constructor({ rowWords, lostWords }: NoGoods) {
    this.chosen = new Int32Array(rowWords);
    this.free = new Int32Array(rowWords);
    this.lost = new Int32Array(lostWords);
  }
}

/** What a no-good adds to each row's claim to be branched on, by how many rows it still lacks. */
const URGENCY = [0, 0, 0.09, 0.027, 0.008];

/**
 * A depth-first stack of branches, pruned by no-goods alone. Each node passes on only the no-goods that may still apply
 * below it, so that a deep node reads a few hundred out of many thousands. A node that can leave out only a few more
 * rows is first searched as a hitting set, which mostly ends it.
 */
export class Tree {
  private ownWork = 0;
  private readonly conflicts: Conflicts;
  private readonly hittingSet: HittingSet;
  private readonly nodes: Node[] = [];
  private depth = 0;
  /** The chosen rows of the top node. */
  private readonly path: number[] = [];
  private live = new Int32Array(1024);
  private readonly unreached: Bits;
  /** For each free row, the observations that choosing it would lose, and how many no-goods it would bring near. */
  private readonly lostWith: Bits;
  private readonly urgency: Float64Array;
  /** Of the top node, as `propagate` left them. */
  private freeCount = 0;
  private hardest = 0;

  /** It looks for `size` rows that lose no more than `spare` votes, of which an observation has one by default. */
  constructor(
    private readonly noGoods: NoGoods,
    private readonly size: number,
    private readonly spare: number,
    private readonly votes?: Float64Array,
  ) {
    const { screen, rowWords, lostWords } = noGoods;
    this.conflicts = new Conflicts(noGoods, votes);
    this.hittingSet = new HittingSet(this.conflicts, rowWords);
    this.unreached = new Int32Array(screen.candidates.length * lostWords);
    for (const [position, bits] of screen.unreached.entries()) this.unreached.set(bits, position * lostWords);
    this.lostWith = new Int32Array(this.unreached.length);
    this.urgency = new Float64Array(screen.candidates.length);
  }

  /** In multiplications' worth of time. */
  get work(): number {
    return this.ownWork + this.conflicts.work + this.hittingSet.work;
  }

  get isEmpty(): boolean {
    return this.depth === 0;
  }

  /** The top node, with the observations that it is known to lose. */
  get top(): Branch & { readonly lost: Bits } {
    const node = this.nodes[this.depth - 1]!;
    return { ...this.branchOf(node), lost: node.lost };
  }

  /** Every node as a branch, the top last. */
  get branches(): Branch[] {
    return this.nodes.slice(0, this.depth).map((node) => this.branchOf(node));
  }

  /** Starts on a branch. The tree must be empty. */
  plant({ chosen, free, tested }: Branch, spent: number): void {
    const { noGoods } = this;
    const node = this.push(spent);
    node.chosen.set(noGoods.bitsOf(chosen));
    node.free.set(noGoods.bitsOf(free));
    node.lost.set(noGoods.lostBy(chosen));
    node.size = chosen.length;
    node.tested = tested;
    node.from = node.to = node.base = node.unseen = 0;
    this.path.splice(0, Infinity, ...chosen);
  }

  /**
   * Branches and prunes until the top node is due for its test, and says whether it is. One is due when it is complete,
   * when it has at most `shallow` rows, or once `patience` work has gone into it. It also returns when the tree is
   * empty, and after `slice` work. `spent` is all the work done outside the tree.
   */
  advance(shallow: number, patience: number, slice: number, spent: number): boolean {
    const until = this.work + slice;
    while (this.depth > 0 && this.work < until) {
      const node = this.nodes[this.depth - 1]!;
      if (!this.propagate(node)) this.depth--;
      else if (node.tested) this.branch(node, spent);
      else if (node.size >= this.size || node.size <= shallow || this.work + spent - node.begun > patience) return true;
      else this.branch(node, spent);
    }
    return false;
  }

  /** Ends the top node's test, with the free rows that are worth keeping, or with none to prune it. */
  settle(free: Face): void {
    const node = this.nodes[this.depth - 1]!;
    node.tested = true;
    node.free.set(this.noGoods.bitsOf(free));
    if (free.length === 0) this.depth--;
  }

  /** Chooses the rows that the node is shown to need, and splits what is left on one row. */
  private branch(node: Node, spent: number): void {
    const { hittingSet } = this;
    const omissions = node.size + this.freeCount - this.size;
    if (node.size >= this.size || omissions > MOST_OMISSIONS) this.split(node, this.hardest, spent);
    else if (omissions === 0) this.chooseAll(node, node.free);
    else {
      this.conflicts.load(node, this.live, this.lostWith);
      if (!hittingSet.mayExist(node.free, omissions, this.spare - weighBits(node.lost, this.votes))) this.depth--;
      else {
        this.chooseAll(node, hittingSet.needed);
        const position = hittingSet.omitted < 0 ? this.hardest : hittingSet.omitted;
        if (node.size < this.size && hasBit(node.free, position)) this.split(node, position, spent);
      }
    }
  }

  /** Puts a child on top that chooses a free row, and leaves the node to go on without it. */
  private split(node: Node, position: number, spent: number): void {
    const { rowWords, lostWords } = this.noGoods;
    const child = this.push(spent);
    removeBit(node.free, position);
    for (let word = 0; word < rowWords; word++) {
      child.chosen[word] = node.chosen[word]!;
      child.free[word] = node.free[word]!;
    }
    for (let word = 0; word < lostWords; word++) child.lost[word] = node.lost[word]!;
    child.size = node.size;
    child.from = node.from;
    child.to = child.base = node.to;
    child.unseen = node.unseen;
    this.choose(child, position);
  }

  private chooseAll(node: Node, rows: Bits): void {
    for (let word = 0; word < rows.length; word++) {
      for (let rest = rows[word]!; rest !== 0; rest &= rest - 1) this.choose(node, 32 * word + lowestBit(rest));
    }
  }

  /** Adds a row to the top node. */
  private choose(node: Node, position: number): void {
    const { lostWords, screen } = this.noGoods;
    addBit(node.chosen, position);
    removeBit(node.free, position);
    for (let at = 0; at < lostWords; at++) node.lost[at]! |= this.lostWith[position * lostWords + at]!;
    this.path[node.size++] = screen.candidates[position]!;
    node.tested = false;
  }

  /** Applies the no-goods, drops the rows that would lose the quorum, and finds the hardest. False where it is pruned. */
  private propagate(node: Node): boolean {
    const { rowWords, lostWords } = this.noGoods;
    const { lostWith, unreached, urgency, spare, votes } = this;
    const { free, lost } = node;
    const needed = Math.max(node.tested ? 1 : 0, this.size - node.size);
    this.ownWork += 20;
    if (countBits(free) < needed) return false;
    for (let word = 0; word < rowWords; word++) {
      for (let rest = free[word]!; rest !== 0; rest &= rest - 1) {
        const position = 32 * word + lowestBit(rest);
        urgency[position] = 0;
        for (let at = position * lostWords; at < (position + 1) * lostWords; at++) lostWith[at] = unreached[at]!;
      }
    }
    this.applyNoGoods(node, Math.max(1, needed));
    if (weighBits(lost, votes) > spare) return false;

    let count = 0;
    let most = -1;
    for (let word = 0; word < rowWords; word++) {
      for (let rest = free[word]!; rest !== 0; rest &= rest - 1) {
        const position = 32 * word + lowestBit(rest);
        let losses = 0;
        for (let at = 0; at < lostWords; at++) {
          const members = lost[at]! | lostWith[position * lostWords + at]!;
          losses += votes ? weighWord(members, at, votes) : countWord(members);
        }
        if (losses > spare) {
          removeBit(free, position);
          continue;
        }
        count++;
        // The row that loses the most observations fails soonest. Among equals, the last is the farthest from the data.
        if (losses + urgency[position]! < most) continue;
        most = losses + urgency[position]!;
        this.hardest = position;
      }
    }
    this.freeCount = count;
    this.ownWork += 60 + count * (4 + 4 * lostWords);
    return count >= needed;
  }

  /** Lists the no-goods that may still apply. One that lacks no row adds to `lost`, and one that lacks one to `lostWith`. */
  private applyNoGoods(node: Node, needed: number): void {
    const { entries, rowWords, lostWords, stride, added, capacity } = this.noGoods;
    const { lostWith, urgency } = this;
    const { chosen, free, lost, from } = node;
    const unseen = Math.min(added - node.unseen, capacity);
    const listed = node.to;
    const to = listed + unseen;
    if (2 * to > this.live.length) this.grow(4 * to);
    const { live } = this;

    let end = node.base;
    next: for (let place = from; place < to; place++) {
      const at = place < listed ? live[place]! : ((added - to + place) % capacity) * stride;
      let lacking = 0;
      for (let word = 0; word < rowWords; word++) {
        const missing = entries[at + word]! & ~chosen[word]!;
        if (missing & ~free[word]!) continue next;
        lacking += countWord(missing);
      }
      if (lacking > needed) continue;
      let news = 0;
      for (let word = 0; word < lostWords; word++) news |= entries[at + rowWords + word]! & ~lost[word]!;
      if (news === 0) continue;
      if (lacking === 0) {
        for (let word = 0; word < lostWords; word++) lost[word]! |= entries[at + rowWords + word]!;
        continue;
      }
      live[end++] = at;
      if (lacking >= URGENCY.length) continue;
      for (let word = 0; word < rowWords; word++) {
        for (let rest = entries[at + word]! & free[word]!; rest !== 0; rest &= rest - 1) {
          const position = 32 * word + lowestBit(rest);
          if (lacking > 1) urgency[position]! += URGENCY[lacking]!;
          else for (let t = 0; t < lostWords; t++) lostWith[position * lostWords + t]! |= entries[at + rowWords + t]!;
        }
      }
    }
    this.ownWork += (to - from) * (4 + stride) + 2 * (end - node.base) * stride;
    node.from = node.base;
    node.to = end;
    node.unseen = added;
  }

  private grow(length: number): void {
    const larger = new Int32Array(length);
    larger.set(this.live);
    this.live = larger;
  }

  private push(spent: number): Node {
    this.nodes[this.depth] ??= new Node(this.noGoods);
    const node = this.nodes[this.depth++]!;
    node.begun = this.work + spent;
    return node;
  }

  private branchOf({ size, free, tested }: Node): Branch {
    return { chosen: this.path.slice(0, size), free: this.noGoods.rowsOf(free), tested };
  }
}

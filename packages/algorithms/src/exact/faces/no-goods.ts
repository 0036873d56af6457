import type { Face } from "@quantile-io/geometry/internal";
import { addBit, type Bits, membersOf, wordsFor } from "./bits.js";
import type { Screen } from "./screen.js";

const MOST_WORDS = 1 << 19;

/**
 * What cuts have shown so far. A no-good is a set of candidates and a set of observations, none of which supports any
 * face that has all those candidates. It stays true at a smaller radius. The oldest give way to new ones.
 */
export class NoGoods {
  /** Word operations so far. */
  work = 0;
  readonly rowWords: number;
  readonly lostWords: number;
  readonly stride: number;
  readonly capacity: number;
  /** Each no-good is two bit sets: of positions among the screen's candidates, and of observations. */
  entries: Bits = new Int32Array(0);
  /** How many there have ever been. Number i is in slot `i % capacity`. */
  added = 0;
  private exported = 0;
  private readonly positions: Map<number, number>;

  constructor(
    readonly screen: Screen,
    most: number,
  ) {
    this.positions = new Map(screen.candidates.map((row, position) => [row, position]));
    this.rowWords = wordsFor(screen.candidates.length);
    this.lostWords = screen.outside.length;
    this.stride = this.rowWords + this.lostWords;
    this.capacity = Math.max(64, Math.min(most, Math.floor(MOST_WORDS / this.stride)));
  }

  isCandidate(row: number): boolean {
    return this.positions.has(row);
  }

  /** The candidates among some rows, as a bit set. */
  bitsOf(rows: Face): Bits {
    const bits = new Int32Array(this.rowWords);
    for (const row of rows) if (this.isCandidate(row)) addBit(bits, this.positions.get(row)!);
    return bits;
  }

  rowsOf(bits: Bits, offset = 0): number[] {
    return membersOf(bits, offset, this.rowWords).map((position) => this.screen.candidates[position]!);
  }

  add(blamed: Face, lost: Bits): void {
    if (!blamed.every((row) => this.isCandidate(row))) return;
    this.reserve(1);
    const at = (this.added++ % this.capacity) * this.stride;
    this.entries.set(this.bitsOf(blamed), at);
    this.entries.set(lost, at + this.rowWords);
  }

  /** Takes in what was learned on another screen of the same observations, at a radius no smaller. */
  inherit(other: NoGoods): void {
    const entries = other.export("all");
    for (let at = 0; at < entries.length; at += other.stride) {
      this.add(other.rowsOf(entries, at), entries.subarray(at + other.rowWords, at + other.stride));
    }
  }

  /** Takes in entries that `export` gave for the same screen. */
  import(entries: Bits): void {
    this.reserve(entries.length / this.stride);
    for (let from = 0; from < entries.length; ) {
      const at = (this.added % this.capacity) * this.stride;
      const part = entries.subarray(from, from + this.entries.length - at);
      this.entries.set(part, at);
      from += part.length;
      this.added += part.length / this.stride;
    }
    this.exported = this.added;
  }

  /** Every entry, or those found since the last import, oldest first. */
  export(which: "all" | "new"): Bits {
    const { added, capacity, stride } = this;
    const first = Math.max(which === "all" ? 0 : this.exported, added - capacity);
    const entries = new Int32Array((added - first) * stride);
    const head = this.entries.subarray((first % capacity) * stride).subarray(0, entries.length);
    entries.set(head);
    entries.set(this.entries.subarray(0, entries.length - head.length), head.length);
    return entries;
  }

  /** The observations known not to support a face. */
  lostBy(face: Face): Bits {
    const { entries, rowWords, lostWords, stride, screen } = this;
    const bits = this.bitsOf(face);
    const lost = screen.outside.slice();
    for (const position of membersOf(bits)) {
      for (let word = 0; word < lostWords; word++) lost[word]! |= screen.unreached[position]![word]!;
    }
    const end = Math.min(this.added, this.capacity) * stride;
    next: for (let at = 0; at < end; at += stride) {
      for (let word = 0; word < rowWords; word++) if (entries[at + word]! & ~bits[word]!) continue next;
      for (let word = 0; word < lostWords; word++) lost[word]! |= entries[at + rowWords + word]!;
      this.work += lostWords;
    }
    this.work += (2 * end) / stride + face.length * lostWords;
    return lost;
  }

  /** Room for more. Every round makes its own store, and most searches fill little of the capacity. */
  private reserve(more: number): void {
    const { added, capacity, stride } = this;
    if (Math.min(capacity, added + more) * stride <= this.entries.length) return;
    const larger = new Int32Array(Math.min(capacity, Math.max(256, 2 * (added + more))) * stride);
    larger.set(this.entries);
    this.entries = larger;
  }
}

import type { Face } from "@quantile-io/geometry/internal";
import { addBit, countWord, wordsFor } from "./bits.js";
import type { Screen } from "./screen.js";

const MOST_ENTRIES = 4096;
const MOST_WORDS = 1 << 19;

/**
 * What cuts have shown so far. A no-good is a set of candidates and a set of observations, none of which supports any
 * face that has all those candidates. It stays true at a smaller radius. The oldest entries give way to new ones.
 */
export class NoGoods {
  /** Word operations so far. */
  work = 0;
  private readonly positions = new Map<number, number>();
  private readonly rowWords: number;
  private readonly lostWords: number;
  private readonly stride: number;
  private readonly entries: Uint32Array;
  private readonly capacity: number;
  private added = 0;
  private exported = 0;
  private readonly lostWith: Uint32Array;

  constructor(private readonly screen: Screen) {
    for (const [position, row] of screen.candidates.entries()) this.positions.set(row, position);
    this.rowWords = wordsFor(screen.candidates.length);
    this.lostWords = screen.outside.length;
    this.stride = this.rowWords + this.lostWords;
    this.capacity = Math.max(64, Math.min(MOST_ENTRIES, Math.floor(MOST_WORDS / this.stride)));
    this.entries = new Uint32Array(this.capacity * this.stride);
    this.lostWith = new Uint32Array(screen.candidates.length * this.lostWords);
  }

  isCandidate(row: number): boolean {
    return this.positions.has(row);
  }

  /** The candidates among some rows, as a bit set. */
  private bitsOf(rows: Face): Uint32Array {
    const bits = new Uint32Array(this.rowWords);
    for (const row of rows) if (this.isCandidate(row)) addBit(bits, this.positions.get(row)!);
    return bits;
  }

  add(blamed: Face, lost: Uint32Array): void {
    if (!blamed.every((row) => this.isCandidate(row))) return;
    const at = (this.added++ % this.capacity) * this.stride;
    this.entries.set(this.bitsOf(blamed), at);
    this.entries.set(lost, at + this.rowWords);
  }

  /** Takes in entries that `export` gave for the same screen. */
  import(entries: Uint32Array): void {
    for (let at = 0; at < entries.length; at += this.stride) {
      this.entries.set(entries.subarray(at, at + this.stride), (this.added++ % this.capacity) * this.stride);
    }
    this.exported = this.added;
  }

  /** Every entry, or those found since the last import, oldest first. */
  export(which: "all" | "new"): Uint32Array {
    const first = Math.max(which === "all" ? 0 : this.exported, this.added - this.capacity);
    const entries = new Uint32Array((this.added - first) * this.stride);
    for (let entry = first; entry < this.added; entry++) {
      const at = (entry % this.capacity) * this.stride;
      entries.set(this.entries.subarray(at, at + this.stride), (entry - first) * this.stride);
    }
    return entries;
  }

  /** The observations known not to support a face. */
  lostBy(face: Face): Uint32Array {
    return this.scan(face, false);
  }

  /** For each row, how many observations are known not to support the face with that row added. */
  lossesAfter(face: Face, rows: Face): number[] {
    const { lostWith, lostWords, screen } = this;
    lostWith.fill(0);
    const lost = this.scan(face, true);
    this.work += 4 * rows.length * lostWords;
    return rows.map((row) => {
      const position = this.positions.get(row)!;
      const unreached = screen.unreached[position]!;
      let count = 0;
      for (let word = 0; word < lostWords; word++) {
        count += countWord(lost[word]! | unreached[word]! | lostWith[position * lostWords + word]!);
      }
      return count;
    });
  }

  /** With `nearMisses`, entries that need one more row go to that row's part of `lostWith`. */
  private scan(face: Face, nearMisses: boolean): Uint32Array {
    const { entries, rowWords, lostWords, stride, lostWith, screen } = this;
    const lost = screen.outside.slice();
    for (const row of face) {
      if (!this.isCandidate(row)) continue;
      const unreached = screen.unreached[this.positions.get(row)!]!;
      for (let word = 0; word < lostWords; word++) lost[word]! |= unreached[word]!;
    }
    const bits = this.bitsOf(face);
    const end = Math.min(this.added, this.capacity) * stride;
    let hits = face.length;
    next: for (let at = 0; at < end; at += stride) {
      let needed = -1;
      for (let word = 0; word < rowWords; word++) {
        const missing = entries[at + word]! & ~bits[word]!;
        if (missing === 0) continue;
        if (!nearMisses || needed >= 0 || (missing & (missing - 1)) !== 0) continue next;
        needed = 32 * word + 31 - Math.clz32(missing);
      }
      const target = needed < 0 ? lost : lostWith;
      const offset = needed < 0 ? 0 : needed * lostWords;
      for (let word = 0; word < lostWords; word++) target[offset + word]! |= entries[at + rowWords + word]!;
      hits++;
    }
    this.work += (3 * end) / stride + hits * lostWords;
    return lost;
  }
}

// Sparse Gaussian elimination of a rectangular matrix, which reveals its rank. A backend's basis cannot stand in: a
// degenerate one holds independent rows as basic, and only some backends have one.

import type { SparseVector } from "@quantile-io/core/internal";
import { tolerances } from "./tolerances.js";

/** A pivot is at least this share of its row's largest entry. */
const THRESHOLD = 0.25;
/** A row that has shrunk to this waits for all others, since its rounding error would spread to them. */
const FAINT = 1e-5;

/** One independent row, as `reduced` plus each multiplier times the `reduced` of an earlier step. */
export interface EchelonRow {
  readonly row: number;
  readonly column: number;
  readonly pivot: number;
  /** It has no entry in an earlier step's column. */
  readonly reduced: { readonly columns: ArrayLike<number>; readonly values: ArrayLike<number> };
  readonly earlier: readonly number[];
  readonly multipliers: readonly number[];
}

interface OpenRow {
  readonly row: number;
  readonly entries: Map<number, number>;
  readonly earlier: number[];
  readonly multipliers: number[];
  /** No entry is larger. */
  largest: number;
  done: boolean;
}

const NONE: readonly number[] = [];

/** The steps that bring some of the normals, which have length 1, to echelon form. Rows that depend on others get none. */
export function echelonOf(width: number, normals: readonly SparseVector[], rows: readonly number[]): EchelonRow[] {
  return new Elimination(width, normals, rows).run();
}

/** Markowitz's rule, simplified: a column that one row alone holds, or else the shortest row's rarest column. */
class Elimination {
  private readonly steps: EchelonRow[] = [];
  private readonly holders: (Set<OpenRow> | undefined)[];
  /** Both queues may hold stale items, which are skipped. */
  private readonly byLength: OpenRow[][] = [];
  private readonly loneColumns: number[] = [];
  private readonly faint: OpenRow[] = [];
  private shortest = 0;

  constructor(width: number, normals: readonly SparseVector[], rows: readonly number[]) {
    const { steps } = this;
    this.holders = new Array(width).fill(undefined);
    // Most rows of a large face are bounds, which need no elimination.
    const stepOf = new Int32Array(width).fill(-1);
    for (const row of rows) {
      const reduced = normals[row]!;
      const column = reduced.columns[0]!;
      if (reduced.columns.length !== 1 || stepOf[column]! >= 0) continue;
      stepOf[column] = steps.length;
      steps.push({ row, column, pivot: reduced.values[0]!, reduced, earlier: NONE, multipliers: NONE });
    }
    for (const row of rows) {
      const { columns, values } = normals[row]!;
      if (columns.length <= 1) continue;
      const open: OpenRow = { row, entries: new Map(), earlier: [], multipliers: [], largest: 0, done: false };
      for (const [t, column] of columns.entries()) {
        const step = stepOf[column]!;
        if (step < 0) this.set(open, column, values[t]!);
        else {
          open.earlier.push(step);
          open.multipliers.push(values[t]! / steps[step]!.pivot);
        }
      }
      this.enqueue(open);
    }
    for (let column = 0; column < width; column++) if (this.holders[column]?.size === 1) this.loneColumns.push(column);
  }

  run(): EchelonRow[] {
    for (;;) {
      while (this.loneColumns.length > 0) {
        const column = this.loneColumns.pop()!;
        const [open, other] = this.holders[column]!;
        const size = open && !other ? Math.abs(open.entries.get(column)!) : 0;
        if (size > FAINT && size >= THRESHOLD * open!.largest) this.pivotOn(open!, column);
      }
      const shortest = this.shortestRow();
      const open = shortest ?? this.faint.pop();
      if (!open) return this.steps;
      if (open.done) continue;
      open.largest = 0;
      for (const value of open.entries.values()) open.largest = Math.max(open.largest, Math.abs(value));
      if (open.largest <= tolerances.noise) this.retire(open);
      else if (shortest && open.largest < FAINT) this.faint.push(open);
      else this.pivotOn(open, this.rarestColumn(open));
    }
  }

  private shortestRow(): OpenRow | undefined {
    for (const { byLength } = this; this.shortest < byLength.length; this.shortest++) {
      for (const waiting = byLength[this.shortest]; waiting?.length; ) {
        const open = waiting.pop()!;
        if (!open.done && open.entries.size === this.shortest) return open;
      }
    }
    return undefined;
  }

  private rarestColumn({ entries, largest }: OpenRow): number {
    let [best, least] = [-1, Infinity];
    for (const [column, value] of entries) {
      // Among equally rare columns the larger entry wins.
      const price = this.holders[column]!.size - Math.abs(value) / largest;
      if (Math.abs(value) >= THRESHOLD * largest && price < least) [best, least] = [column, price];
    }
    return best;
  }

  private pivotOn(open: OpenRow, column: number): void {
    const { row, entries, earlier, multipliers } = open;
    const pivot = entries.get(column)!;
    const [columns, values] = [[...entries.keys()], [...entries.values()]];
    this.retire(open);
    for (const other of this.holders[column]!) {
      const multiplier = other.entries.get(column)! / pivot;
      other.earlier.push(this.steps.length);
      other.multipliers.push(multiplier);
      for (let t = 0; t < columns.length; t++) {
        const change = multiplier * values[t]!;
        const value = (other.entries.get(columns[t]!) ?? 0) - change;
        if (Math.abs(value) > tolerances.rank * Math.abs(change)) this.set(other, columns[t]!, value);
        else if (other.entries.delete(columns[t]!)) this.release(other, columns[t]!);
      }
      this.enqueue(other);
    }
    this.steps.push({ row, column, pivot, reduced: { columns, values }, earlier, multipliers });
  }

  private set(open: OpenRow, column: number, value: number): void {
    const { size } = open.entries;
    open.largest = Math.max(open.largest, Math.abs(value));
    if (open.entries.set(column, value).size === size) return;
    this.holders[column] ??= new Set();
    this.holders[column].add(open);
  }

  private release(open: OpenRow, column: number): void {
    const holders = this.holders[column]!;
    holders.delete(open);
    if (holders.size === 1) this.loneColumns.push(column);
  }

  private retire(open: OpenRow): void {
    open.done = true;
    for (const column of open.entries.keys()) this.release(open, column);
    open.entries.clear();
  }

  private enqueue(open: OpenRow): void {
    const { size } = open.entries;
    while (this.byLength.length <= size) this.byLength.push([]);
    this.byLength[size]!.push(open);
    this.shortest = Math.min(this.shortest, size);
  }
}

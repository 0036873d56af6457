import { dot, inner, type SparseVector } from "@quantile-io/core/internal";
import { tolerances } from "../linear/tolerances.js";
import type { Region } from "./region.js";

/** A position that holds no row. Its edge is a direction along which every held row stays tight. */
export const LOOSE = -1;

/**
 * Independent tight rows of a region, one at each position, with the edge that loosens each and keeps the others.
 * It moves between the regions of one family by exchanging only the rows that differ, and skips zeros throughout, so
 * on a network an exchange costs little more than one pass over the variables.
 */
export class Basis {
  readonly width: number;
  /** The row at each position. */
  readonly rows: Int32Array;
  /** Where the held rows are tight. */
  readonly point: Float64Array;
  /** The cost's rate of change along each edge, which is also the weight of each row in the cost. */
  readonly weights: Float64Array;
  /** The last probed row's rate of change along each edge. */
  private readonly rates: Float64Array;
  private readonly positions: Int32Array;
  private readonly edges: Float64Array[];
  private readonly cost: Float64Array;
  private readonly support: Int32Array;
  private exchanges = 0;

  constructor(public region: Region) {
    const { width } = region;
    this.width = width;
    this.rows = new Int32Array(width);
    this.support = new Int32Array(width);
    this.positions = new Int32Array(region.normals.length);
    this.point = new Float64Array(width);
    this.weights = new Float64Array(width);
    this.rates = new Float64Array(width);
    this.cost = new Float64Array(width);
    const block = new Float64Array(width * width);
    this.edges = Array.from({ length: width }, (_, position) =>
      block.subarray(position * width, (position + 1) * width),
    );
    this.clear();
    this.holdEqualities();
    this.tighten();
  }

  /** Valid until the next exchange. */
  edge(position: number): Float64Array {
    return this.edges[position]!;
  }

  /** Whether the row at this position may be loosened. */
  protected isOpen(position: number): boolean {
    return this.rows[position]! < this.region.inequalities;
  }

  /** Takes the first `width` entries, scaled to length 1. */
  setCost(cost: Float64Array): void {
    const { width } = this;
    const length = Math.sqrt(inner(cost, cost, width)) || 1;
    for (let j = 0; j < width; j++) this.cost[j] = cost[j]! / length;
    for (let position = 0; position < width; position++) this.weights[position] = inner(this.cost, this.edge(position));
  }

  /** Enters a region of the same family, holding the `wanted` rows where given. The point may break other rows. */
  moveTo(region: Region, wanted?: Int32Array): void {
    const { rows, width } = this;
    const before = this.region.normals;
    this.region = region;
    // Rounding errors add up over exchanges, so now and then the edges are worked out afresh.
    const stale = this.exchanges > 100 + 20 * width;
    const kept = wanted ?? (stale ? rows.slice() : undefined);
    if (stale) this.clear();
    for (let position = 0; position < width; position++) {
      const row = rows[position]!;
      if (row === LOOSE || (region.normals[row] === before[row] && region.limits[row]! > -Infinity)) continue;
      this.positions[row] = rows[position] = LOOSE;
    }
    if (stale || region.normals !== before) this.holdEqualities();
    if (kept) this.hold(kept);
    this.tighten();
  }

  /** Fills `rates` for a row. */
  protected probe(normal: SparseVector): void {
    for (let position = 0; position < this.width; position++) this.rates[position] = dot(normal, this.edges[position]!);
  }

  /** Puts the row that was probed last at a position. The point stays where it is. */
  protected exchange(position: number, row: number): void {
    const { width, rates, weights, support, rows, edges } = this;
    const lead = edges[position]!;
    const pivot = rates[position]!;
    let count = 0;
    for (let j = 0; j < width; j++) {
      if (lead[j] === 0) continue;
      lead[j]! /= pivot;
      support[count++] = j;
    }
    weights[position]! /= pivot;
    for (let other = 0; other < width; other++) {
      const rate = rates[other]!;
      if (rate === 0 || other === position) continue;
      const edge = edges[other]!;
      for (let t = 0; t < count; t++) {
        const j = support[t]!;
        const value = edge[j]! - rate * lead[j]!;
        edge[j] = Math.abs(value) < 1e-13 ? 0 : value;
      }
      weights[other]! -= rate * weights[position]!;
    }
    if (rows[position] !== LOOSE) this.positions[rows[position]!] = LOOSE;
    rows[position] = row;
    this.positions[row] = position;
    this.exchanges++;
  }

  protected advance(position: number, step: number): void {
    const edge = this.edges[position]!;
    for (let j = 0; j < this.width; j++) this.point[j]! += step * edge[j]!;
  }

  /** The position at which the probed row changes fastest, among the allowed ones; -1 where it depends on the rest. */
  private steepest(isAllowed: (position: number) => boolean): number {
    let found = -1;
    let fastest: number = tolerances.rank;
    for (let position = 0; position < this.width; position++) {
      const rate = Math.abs(this.rates[position]!);
      if (rate > fastest && isAllowed(position)) [found, fastest] = [position, rate];
    }
    return found;
  }

  private clear(): void {
    this.rows.fill(LOOSE);
    this.positions.fill(LOOSE);
    this.weights.set(this.cost);
    this.point.fill(0);
    this.edges.forEach((edge, position) => {
      edge.fill(0)[position] = 1;
    });
    this.exchanges = 0;
  }

  private holdEqualities(): void {
    const { inequalities, normals } = this.region;
    for (let row = inequalities; row < normals.length; row++) this.admit(row, (position) => this.isOpen(position));
  }

  private hold(wanted: Int32Array): void {
    const { inequalities, limits } = this.region;
    const isWanted = new Uint8Array(inequalities);
    const rows = wanted.filter((row) => row !== LOOSE && row < inequalities && limits[row]! > -Infinity);
    for (const row of rows) isWanted[row] = 1;
    const isSpare = (position: number): boolean => this.isOpen(position) && !isWanted[this.rows[position]!];
    for (const row of rows) this.admit(row, isSpare);
  }

  private admit(row: number, isSpare: (position: number) => boolean): void {
    if (this.positions[row] !== LOOSE) return;
    this.probe(this.region.normals[row]!);
    const position = this.steepest(isSpare);
    if (position >= 0) this.exchange(position, row);
  }

  private tighten(): void {
    const { normals, limits } = this.region;
    for (let position = 0; position < this.width; position++) {
      const row = this.rows[position]!;
      const gap = row === LOOSE ? 0 : limits[row]! - dot(normals[row]!, this.point);
      if (Math.abs(gap) > 1e-13) this.advance(position, gap);
    }
  }
}

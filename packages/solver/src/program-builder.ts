import type { Program, Row } from "./program.js";

/** A column and its coefficient. */
export type Term = readonly [column: number, value: number];

/** Collects a program's columns and rows. */
export class ProgramBuilder implements Program {
  readonly cost: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly rows: Row[] = [];
  readonly integers: number[] = [];

  column(lower: number, upper: number, cost = 0): number {
    this.lower.push(lower);
    this.upper.push(upper);
    return this.cost.push(cost) - 1;
  }

  integer(lower: number, upper: number, cost = 0): number {
    this.integers.push(this.cost.length);
    return this.column(lower, upper, cost);
  }

  binary(cost = 0): number {
    return this.integer(0, 1, cost);
  }

  between(lower: number, terms: readonly Term[], upper: number): void {
    this.rows.push({ columns: terms.map(([column]) => column), values: terms.map(([, value]) => value), lower, upper });
  }

  atMost(terms: readonly Term[], upper: number): void {
    this.between(-Infinity, terms, upper);
  }

  atLeast(terms: readonly Term[], lower: number): void {
    this.between(lower, terms, Infinity);
  }
}

/** The columns, each with the same coefficient. */
export const sumOf = (columns: Iterable<number>, value = 1): Term[] => Array.from(columns, (column) => [column, value]);

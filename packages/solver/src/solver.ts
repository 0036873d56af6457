import type { Edge, Program, Solution } from "./program.js";

export interface SolveOptions {
  /** In seconds. Default: none. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
  /** A feasible point of a program with integers, which a solver may start from. */
  readonly start?: ArrayLike<number>;
}

/** A linear program that stays loaded, so that each solve starts from the last one's basis. */
export interface WarmProgram {
  setCost(cost: ArrayLike<number>): void;
  /** Replaces the limits of every column. */
  setColumnLimits(lower: ArrayLike<number>, upper: ArrayLike<number>): void;
  /** Replaces the limits of every row. */
  setRowLimits(lower: ArrayLike<number>, upper: ArrayLike<number>): void;
  solve(options?: SolveOptions): Solution | Promise<Solution>;
  /**
   * Offered by solvers that keep a simplex basis. After an optimal solve: for each nonbasic column or row, the direction
   * in which it leaves its limit while the others keep theirs. At a degenerate vertex some allow no step.
   */
  edges?(): readonly Edge[];
  dispose(): void;
}

/** What an adapter provides. It may throw a `SolverError`; qio verifies whatever it returns. */
export interface Solver {
  readonly name: string;
  /** Whether it honours `Program.integers`. */
  readonly integers: boolean;
  /** The widest ratio between coefficients with which its search over integers can be trusted. Default 1e4. */
  readonly integerRange?: number;
  solve(program: Program, options?: SolveOptions): Promise<Solution>;
  /** Offered by solvers that can start warm. */
  load?(program: Program): WarmProgram;
  /** Releases threads and memory. A solver never keeps a process alive, so calling it is optional. */
  dispose?(): void | Promise<void>;
}

import { type Origin, quote } from "../file/origin.js";

/** A variable's value in a solver's solution file, as it stands there. */
export interface Entry {
  /** Absent where the format gives the variables by position. */
  readonly name?: string;
  /** What the solver's own model file calls the variable if it cannot spell the name. */
  readonly alias?: string;
  readonly value: unknown;
  readonly line: number;
  /** Which decision it is of, counted from 1, where the file holds several. */
  readonly run?: number;
}

/** What a solution file says. */
export interface Solution {
  readonly entries: readonly Entry[];
  /** Why the solver ended, where that was short of an optimum. */
  readonly stoppedBy?: string | undefined;
  readonly objective?: number | undefined;
  /** The value of each row, in the solver's order. */
  readonly activities?: readonly number[];
  /** Whether it is a start for a search, which leaves what it does not list to the solver. */
  readonly isStart?: boolean;
  /** Whether it shows only the families of variables that were asked for. */
  readonly isSelection?: boolean;
}

export type Parser = (text: string, origin: Origin) => Solution;

export function noSolution(status: string, origin: Origin): Error {
  return origin.error(`the solver found no decision here, and reports ${quote(status)}; leave this file out`, 1);
}

export function cutShort(line: number, origin: Origin): Error {
  return origin.error("the solution is cut short; write it again", line);
}

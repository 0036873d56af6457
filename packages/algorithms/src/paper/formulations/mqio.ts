import { InputError } from "@quantile-io/core";
import { type Face, slackAt } from "@quantile-io/geometry/internal";
import { ProgramBuilder, sumOf, type Term } from "@quantile-io/solver/internal";
import type { Problem } from "../../problem/problem.js";
import { addStep, type BoundedStep } from "./step.js";

/** What it is worth to make each inequality tight, by row. Rows that are not listed stay free. */
export type RowWeights = ReadonlyMap<number, number>;

/** Forbids making `all` of these rows tight, `unless` one of those is tight too. */
export interface Exclusion {
  readonly all: Face;
  readonly unless?: Face;
}

/** The column of each inequality's binary, by row. */
export type Switches = ReadonlyMap<number, number>;

/** Beyond this many coefficients, a program takes longer to load than any backend can be kept to its time limit. */
const MOST_ENTRIES = 10_000_000;

export const equalWeights = (rows: Face): RowWeights => new Map(rows.map((row) => [row, 1]));

/**
 * MQIO. With v_i for a tight inequality and u_k for a chosen observation:
 *
 *     maximise Σ w_i v_i   subject to   Σ u_k >= quorum,   0 <= slack_ik <= M_ik (1 - v_i) + R_ik (1 - u_k)
 *
 * With one observation it is the subproblem that gives a row of D-bar.
 */
export function mqioProgram(
  problem: Problem,
  steps: readonly BoundedStep[],
  quorum: number,
  weights: RowWeights,
): { program: ProgramBuilder; tight: Switches } {
  checkProgramSize(problem, steps);
  const program = new ProgramBuilder();
  const tight = new Map(Array.from(weights, ([row, weight]) => [row, program.binary(-weight)]));
  const chosen = steps.length > quorum ? steps.map(() => program.binary()) : [];
  if (chosen.length > 0) program.atLeast(sumOf(chosen), quorum);
  steps.forEach((step, t) => {
    addTightRows(program, problem, step, tight, chosen[t]);
  });
  return { program, tight };
}

/** Adds a step that makes the switched rows tight, if its observation is `chosen` or has no such binary. */
export function addTightRows(
  program: ProgramBuilder,
  problem: Problem,
  step: BoundedStep,
  tight: Switches,
  chosen?: number,
): void {
  const change = addStep(program, problem, step);
  for (const [row, v] of tight) {
    const gap = step.gaps.get(row);
    if (!gap) {
      program.atMost(sumOf(chosen === undefined ? [v] : [v, chosen]), chosen === undefined ? 0 : 1);
      continue;
    }
    const terms: Term[] = [...change(row), [v, gap.widest]];
    const room = gap.widest - slackAt(problem.regions[step.k]!, row, step.start);
    if (chosen === undefined) program.atMost(terms, room);
    else program.atMost([...terms, [chosen, gap.atRest]], room + gap.atRest);
  }
}

export function addExclusion(program: ProgramBuilder, tight: Switches, { all, unless = [] }: Exclusion): void {
  if (!all.every((row) => tight.has(row))) return;
  const columns = (rows: Face): number[] => rows.flatMap((row) => tight.get(row) ?? []);
  program.atMost([...sumOf(columns(all)), ...sumOf(columns(unless), -1)], all.length - 1);
}

/** The rows that a solution makes tight. */
export function switchedOn(tight: Switches, x: Float64Array): number[] {
  return [...tight.keys()].filter((row) => x[tight.get(row)!]! > 0.5);
}

export function checkProgramSize({ reference }: Problem, steps: readonly BoundedStep[]): void {
  let entries = 0;
  for (const { gaps } of steps) {
    entries += reference.width;
    for (const row of gaps.keys()) entries += 2 * reference.normals[row]!.columns.length + 2;
  }
  if (entries <= MOST_ENTRIES) return;
  throw new InputError(
    `the program for these rows would have over ${MOST_ENTRIES.toLocaleString("en")} coefficients; use fewer rows, or fit with \`method: search\``,
    { input: "observations" },
  );
}

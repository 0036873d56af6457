import { applyLimits, type LearnerState, type Observation, type Range, type Side } from "@quantile-io/core";
import { attempt, withOvertime } from "../paper/attempt.js";
import { candidatesOf } from "../paper/candidates.js";
import { boundedSteps } from "../paper/formulations/step.js";
import { DEPTH } from "../paper/formulations/switched-cone.js";
import { costRows } from "../paper/mip.js";
import { mostTight } from "../paper/most-tight.js";
import { prepare } from "../problem/prepare.js";
import { withRegions } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { type BatchRow, sideKey } from "./patterns.js";
import { fitOptionsOf, type LearnOptions } from "./state.js";

/** MQIO on one batch, where the rows of the current cone weigh double: the paper's 1 + v. */
export async function batchRow(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<BatchRow> {
  const run = await prepare(state.model, observations, { ...fitOptionsOf(state, options), tau: state.tau! });
  const { problem, clock, settings } = run;
  const cone = new Set(state.tight.map(sideKey));
  const forced = forcedSides(run);
  let row: BatchRow = { forced };

  await attempt(run, (settings.tau as number) / problem.frame.unit, async (search) => {
    const candidates = await candidatesOf(run, search);
    const weights = new Map(candidates.map((at) => [at, cone.has(sideKey(problem.sides[at]!)) ? 2 : 1]));
    const steps = await boundedSteps(search, withRegions(search.problem), candidates, clock);
    const extend = state.costLimits && !problem.matricesVary ? costRows(run, DEPTH) : undefined;
    const answer = steps && (await mostTight(search, { steps, quorum: problem.quorum, weights, extend, clock }));
    if (!answer?.finished) run.warnings.push("It ran out of time, so its best face so far counts; see `timeLimit`.");
    const face = answer?.face.length ? answer.face : search.incumbent.best?.face;
    const offer = face && (await search.offer(face, withOvertime(clock)));
    if (offer?.fits !== "yes") return;
    const tight = [...offer.closed.map((at) => problem.sides[at]!), ...forced];
    const first = offer.supporters!.reduce((a, b) => Math.min(a, b));
    row = { forced, pattern: { tight, count: 1, example: run.observations[first]! } };
  });
  if (run.failure) throw run.failure;
  if (!options.signal?.aborted) for (const warning of run.warnings) options.onWarning?.(warning);
  return row;
}

/** The sides that this batch's limits turn into equalities. They are tight here, and may be free in other batches. */
function forcedSides({ model, problem, observations }: Run): Side[] {
  const limited = applyLimits(model, observations[problem.regions.indexOf(problem.reference)]!.limits);
  const isEquality = ({ lower, upper }: Range): boolean => lower !== null && lower === upper;
  const equalIn = ({ variables, constraints }: typeof model): Set<string> =>
    new Set([
      ...constraints.filter(isEquality).map(({ name }) => `row ${name}`),
      ...variables.filter(isEquality).map(({ name }) => `bound ${name}`),
    ]);
  const [stated, here] = [equalIn(model), equalIn(limited)];
  return problem.sides.slice(problem.reference.inequalities).flatMap((side): Side[] => {
    const key = `${side.kind} ${side.name}`;
    if (!here.has(key)) return [side];
    return stated.has(key) ? [] : [side, { ...side, side: "upper" }];
  });
}

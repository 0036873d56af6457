import { sumOf } from "@quantile-io/solver/internal";
import { withRegions } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";
import { attempt, withOvertime } from "./attempt.js";
import { candidatesOf } from "./candidates.js";
import { type Exclusion, equalWeights } from "./formulations/mqio.js";
import { boundedSteps } from "./formulations/step.js";
import { addCone, DEPTH } from "./formulations/switched-cone.js";
import { type MqioInstance, mostTight } from "./most-tight.js";

/**
 * MQIO as one program over all observations, after Algorithm 1.
 *
 * With cost limits it is solved twice: first for a cost well inside the cone, which finds faces, and then for any
 * cost of the closed cone, which bounds them. A face that turns out to have no allowed cost is cut off.
 */
export function mip(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (search) => {
    const { problem, clock } = run;
    const { maxTight, costLimits } = run.settings;
    if (maxTight !== undefined) search.prove(maxTight);
    const candidates = await candidatesOf(run, search);
    const steps = search.incumbent.proved
      ? undefined
      : await boundedSteps(search, withRegions(search.problem), candidates, clock);
    if (!steps) return;

    const exclusions: Exclusion[] = [];
    const instance = { steps, quorum: problem.quorum, weights: equalWeights(candidates), exclusions, maxTight, clock };
    const limited = costLimits.length > 0 && !problem.matricesVary;
    for (const depth of limited ? [DEPTH, 0] : [0]) {
      while (!search.incumbent.proved && !clock.stopped) {
        const { face, bound } = await mostTight(search, {
          ...instance,
          extend: limited ? costRows(run, depth) : undefined,
        });
        if (depth === 0) search.prove(bound);
        if (face.length <= search.incumbent.value) break;
        const { fits, closed } = await search.offer(face, withOvertime(run.clock));
        if (fits === "yes") break;
        exclusions.push({ all: face, unless: candidates.filter((row) => !closed.includes(row)) });
      }
    }
  });
}

export function costRows({ problem: { reference }, costs }: Run, depth: number): MqioInstance["extend"] {
  return (program, tight) => {
    const cost = Array.from({ length: reference.width }, () => program.column(-Infinity, Infinity));
    // Weights that add up to 1 or more keep out the zero cost, and mere combinations of the equalities.
    program.atLeast(sumOf(addCone(program, reference, tight, cost, { depth })), 1);
    costs.constrain(program, cost, depth);
  };
}

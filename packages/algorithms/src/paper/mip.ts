import { sumOf } from "@quantile-io/solver/internal";
import type { Outcome, Run } from "../problem/run.js";
import { candidatesOf } from "./candidates.js";
import { type Exclusion, equalWeights } from "./formulations/mqio.js";
import { boundedSteps } from "./formulations/step.js";
import { addCone, DEPTH } from "./formulations/switched-cone.js";
import { mostTight, type Question } from "./most-tight.js";
import { attempt } from "./standing.js";

/**
 * MQIO as one program over all observations, after Algorithm 1.
 *
 * With cost limits it is solved twice: first for a cost well inside the cone, which finds faces, and then for any
 * cost of the closed cone, which bounds them. A face that turns out to have no allowed cost is cut off.
 */
export function mip(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (standing) => {
    const { support } = standing;
    const { problem, clock } = run;
    const { maxTight, costLimits } = run.settings;
    if (maxTight !== undefined) standing.prove(maxTight);
    const candidates = await candidatesOf(standing);
    const steps = standing.settled ? undefined : await boundedSteps(support, support.everyone, candidates, clock);
    if (!steps) return;

    const exclusions: Exclusion[] = [];
    const question = { steps, quorum: problem.quorum, weights: equalWeights(candidates), exclusions, maxTight, clock };
    const limited = costLimits.length > 0 && !standing.matricesVary;
    for (const depth of limited ? [DEPTH, 0] : [0]) {
      while (!standing.settled && !clock.stopped) {
        const { face, bound } = await mostTight(support, {
          ...question,
          extend: limited ? costRows(run, depth) : undefined,
        });
        if (depth === 0) standing.prove(bound);
        if (face.length <= standing.best.length) break;
        const { fits, closed = face } = await standing.offer(face);
        if (fits) break;
        exclusions.push({ all: face, unless: candidates.filter((row) => !closed.includes(row)) });
      }
    }
  });
}

function costRows({ problem: { reference }, costs }: Run, depth: number): Question["extend"] {
  return (program, tight) => {
    const cost = Array.from({ length: reference.width }, () => program.column(-Infinity, Infinity));
    // Weights that add up to 1 or more keep out the zero cost, and mere combinations of the equalities.
    program.atLeast(sumOf(addCone(program, reference, tight, cost, { depth })), 1);
    costs.constrain(program, cost, depth);
  };
}

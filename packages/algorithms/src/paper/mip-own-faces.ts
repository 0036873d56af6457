import { select } from "@quantile-io/core/internal";
import type { FaceCone } from "@quantile-io/geometry/internal";
import { ProgramBuilder, solveVerified, sumOf } from "@quantile-io/solver/internal";
import type { FaceSearch } from "../exact/faces/face-search.js";
import { withRegions } from "../problem/problem.js";
import type { Outcome, Run } from "../problem/run.js";
import { attempt, withOvertime } from "./attempt.js";
import { addTightRows, checkProgramSize, equalWeights, type Switches, switchedOn } from "./formulations/mqio.js";
import { type BoundedStep, boundedSteps } from "./formulations/step.js";
import { addCone, DEPTH } from "./formulations/switched-cone.js";
import { mostTight } from "./most-tight.js";

/** One observation's binaries. */
interface Choice {
  readonly k: number;
  readonly chosen: number;
  readonly tight: Switches;
}

/**
 * MQIO with a tight set v^k for each observation, and one cost strictly inside the cone of each chosen one. It asks
 * that each of those has `least` tight rows, from the proved bound downwards.
 */
export function mipOwnFaces(run: Run, radius: number): Promise<Outcome> {
  return attempt(run, radius, async (search) => {
    const { problem, clock, solver } = run;
    const rows = [...Array(problem.reference.inequalities).keys()];
    const steps = await boundedSteps(search, withRegions(search.problem), rows, clock);
    if (!steps) return;
    const most = await mostTightForEach(run, search, steps);
    const ceiling = select(most.slice(), most.length - problem.quorum);
    search.prove(ceiling);

    for (let least = ceiling; least > 0 && !clock.stopped; least--) {
      const able = steps.filter(({ k }) => most[k]! >= least);
      const { program, choices } = ownFacesProgram(run, able, least);
      const cost = await run.withShare(least > 1 ? 0.6 : 1, async () => {
        while (!run.clock.stopped) {
          const answer = await solveVerified(solver, program, run.clock.solveOptions);
          const x = "x" in answer ? answer.x : undefined;
          if (!x) break;
          const taken = choices.filter(({ chosen }) => x[chosen]! > 0.5);
          const found = await sharedCost(run, search, taken, x);
          if (found) return found;
          const on = taken.flatMap(({ tight }) => [...tight.values()].filter((v) => x[v]! > 0.5));
          program.atMost(sumOf(on), on.length - 1);
          await clock.breathe();
        }
        return undefined;
      });
      if (!cost) continue;
      run.report({ best: least });
      // Whether the bound is reached depends on every inlier of this cost, which only verification knows.
      return { cost, proved: false };
    }
    return undefined;
  });
}

/** The most rows that each observation can make tight on its own. */
async function mostTightForEach(run: Run, search: FaceSearch, steps: readonly BoundedStep[]): Promise<Float64Array> {
  const most = new Float64Array(run.problem.regions.length);
  await run.withShare(0.3, async () => {
    for (const step of steps) {
      const instance = { steps: [step], quorum: 1, weights: equalWeights([...step.gaps.keys()]), clock: run.clock };
      const bound = run.clock.stopped ? step.gaps.size : (await mostTight(search, instance)).bound;
      await run.clock.breathe();
      most[step.k] = Math.min(bound, run.settings.maxTight ?? Infinity);
    }
  });
  return most;
}

function ownFacesProgram(
  { problem, settings, costs }: Run,
  steps: readonly BoundedStep[],
  least: number,
): { program: ProgramBuilder; choices: Choice[] } {
  checkProgramSize(problem, steps);
  const program = new ProgramBuilder();
  const cost = Array.from({ length: problem.reference.width }, () => program.column(-1, 1));
  costs.constrain(program, cost, DEPTH);
  const choices = steps.map((step): Choice => {
    const chosen = program.binary();
    const tight = new Map(Array.from(step.gaps.keys(), (row) => [row, program.binary()]));
    addTightRows(program, problem, step, tight);
    addCone(program, problem.regions[step.k]!, tight, cost, { depth: DEPTH, chosen });
    program.atLeast([...sumOf(tight.values()), [chosen, -least]], 0);
    program.atMost([...sumOf(tight.values()), [chosen, -Math.min(tight.size, settings.maxTight ?? Infinity)]], 0);
    return { k: step.k, chosen, tight };
  });
  program.atLeast(sumOf(choices.map(({ chosen }) => chosen)), problem.quorum);
  return { program, choices };
}

/** A central cost for the chosen observations' faces, if the oracle confirms a quorum of them and they share one. */
async function sharedCost(
  run: Run,
  { support, oracle }: FaceSearch,
  taken: readonly Choice[],
  x: Float64Array,
): Promise<Float64Array | null> {
  const clock = withOvertime(run.clock);
  const cones: FaceCone[] = [];
  for (const { k, tight } of taken) {
    const [region, face] = [run.problem.regions[k]!, switchedOn(tight, x)];
    const { answer } = await support.count(face, clock, { among: [k], quorum: 1 });
    const closed = answer === "yes" ? await oracle.setFace(face).closure(region) : null;
    if (closed) cones.push({ region, face: closed });
  }
  return cones.length < run.problem.quorum ? null : run.costs.centre(cones);
}

// Time, for the face methods. A search for each fold would take too long, so the rule is chosen with a quick stand-in:
// the vertex near the rows' weighted median. The search itself then weighs the rows by that rule.
import { InputError, type Recency } from "@quantile-io/core";
import { weightedMedianPoint } from "@quantile-io/core/internal";
import {
  type DistanceOracle,
  distanceBetween,
  type Face,
  fromFrame,
  Hull,
  roundToVertex,
} from "@quantile-io/geometry/internal";
import { followTime } from "../../problem/follow-time.js";
import { buildProblem, pointOf } from "../../problem/problem.js";
import type { Run } from "../../problem/run.js";

/** Of the time that is left, what may go on choosing the rule. */
const SHARE = 0.3;

/** Refuses weights that the run's method would ignore. It may give the run another frame. */
export async function weighRows(run: Run): Promise<void> {
  const { method, halfLife = "auto", weightColumn } = run.settings;
  const remedy = "use `method: search`, the default";
  if (method !== "search" && (run.problem.votes || typeof halfLife === "number")) {
    const option = run.problem.votes ? (weightColumn ? "`weightColumn`" : "the rows' weights") : "`halfLife`";
    throw new InputError(`the ${method} method cannot weigh rows; leave out ${option}, or ${remedy}`);
  }
  if (!run.recency || halfLife === "none") return;
  if (method !== "search") {
    run.warnings.push(`The ${method} method cannot weigh rows, so old ones count in full. To follow time, ${remedy}.`);
  } else if (run.problem.varies && halfLife === "auto") {
    run.warnings.push(
      "With `faces: shared` no half-life is chosen, so old rows count in full. Give one in `halfLife`.",
    );
  } else await run.withOracle((oracle) => followMedian(run, oracle));

  const { model, observations, settings, solver, clock, counts } = run;
  // The search starts from the frame's origin, which is the median of the rows that count.
  if (run.recency.since !== undefined || run.recency.halfLife !== undefined)
    run.reframe(await buildProblem(model, observations, { ...settings, solver, clock, counts }));
}

async function followMedian(run: Run, oracle: DistanceOracle): Promise<void> {
  const { problem, costs, settings } = run;
  const { reference: region, points, norm, frame } = problem;
  const clock = run.clock.share(SHARE);
  const vertexOf = async (counts: Float64Array): Promise<{ face?: Face; point: Float64Array }> => {
    const median = weightedMedianPoint(points, region.width, counts);
    if (Hull.isSparse(region)) return { point: median };
    const face = await roundToVertex(region, median, oracle, clock);
    const { point } = await oracle.setFace(face).measure(region, median, clock);
    return point ? { face, point } : { point: median };
  };
  const earlier = async (counts: Float64Array): Promise<Recency["earlier"]> => {
    const { face, point } = await vertexOf(counts);
    const closed = face && (await oracle.setFace(face).closure());
    const cost = closed && (await costs.centre([{ region, face: closed }]));
    return cost ? { cost: costs.named(cost, settings.costNorm), decision: fromFrame(frame, point) } : undefined;
  };
  await followTime<Float64Array>(
    run,
    {
      name: "the vertex near the median",
      async forecast({ counts, heldOut }) {
        const { point } = await vertexOf(counts);
        return heldOut.map(() => point);
      },
    },
    { clock, earlier, errorOf: (k, point) => roughly(distanceBetween(pointOf(problem, k), point, norm)) },
  );
}

/** One vertex, reached in two ways, must have one error. */
const roughly = (distance: number): number => Math.round(distance * 1e6) / 1e6;

// Trusts nothing that the learner found: each observation is solved again, and measured against its cost's optima.

import { SolverError } from "@quantile-io/core";
import { type Clock, denseOf, inner, sparseOf } from "@quantile-io/core/internal";
import {
  type DistanceOracle,
  distanceBetween,
  type Face,
  type Instance,
  optimumOf,
  type Region,
  slackAt,
  tolerances,
} from "@quantile-io/geometry/internal";
import type { Noise } from "@quantile-io/learner/internal";
import type { Backend } from "../forward/backend.js";
import type { Dataset, Example } from "../forward/dataset.js";
import type { Answer } from "../forward/forward-job.js";
import { isFeasible } from "../forward/neighbours.js";
import { pointOf } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { KnownVertices } from "./known-vertices.js";

/** How one observation lies to the optima of its cost. */
export interface Measured {
  readonly status: Answer["status"];
  /** In the frame. Infinity without an optimum. */
  readonly distance: number;
  readonly deviation: number;
  /** The optimal face, closed, and its rank beyond the equalities. Only a fixed cost on a linear program has them. */
  readonly face?: Face | undefined;
  readonly size?: number | undefined;
}

/** Rows are solved so many numbers at a time, which bounds the memory. */
const CHUNK_ENTRIES = 1e6;
/** Each chunk is up to twice the last, and gains from the vertices found in those before. */
const FIRST_CHUNK = 200;

/** Measures observations against the optima of weights. */
export class Optima {
  constructor(
    private readonly run: Run,
    private readonly dataset: Dataset,
    private readonly backend: Backend,
    private readonly noise?: Noise,
  ) {}

  /** Rejects with a `SolverError` where the backend fails on a row. */
  async measure(positions: readonly number[], weights: Float64Array, clock: Clock): Promise<Measured[]> {
    const { run, dataset, backend } = this;
    const { hasFaces } = dataset;
    const measured: Measured[] = [];
    const known = new KnownVertices();
    const most = Math.ceil(CHUNK_ENTRIES / dataset.units.length);
    while (measured.length < positions.length) {
      const from = measured.length;
      const chunk = Math.min(most, hasFaces ? Math.max(FIRST_CHUNK, from) : most);
      const examples = positions.slice(from, from + chunk).map((position) => dataset.example(position));
      const vertices = examples.map(({ row }) => {
        const region = run.problem.regions[row];
        return region && known.optimumIn(region);
      });
      const open = examples.filter((_, at) => !vertices[at]);
      const keyOf = (example: Example): Example | Instance => (dataset.map.varies ? example : example.at);
      const distinct = [...new Map(open.map((example) => [keyOf(example), example])).values()];
      const costs = distinct.map(({ terms }) => dataset.costs.of(terms, weights));
      const wanted = hasFaces && ({ wanted: "only-optimum" } as const);
      const answers = await backend.ask(
        distinct.map(({ at }, k) => ({ instance: at, cost: costs[k]!, ...wanted })),
        clock,
      );
      const failure = answers.find((answer) => answer.failure)?.failure;
      if (failure) throw new SolverError(failure);
      const places = new Map(distinct.map((example, at) => [keyOf(example), at]));
      const measureAll = async (oracle?: DistanceOracle): Promise<void> => {
        for (const [k, example] of examples.entries()) {
          const [vertex, at] = [vertices[k], places.get(keyOf(example))!];
          const found = vertex
            ? this.atVertex(example, vertex)
            : await this.against(example, costs[at]!, answers[at]!, oracle);
          measured.push(found);
          const isOnly = !vertex && answers[at]!.isOnly && from + chunk < positions.length;
          if (isOnly && found.face) known.add(run.problem.regions[example.row]!, found.face);
          await clock.breathe();
        }
      };
      await (hasFaces ? run.withOracle(measureAll) : measureAll());
      if (positions.length > most) run.report({ done: measured.length / positions.length });
    }
    return measured;
  }

  /** A cost of the dataset as a cost of the frame, at length 1. */
  framed(cost: Float64Array): Float64Array {
    const framed = cost.map((value, j) => (value * this.run.problem.frame.scale[j]!) / this.dataset.units[j]!);
    const length = Math.sqrt(inner(framed, framed));
    return framed.map((value) => value / length);
  }

  /** From a decision of the dataset to an example, in the frame. */
  distanceOf({ row }: Example, x: Float64Array): number {
    const { problem } = this.run;
    return distanceBetween(pointOf(problem, row), this.inFrame(x), problem.norm);
  }

  private inFrame(x: Float64Array): Float64Array {
    const { origin, scale } = this.run.problem.frame;
    return x.map((value, j) => (value * this.dataset.units[j]! - origin[j]!) / scale[j]!);
  }

  private inDataset(point: Float64Array): Float64Array {
    const { origin, scale } = this.run.problem.frame;
    return point.map((value, j) => (origin[j]! + scale[j]! * value) / this.dataset.units[j]!);
  }

  /** Takes the only optimum, in the frame. */
  private atVertex(example: Example, point: Float64Array): Measured {
    const { problem } = this.run;
    return {
      status: "optimal",
      distance: distanceBetween(pointOf(problem, example.row), point, problem.norm),
      deviation: this.noise?.deviation(example, sparseOf(this.inDataset(point))) ?? 0,
      face: tightAt(problem.regions[example.row]!, point),
      size: problem.dimension,
    };
  }

  /** Only a cost whose optima are a face needs an oracle. */
  private async against(
    example: Example,
    cost: Float64Array,
    answer: Answer,
    oracle: DistanceOracle | undefined,
  ): Promise<Measured> {
    const { problem } = this.run;
    const { status, x, isOnly } = answer;
    const region = problem.regions[example.row];
    if (status !== "optimal" || !x || !region || (!this.dataset.map.varies && cost.every((value) => value === 0)))
      return { status, distance: Infinity, deviation: Infinity };
    const at = (point: Float64Array): Measured => ({
      status,
      distance: this.distanceOf(example, point),
      deviation: this.noise?.deviation(example, sparseOf(point)) ?? 0,
    });
    if (!oracle) {
      const values = denseOf(example.record, x.length);
      const terms = cost.reduce((sum, value, j) => sum + Math.abs(value * (values[j]! - x[j]!)), 0);
      return at(
        inner(cost, values) - inner(cost, x) <= tolerances.noise * terms && isFeasible(example.at, values) ? values : x,
      );
    }
    if (isOnly) return { ...at(x), face: tightAt(region, this.inFrame(x)), size: problem.dimension };

    const support = (await optimumOf(region, this.framed(cost), this.run.solver))?.face;
    const face = support && (await oracle.setFace(support).closure(region));
    // With no tight constraint every decision would be optimal, and the cost would explain nothing.
    if (!face?.length) return { status, distance: Infinity, deviation: Infinity };
    const { distance, point } = await oracle.setFace(face).measure(region, pointOf(problem, example.row));
    return { ...at(this.inDataset(point!)), distance, face, size: problem.dimension - oracle.hull(region).dimension };
  }
}

function tightAt(region: Region, point: Float64Array): Face {
  const allowed = tolerances.slack + tolerances.noise * Math.sqrt(inner(point, point));
  const face: number[] = [];
  for (let row = 0; row < region.inequalities; row++) if (slackAt(region, row, point) <= allowed) face.push(row);
  return face;
}

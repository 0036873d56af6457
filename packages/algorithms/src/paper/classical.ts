import { sumOf } from "@quantile-io/core/internal";
import { type DistanceOracle, type Face, optimumOf } from "@quantile-io/geometry/internal";
import { agreeOnCost, sizesOf, tightSetsOf } from "../exact/faces/cones.js";
import { distancesTo } from "../exact/faces/distances.js";
import { Hyperplanes } from "../exact/faces/hyperplanes.js";
import { doubts } from "../exact/faces/incumbent.js";
import type { Outcome, Run } from "../problem/run.js";

/** A face's summed distance. Under varying limits some observations may lack the face, and that weighs first. */
interface Loss {
  readonly lacking: number;
  readonly sum: number;
}

/** The faces that have all the chosen rows, and of the others only free ones. None is nearer than the `floors`. */
interface Branch {
  readonly chosen: Face;
  readonly free: Face;
  readonly floors: Float64Array;
}

const compare = (a: Loss, b: Loss): number => a.lacking - b.lacking || a.sum - b.sum;

function lossOf(distances: Float64Array): Loss {
  const known = distances.filter((distance) => distance < Infinity);
  return { lacking: distances.length - known.length, sum: sumOf(known) };
}

/**
 * The model that came before quantiles: minimise the sum of all distances to the optimal set. Distances only grow as
 * rows are made tight, so where every facet has a cost, a facet attains the minimum. Under cost limits or changing
 * matrices a facet may have none, and then the faces within it are searched by branch and bound.
 */
export function classical(run: Run): Promise<Outcome> {
  return run.withOracle(async (oracle) => {
    const search = new LossSearch(run, oracle);
    await run.untilFailure(() => search.minimise());
    const { best, proved } = search;
    if (!proved && !run.stopped) run.warnUnproved(oracle.illConditioned ? doubts.conditioning : doubts.undecided);
    const upperBound = proved && !best ? 0 : run.problem.reference.inequalities;
    return { face: best?.face, members: best?.members, upperBound, proved };
  });
}

/** It minimises a loss, where the incumbent of the other methods maximises a size. */
class LossSearch {
  best: (Loss & { readonly face: Face; readonly members: readonly number[] }) | undefined;
  /** The least loss that a face which was left undecided may have. */
  private undecided: Loss | undefined;
  private readonly hyperplanes: Hyperplanes;

  constructor(
    private readonly run: Run,
    private readonly oracle: DistanceOracle,
  ) {
    this.hyperplanes = new Hyperplanes(run.problem);
  }

  get proved(): boolean {
    return !this.run.stopped && !this.oracle.illConditioned && (!this.undecided || this.isHopeless(this.undecided));
  }

  async minimise(): Promise<void> {
    const { problem, costs, clock } = this.run;
    const { reference, regions } = problem;
    const free = [...Array(reference.inequalities).keys()];
    const open = await this.split({ chosen: [], free, floors: new Float64Array(regions.length) });
    if (!this.best && costs.isLimited) await this.tryAllowedCost();
    while (open.length > 0 && !clock.stopped) open.push(...(await this.split(open.pop()!)));
  }

  /** Tries each free row beside the chosen ones. Returns the branches of those that had no cost, the nearest last. */
  private async split({ chosen, free, floors }: Branch): Promise<Branch[]> {
    const { problem, costs, clock } = this.run;
    if (this.isHopeless(lossOf(floors))) return [];
    if (!problem.matricesVary && !(await costs.mayBind(problem.reference, [...chosen, ...free]))) return [];
    const floorsWith = (row: number) =>
      this.hyperplanes.distances(row).map((distance, k) => Math.max(distance, floors[k]!));
    const rows: (Loss & { row: number })[] = [];
    for (const row of free) {
      await clock.breathe();
      if (clock.stopped) return [];
      rows.push({ row, ...lossOf(floorsWith(row)) });
    }

    const costless: { row: number; distances: Float64Array }[] = [];
    for (const { row, ...loss } of rows.sort(compare)) {
      if (this.isHopeless(loss) || clock.stopped) break;
      const distances = await this.measure([...chosen, row], floorsWith(row));
      if (distances && !(await this.offer([...chosen, row], distances))) costless.push({ row, distances });
    }
    // Any other row gives a face that is already taken, or too far, and more rows cannot bring it nearer.
    return costless
      .map(({ row, distances }, at) => ({
        chosen: [...chosen, row],
        free: costless.slice(at + 1).map((later) => later.row),
        floors: distances,
      }))
      .reverse();
  }

  /** The optimum of an allowed cost is a first fit, however tight the limits are. */
  private async tryAllowedCost(): Promise<void> {
    const { problem, costs, solver } = this.run;
    const cost = await costs.favouring(problem.reference, new Float64Array(problem.reference.width));
    const face = cost && (await optimumOf(problem.reference, cost, solver))?.face;
    const distances = face?.length && (await this.measure(face, new Float64Array(problem.regions.length)));
    if (face && distances) await this.offer(face, distances);
  }

  /** The distances replace their floors one by one. `undefined` once their sum passes the best, or the clock stops. */
  private measure(face: Face, floors: Float64Array): Promise<Float64Array | undefined> {
    const { problem, clock } = this.run;
    let { lacking, sum } = lossOf(floors);
    return distancesTo(problem, this.oracle, face, clock, (k, distance) => {
      if (floors[k]! < Infinity && distance === Infinity) lacking++;
      if (floors[k]! < Infinity) sum += (distance < Infinity ? distance : 0) - floors[k]!;
      return this.isHopeless({ lacking, sum }) || clock.stopped !== undefined;
    });
  }

  /** Whether one cost suits every observation that has the face. If it suits just a quorum, the others lack the face. */
  private async offer(rows: Face, distances: Float64Array): Promise<boolean> {
    const reached = [...distances.keys()].filter((k) => distances[k]! < Infinity);
    for (const face of await tightSetsOf(this.run.problem, this.oracle, rows, reached)) {
      if (await this.offerAs(face, distances, reached)) return true;
    }
    return false;
  }

  private async offerAs(face: Face, distances: Float64Array, reached: readonly number[]): Promise<boolean> {
    const { run, oracle } = this;
    const { problem, costs } = run;
    // A face that an observation's equalities already fix is optimal for any cost, so it does not count as having it.
    const sizes = problem.varies ? sizesOf(problem, oracle, face, reached) : undefined;
    const pool = reached.filter((k) => sizes?.get(k) !== 0);
    const restricted = problem.matricesVary || costs.isLimited;
    const { answer, members } = restricted ? await agreeOnCost(run, face, pool) : { answer: "yes", members: pool };
    if (answer === "unknown" || (answer === "yes" && members.length < pool.length)) {
      // Another quorum than the one found may leave out fewer rows, or farther ones.
      const floor = { lacking: distances.length - pool.length + 1, sum: 0 };
      if (!this.undecided || compare(floor, this.undecided) < 0) this.undecided = floor;
    }
    if (answer !== "yes") return false;
    const suited = new Set(members);
    const loss = lossOf(distances.map((distance, k) => (suited.has(k) ? distance : Infinity)));
    if (!this.isHopeless(loss)) {
      this.best = { ...loss, face, members };
      run.report({ best: face.length });
    }
    return members.length === reached.length;
  }

  private isHopeless(loss: Loss): boolean {
    const { regions, quorum } = this.run.problem;
    return regions.length - loss.lacking < quorum || (this.best !== undefined && compare(loss, this.best) >= 0);
  }
}

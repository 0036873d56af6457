// Each observation has its own face, and one cost must be strictly inside the cone of every inlier's:
//   1. Snap each row to a vertex, and list the edges that it clearly did not take.
//   2. From several starts, grow a cost that the most rows agree with, and solve every row with it.
//      Rows that a rival cost explains too count for less.
//   3. Cross single walls while that lowers the quorum's distance.
//   4. Where no vertices are within a given tau, tie edges, which widens the faces.
//   5. Move to the centre of the costs that explain the same rows.
import { SolverError } from "@quantile-io/core";
import { normal, type Random, seededRandom, shuffle } from "@quantile-io/core/internal";
import { limitCone, Simplex, sharedEqualities, tolerances } from "@quantile-io/geometry/internal";
import type { Outcome, Run } from "../problem/run.js";
import { verifyFace } from "../result/verify.js";
import { search } from "../search/search.js";
import { AllowedCosts } from "./allowed-costs.js";
import { leastRadius, linesOf, mostTight } from "./bounds.js";
import { centreOfFaces, centreOfTestimony } from "./centring.js";
import { Consensus } from "./consensus.js";
import { Contest, type Trial } from "./contest.js";
import { across, wantedEdges } from "./crossings.js";
import { ForwardSolver } from "./optima.js";
import { Testimony } from "./testimony.js";

/** The search ends after this many starts without a gain, or sooner once they have cost this many multiplications. */
const PATIENCE = { starts: 24, work: 5e8 };
/** How many edges are tried from one cost. */
const MOST_EDGES = 10;
/** Fewer rows than this agree with some cost by chance. */
const FEWEST_RIVALS = 8;
const RIVAL_WEIGHT = 0.25;

/** Without a radius it chooses the smallest that it can, and returns it. */
export async function searchOwnFaces(
  run: Run,
  given: number | undefined,
): Promise<Outcome & { readonly radius?: number | undefined }> {
  const { problem, settings } = run;
  const regions = [...new Set(problem.regions)].filter((region) => region !== null);
  const lines = linesOf(problem);
  const size = problem.dimension - lines.length;
  const byRank = settings.criterion === "rank";
  const boundAt = (radius: number): number => Math.min(mostTight(problem, radius), byRank ? size : Infinity);
  const upperBound = boundAt(given ?? Infinity);
  // Without cost limits an equality's share of the cost changes nothing, and is kept at zero.
  const ties = [...lines, ...(settings.costLimits.length === 0 ? sharedEqualities(regions) : [])];
  const allowed = upperBound > 0 && (await AllowedCosts.within(run, limitCone(run.costs), ties));
  if (!allowed) return { upperBound: 0, proved: true };

  run.report({ upperBound });
  const found = await run.withOracle((oracle) =>
    new OwnSearch(run, new ForwardSolver(run, oracle), allowed, given).find(size, Math.min(size, upperBound)),
  );
  if (!found) return { upperBound, proved: false };
  const cost = found.vector.slice(0, problem.reference.width);
  if (given !== undefined) return { cost, upperBound, proved: false };
  const { radius, reached } = found;
  const radiusLowerBound = Math.min(radius, leastRadius(problem, Math.min(size, reached)));
  const bound = byRank ? upperBound : boundAt(radius);
  const proved = reached >= bound && radius <= radiusLowerBound + 10 * tolerances.slack;
  return { cost, upperBound: bound, proved, radius, radiusLowerBound };
}

class OwnSearch {
  readonly random: Random;
  readonly testimony: Testimony;
  private readonly consensus: Consensus;
  private readonly contest: Contest;
  private readonly simplex: Simplex;

  constructor(
    private readonly run: Run,
    readonly forward: ForwardSolver,
    readonly allowed: AllowedCosts,
    private readonly given: number | undefined,
  ) {
    this.random = seededRandom(run.settings.seed);
    this.testimony = new Testimony(run.problem);
    this.consensus = new Consensus(this.testimony, allowed);
    this.contest = new Contest(run, forward, this.testimony, given);
    this.simplex = new Simplex(run.problem.reference);
  }

  private get work(): number {
    return this.forward.work + this.testimony.work + this.consensus.work + this.simplex.work;
  }

  /** `size` is that of a vertex, and `wanted` the most that is not ruled out. */
  async find(size: number, wanted: number): Promise<Trial | undefined> {
    const { run, contest } = this;
    const reached = (): number => contest.best?.reached ?? 0;
    try {
      await run.withShare(0.3, () => this.testimony.gather(size, this.random, run.clock));
      await run.withShare(0.7, () => this.growCosts());
      if (contest.nearest) await run.withShare(0.4, () => this.crossWalls(contest.nearest!, this.allowed));
      if (reached() < wanted && this.given !== undefined) await run.withShare(0.6, () => this.tieEdges());
      const own = contest.best;
      if (reached() < (this.given === undefined ? 1 : wanted)) await run.withShare(0.7, () => this.trySharedFace());
      return own && own === contest.best ? await this.centre(own) : contest.best;
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
      run.failure = error;
      return contest.best;
    }
  }

  private async growCosts(): Promise<void> {
    const { testimony, contest, allowed, random } = this;
    const { witnesses } = testimony;
    const { clock } = this.run;
    await testimony.challenge(allowed.inside, Infinity, witnesses, clock);
    let hasRival = false;
    for (let start = 0, stale = 0, since = this.work; ; start++) {
      const before = contest.best ?? contest.nearest;
      const grown = before ? this.growAgainst(before, start, stale) : this.consensus.grow(witnesses, witnesses, clock);
      await contest.enter(this.generic(await grown, allowed));
      const after = contest.best ?? contest.nearest;
      const gained = after && (!before || after.misfit < before.misfit - 0.5 || after.radius < 0.98 * before.radius);
      if (gained && !hasRival) hasRival = await this.discountRival(after);
      if (gained) [stale, since] = [0, this.work];
      else stale++;
      const tired = stale >= PATIENCE.starts || (stale >= 3 && this.work - since > PATIENCE.work);
      if (clock.stopped || tired || (after?.reached && after.misfit < 0.5)) return;
      shuffle(witnesses, random);
    }
  }

  /**
   * Outliers often follow a cost of their own, and a cost between the two can win a few of them by losing fewer good
   * rows. So where one rival explains most of the rows that a trial fails, the rows that it explains count for less.
   */
  private async discountRival({ optima }: Trial): Promise<boolean> {
    const { consensus, contest, testimony } = this;
    const { clock } = this.run;
    const failed = testimony.witnesses.filter((witness) => testimony.misfit(witness, optima.squares) === 1);
    if (failed.length < FEWEST_RIVALS || clock.stopped) return false;
    const allies = new Set(await consensus.alliesOf(failed, clock));
    const others = testimony.witnesses.filter((witness) => !allies.has(witness));
    if (2 * failed.filter((witness) => allies.has(witness)).length < failed.length || others.length === 0) return false;
    for (const ally of allies) ally.weight = RIVAL_WEIGHT;
    contest.rescore();
    await contest.enter(this.generic(await consensus.favour(others, clock), this.allowed));
    return true;
  }

  /** Mostly takes the side of a row that the trial nearly explains. Else starts afresh, from rows that it fails or any. */
  private growAgainst({ vector, optima }: Trial, start: number, stale: number): Promise<Float64Array> {
    const { consensus, testimony } = this;
    const { witnesses } = testimony;
    const { clock } = this.run;
    const failed = witnesses.filter((witness) => testimony.misfit(witness, optima.squares) === 1);
    if (start % 3 !== 0 && failed.length > 0) {
      const nearest = consensus.byBreach(failed, vector);
      return consensus.side(nearest[Math.floor(stale / 2) % nearest.length]!, vector, witnesses, clock);
    }
    const pool = start % 2 === 1 && failed.length > 0 ? failed : witnesses;
    return consensus.grow(pool.slice(0, Math.ceil(pool.length ** this.random())), witnesses, clock);
  }

  /** Symmetric data gives a cost with exact ties, and a nudge breaks them. */
  private generic(vector: Float64Array, allowed: AllowedCosts): Float64Array | undefined {
    const start = allowed.near(vector) ?? allowed.inside;
    return allowed.near(start.map((value) => value + 1e-5 * normal(this.random)));
  }

  private async edgesAt(trial: Trial): ReturnType<typeof wantedEdges> {
    const radius = Math.min(trial.radius, this.given ?? Infinity);
    return (await wantedEdges(this.run, this.simplex, trial, radius)).slice(0, MOST_EDGES);
  }

  private async crossWalls(start: Trial, allowed: AllowedCosts): Promise<Trial> {
    let current = start;
    for (let moved = true; moved && current.radius > (this.given ?? 0) && !this.run.clock.stopped; ) {
      moved = false;
      for (const edge of await this.edgesAt(current)) {
        const trial = await this.contest.enter(this.generic(across(current.vector, edge, allowed.level), allowed));
        moved = trial !== undefined && trial.radius < current.radius - tolerances.distance;
        if (!moved) continue;
        current = trial!;
        break;
      }
    }
    return current;
  }

  private async tieEdges(): Promise<void> {
    const { run, contest } = this;
    let state = contest.nearest && { trial: contest.nearest, allowed: this.allowed };
    while (state && state.trial.reached === 0 && !run.clock.stopped) {
      let next: typeof state | undefined;
      for (const edge of await this.edgesAt(state.trial)) {
        if (run.clock.stopped) break;
        const allowed = await AllowedCosts.within(run, state.allowed.cone, [edge]);
        const trial = allowed && (await contest.enter(this.generic(state.trial.vector, allowed)));
        if (trial && (!next || trial.radius < next.trial.radius)) next = { trial, allowed };
      }
      state = next && { ...next, trial: await this.crossWalls(next.trial, next.allowed) };
    }
  }

  /** A face that serves every row has a cost that gives each row that face, so the other search can help. */
  private async trySharedFace(): Promise<void> {
    const { run, given } = this;
    const { face } = await search(run, given);
    if (face) await this.contest.enter((await verifyFace(run, face, given))?.cost);
  }

  /** Prefers the centre of what the rows clearly say. Where that loses rows, it keeps their faces exactly. */
  private async centre(best: Trial): Promise<Trial> {
    const { run, contest, testimony } = this;
    if (run.clock.stopped) return best;
    run.report({ phase: "refine" });
    const explained = testimony.witnesses.filter((witness) => testimony.misfit(witness, best.optima.squares) < 1);
    const loose = await contest.enter(await centreOfTestimony(run, this, explained, best.vector));
    if (loose && contest.contends(loose) && loose.misfit <= best.misfit + 1 + explained.length / 50) return loose;
    if (run.clock.stopped) return contest.best ?? best;
    const exact = await contest.enter(await centreOfFaces(run, this, best, this.given ?? best.radius));
    return exact && contest.contends(exact) ? exact : (contest.best ?? best);
  }
}

import { shuffle } from "@quantile-io/core/internal";
import { distanceBetween, type Face, Vertex } from "@quantile-io/geometry/internal";
import { pointOf, radiusFor } from "../../problem/problem.js";
import { amongRows, quorumValues } from "../../problem/votes.js";
import { tieMargin } from "../faces/incumbent.js";
import type { WorkerSearch } from "./worker-search.js";

/** With many observations, a rough round steers by this many of them. */
const SAMPLE = 96;
/** The share of uphill moves that a round accepts at first. It falls to 0 by the round's end. */
const HEAT = { rough: 0.35, fine: 0.1 };
/** Pivots after which the edges are computed afresh, before rounding errors add up. */
const REFRESH = 300;

interface Score {
  readonly radius: number;
  readonly total: number;
  readonly energy: number;
}

/**
 * Simulated annealing over the vertices of one region, to bring the quorum nearer. It needs no LP. A rough round roams
 * on from where the last one stood, and a fine one stays near the best vertex. Returns where it stood.
 */
export async function walkVertices(
  search: WorkerSearch,
  resume: Face | undefined,
  until: number,
): Promise<Face | undefined> {
  const { problem, random } = search;
  const { reference: region } = problem;
  const entries = region.normals.reduce((sum, { columns }) => sum + columns.length, 0);
  const rough = random() < 0.7;
  const everyone = [...problem.regions.keys()];
  const exact = scorerOf(search, [...everyone]);
  const score =
    rough && everyone.length > 2 * SAMPLE ? scorerOf(search, shuffle(everyone, random).slice(0, SAMPLE)) : exact;
  const vertexAt = (face: Face): Vertex => {
    search.otherWork += 2 * region.width ** 2 * problem.dimension;
    return new Vertex(region, face);
  };

  const best = await search.withTotal(search.incumbent.best!, search.clock);
  search.incumbent.replace(best);
  let record = { radius: best.radius!, total: best.total!, face: best.face };
  let vertex = vertexAt((rough && resume) || record.face);
  let here = score(vertex.point);
  let lowest = here.energy;
  let temperature = 0.02 * here.energy;
  const point = new Float64Array(region.width);
  const begun = search.work;
  for (let pivots = 1, { held } = vertex; held.length === problem.dimension && (await search.continues(until)); ) {
    const end = vertex.ratioTest(held[Math.floor(random() * problem.dimension)]!, random());
    search.otherWork += 2000 + entries / 2;
    if (!end.isSafe) continue;
    const moves = end.step > 0;
    const there = moves ? score(vertex.pointAfter(end, point)) : here;
    const accepted = there.energy <= here.energy - temperature * Math.log(1 - random());
    if (there.energy > here.energy) {
      // Models differ widely in how rough they are, so the temperature follows the share of moves accepted.
      const wanted = (rough ? HEAT.rough : HEAT.fine) * (1 - (search.work - begun) / (until - begun));
      temperature = Math.min(here.energy, temperature * Math.exp(0.3 * (wanted - (accepted ? 1 : 0))));
    }
    if (!accepted) continue;
    if (moves && search.costsMatter) {
      const face = await search.oracle.setFace(vertex.face(end)).closure();
      search.otherWork += 1_000_000;
      if (!face || !(await search.costs.meets([{ region, face }]))) continue;
    }

    vertex.pivot(end);
    search.otherWork += entries + 2 * region.width * problem.dimension;
    here = there;
    lowest = Math.min(lowest, here.energy);
    if (moves && (score === exact || here.energy < 1.05 * lowest)) {
      const { radius, total } = score === exact ? here : exact(point);
      const margin = tieMargin(record.radius);
      const tied = radius <= record.radius + margin / 100 && total < record.total - tieMargin(record.total);
      if (radius < record.radius - margin || tied) record = { radius, total, face: vertex.face() };
    }
    if (++pivots % REFRESH !== 0) continue;
    vertex = vertexAt(vertex.face());
    held = vertex.held;
  }
  // Offering measures the vertex again from its rows, so nothing rests on the pivots' arithmetic.
  const improved = record.face !== best.face;
  if (improved && (await search.oracle.setFace(record.face).closure()))
    await search.offer(record.face, search.clock, { answer: "yes", supporters: [0] });
  return vertex.face();
}

/** Scores points by some observations. The mean distance counts too, since the quorum's is flat over many vertices. */
function scorerOf(search: WorkerSearch, among: readonly number[]): (point: Float64Array) => Score {
  const { problem } = search;
  const electorate = amongRows(problem, among);
  const centres = among.map((k) => pointOf(problem, k));
  const radii = new Float64Array(among.length);
  return (point) => {
    for (let t = 0; t < radii.length; t++)
      radii[t] = radiusFor(problem, among[t]!, distanceBetween(centres[t]!, point, problem.norm));
    const { largest: radius, total } = quorumValues(electorate, radii);
    search.otherWork += radii.length * (2 * point.length + 30);
    return { radius, total, energy: radius + total / electorate.quorum / 2 };
  };
}

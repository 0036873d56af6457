import { normal, seededRandom } from "@quantile-io/core/internal";
import { describe, expect, it } from "vitest";
import { penalised } from "../src/descent/descend.js";
import { likelihoodObjective, marginObjective } from "../src/descent/objectives.js";
import { countsOf } from "../src/descent/sample.js";
import { Shortlist } from "../src/pools/shortlist.js";
import { costsOf, matchesOf, startsOf } from "../src/pools/table.js";
import { signLimits } from "../src/weights/limits.js";
import { dimensionOf, weightSpace, withStandardRidge } from "../src/weights/space.js";

const WEIGHTS = 5;
const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));

/** Groups of one to three rows, each with some alternatives whose gradients leave out a weight. */
function randomTable(random, alternatives = 6) {
  const groupStarts = startsOf(times(8, (g) => 1 + (g % 3)));
  const rowStarts = startsOf(times(groupStarts.at(-1), () => alternatives));
  const count = rowStarts.at(-1);
  const columns = times(count, (a) => times(WEIGHTS, (j) => j).filter((j) => j !== a % WEIGHTS));
  return {
    groupStarts,
    rowStarts,
    entryStarts: startsOf(columns.map(({ length }) => length)),
    columns: Int32Array.from(columns.flat()),
    values: Float64Array.from(columns.flat(), () => normal(random)),
    matches: Float64Array.from(times(count, (a) => (a % alternatives < 2 ? random() : 0))),
    lengths: Float64Array.from(times(count, () => 0.1 + random())),
  };
}

function expectSlopes(objective, point) {
  const gradient = new Float64Array(point.length);
  objective(point, gradient);
  const at = (j, step) => objective(point.with(j, point[j] + step), new Float64Array(point.length));
  expect(Math.hypot(...gradient)).toBeGreaterThan(0.01);
  for (let j = 0; j < point.length; j++) expect(gradient[j]).toBeCloseTo((at(j, 1e-6) - at(j, -1e-6)) / 2e-6, 4);
}

describe.each([1, 2, 3, 4, 5])("on random pools %i, finite differences agree with the gradient of", (seed) => {
  const random = seededRandom(seed);
  const table = randomTable(random);
  const counts = countsOf(table, Float64Array.from(times(table.rowStarts.length - 1, (k) => (k % 4) * random())));
  const others = Float64Array.from(counts.groups, () => -3 * random());
  const point = Float64Array.from(times(WEIGHTS, () => normal(random)));

  it.each([1e-12, 0.03, 1])("the likelihood with a floor of %f, alone and among clusters", (floor) => {
    expectSlopes(likelihoodObjective(table, { counts }, floor), point);
    expectSlopes(likelihoodObjective(table, { counts, others }, floor), point);
  });

  it("the margin loss", () => expectSlopes(marginObjective(table, { counts }), point));

  it("a loss in whitened coordinates, with its ridge and barriers", () => {
    const space = withStandardRidge(weightSpace(table, signLimits(WEIGHTS, [0, 1, 2]), []));
    const objective = penalised(space, likelihoodObjective(table, { counts }, 0.03), 0.5);
    expectSlopes(objective, point.slice(0, dimensionOf(space)));
  });
});

it("a shortlist is shorter, and gives the weights that it was made for their loss and their choices", () => {
  const random = seededRandom(6);
  const table = randomTable(random, 60);
  const counts = countsOf(table, new Float64Array(table.rowStarts.length - 1).fill(1));
  const weights = Float64Array.from(times(WEIGHTS, () => 20 * normal(random)));
  const part = new Shortlist(table).around(costsOf(table, weights));
  const lossOn = (rows) => likelihoodObjective(rows, { counts }, 0.03)(weights, new Float64Array(WEIGHTS));
  expect(part.matches.length).toBeLessThan(table.matches.length / 4);
  expect(lossOn(part)).toBeCloseTo(lossOn(table), 3);
  expect(matchesOf(part, weights)).toEqual(matchesOf(table, weights));
});

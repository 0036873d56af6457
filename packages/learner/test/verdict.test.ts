// The verdict with no model and no solver: plans of 0s and 1s among many variables.
import { Clock, seededRandom, shuffle } from "@quantile-io/core/internal";
import {
  ARBITRARY,
  costBaseline,
  foldsOf,
  judge,
  rowBaselines,
  Scorecard,
  scoreOf,
  withinLimits,
} from "@quantile-io/learner/internal";
import { expect, test } from "vitest";

const [SIZE, ROWS, PARTS] = [40_000, 60, 20];
const plan = (ones) => ({ columns: Int32Array.from(ones).sort(), values: Float64Array.from(ones, () => 1) });
const range = (count, from = 0) => Array.from({ length: count }, (_, k) => from + k);

/** `recorded` gives a row's ones. The fit has `right` of them, and arbitrary weights a quarter. */
function cardOf(recorded, right) {
  const random = seededRandom(1);
  const plans = range(ROWS).map((row) => recorded(row, random));
  const design = { counts: new Float64Array(ROWS).fill(1), blocks: Int32Array.from(range(ROWS)) };
  const records = { size: SIZE, design, recordOf: (row) => plan(plans[row]) };
  const folds = foldsOf(design, random);
  const holding = (row, count) => plan([...plans[row].slice(0, count), ...range(PARTS - count, SIZE - PARTS)]);
  const forecasts = folds.flatMap(({ heldOut }, fold) =>
    heldOut.map((row) => ({ row, fold, decision: holding(row, right) })),
  );
  const guesses = range(ROWS).map((row) => ({ row, decision: holding(row, PARTS / 4) }));
  return new Scorecard(records, forecasts, [
    ...rowBaselines(records, folds, forecasts),
    { name: ARBITRARY, kind: "cost", guesses },
  ]);
}
const verdictOf = (card) => judge(card, { unseen: true, varies: true, weights: 4 });
const ownParts = (row) => range(PARTS, 100 * row);

test("a plan earns credit for its parts, though it is never wholly right", async () => {
  const verdicts = [];
  for (const right of [19, 12, 6]) verdicts.push((await verdictOf(cardOf(ownParts, right))).verdict);
  expect(verdicts).toEqual(["good", "weak", "poor"]);
  expect(scoreOf(cardOf(ownParts, 12))).toMatchObject({
    rows: ROWS,
    fit: { hits: 0, overlap: 0.6, error: 16 / SIZE },
    explanation: expect.stringContaining("gets 0% of the decisions wholly right, and 60% of their parts"),
  });
});

test("parts that every plan has earn no good verdict", async () => {
  const mostlyFixed = (_, random) => [...range(PARTS - 1), shuffle(range(50, PARTS), random)[0]];
  const quality = await verdictOf(cardOf(mostlyFixed, PARTS - 1));
  expect([quality.verdict, quality.fit.overlap]).toEqual(["weak", 0.95]);
});

test("a cost baseline has no decision where there is none, and no guess where time ran out", async () => {
  const answers = [{ status: "optimal", decision: plan([1]) }, { status: "unbounded" }, { status: "stopped" }];
  const forward = { size: 2, solve: async (asked) => asked.map(({ at }) => answers[at]) };
  const { guesses } = await costBaseline(
    "objective",
    forward,
    [0, 1, 2],
    (at) => ({ at, cost: new Float64Array(2) }),
    new Clock(),
  );
  expect(guesses).toEqual([
    { row: 0, decision: plan([1]) },
    { row: 1, decision: null },
  ]);
});

test("drawn weights are reflected into their limits", () => {
  const atLeastZero = { coefficients: plan([0]), lower: 0, upper: Infinity };
  const sizes = Float64Array.of(2, 5);
  expect([...withinLimits(Float64Array.of(-3, 1), sizes, [atLeastZero])]).toEqual([3, 1]);
  const below = { coefficients: plan([0]), lower: -Infinity, upper: -1 };
  expect(withinLimits(Float64Array.of(-3, 1), sizes, [atLeastZero, below])).toBeUndefined();
});

test("similar rows answer a recurring question as most did, though copies share a fold", () => {
  const [questionOf, answerOf] = [(row) => row % 8, (row) => (row % 8) + (row < 96 ? 0 : 8)];
  const design = { counts: new Float64Array(120).fill(1), blocks: Int32Array.from(range(120), answerOf) };
  const records = { size: 16, design, recordOf: (row) => plan([answerOf(row)]) };
  const folds = foldsOf(design, seededRandom(1));
  const asked = folds.flatMap(({ heldOut }, fold) => heldOut.map((row) => ({ row, fold, decision: null })));
  const gap = (row, other) => Math.abs(questionOf(row) - questionOf(other));
  const card = new Scorecard(records, asked, rowBaselines(records, folds, asked, { gap }));
  expect(card.figures.baselines.similar.hits).toBeGreaterThan(0.5);
});

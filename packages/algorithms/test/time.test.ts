import { fit } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { Clock, normal, seededRandom, shuffle } from "@quantile-io/core/internal";
import { chooseRecency, driftOf } from "@quantile-io/learner/internal";
import { describe, expect, test } from "vitest";
import { withRowFields } from "../src/rows/row-fields.js";
import { found, solver, times } from "./worlds.js";

function read(...cells) {
  const warnings = [];
  const given = cells.map((cell, k) => ({ labels: { when: cell }, line: k + 2 }));
  const { rows, dated } = withRowFields(given, { timeColumn: "when" }, (warning) => warnings.push(warning));
  const iso = (time) => new Date(Math.round(time * 86_400_000)).toISOString().slice(0, 16).replace("T00:00", "");
  return { times: rows.map(({ time }) => (dated ? iso(time) : time)), warnings };
}

describe("a column of times", () => {
  // biome-ignore format: lists of short spellings
  test.each(Object.entries({
    "2024-01-31": ["2024-01-31", "2024/1/31", "20240131", "31/01/2024", "1/31/24", "31.1.2024", "31-Jan-24", "31JAN2024",
      "January 31st, 2024", "Wednesday, 31 January 2024", "31. Januar 2024", "31 de enero de 2024", "2024年1月31日",
      "2024-W05-3", "1/31/2024 12:00:00 AM"],
    "2024-01-31T14:30": ["2024-01-31T14:30:00.000Z", "2024-01-31 14:30", "1/31/2024 2:30 PM", "2024-01-31T15:30:00+01:00",
      "Wed, 31 Jan 2024 14:30:00 GMT", "31JAN2024:14:30:00", "Wed Jan 31 2024 09:30:00 GMT-0500 (Eastern Standard Time)"],
    "2024-04-01": ["2024-04", "202404", "Apr-24", "April 2024", "4/2024", "2024Q2", "Q2 2024", "2024m4", "avril 2024"],
  }).flatMap(([time, cells]) => cells.map((cell) => [cell, time])))("reads %j", (cell, time) => {
    expect(read(cell)).toEqual({ times: [time], warnings: [] });
  });

  test("may hold numbers or numbered periods", () => {
    expect(read("2019", "45322.5", "-1").times).toEqual([2019, 45322.5, -1]);
    expect(read("Week 9", "week 10").times).toEqual([9, 10]);
  });

  test("takes the order of day and month from any row, and otherwise says what it assumed", () => {
    expect(read("2/1/2024", "2/13/2024")).toEqual({ times: ["2024-02-01", "2024-02-13"], warnings: [] });
    const { times, warnings } = read("3/4/2024", "3/5/2024", "3/6/2024");
    expect(times).toEqual(["2024-03-04", "2024-03-05", "2024-03-06"]);
    expect(warnings).toEqual([expect.stringContaining('could be swapped. "3/4/2024" is read as 4 March 2024')]);
  });

  test.each([
    [["13/2/2024", "2/13/2024"], "with the month first, but line 2"],
    [["2024-01-31", "2024-02-30"], "which is not a date"],
    [["2024-01-31", "17"], "which is not a date"],
    [["2024-01-31", " "], "has no value here"],
  ])("refuses %j at the line", (cells, reason) => {
    const fault = { reason: expect.stringContaining(reason), place: expect.objectContaining({ line: 3 }) };
    expect(() => read(...cells)).toThrow(expect.objectContaining(fault));
  });
});

describe("the rule for old rows", () => {
  /** With the weighted mean of a noisy level as the estimator. */
  async function ruleFor(level, seed) {
    const random = seededRandom(seed);
    const days = Float64Array.from(
      shuffle(
        times(200, (k) => k),
        random,
      ),
    );
    const values = days.map((day) => level(day) + normal(random));
    const forecast = async ({ counts, heldOut }) => {
      const mean = counts.reduce((sum, count, k) => sum + count * values[k], 0) / counts.reduce((a, b) => a + b);
      return heldOut.map(() => mean);
    };
    const design = { counts: days.map(() => 1), blocks: Int32Array.from(days), times: days };
    const errorOf = (k, mean) => Math.abs(values[k] - mean);
    return (await chooseRecency({ name: "mean", forecast }, design, { errorOf, random, clock: new Clock() })).rule;
  }
  const rulesFor = (level) => Promise.all(times(20, (seed) => ruleFor(level, seed)));
  const countOf = (rules, holds) => rules.filter(holds).length;

  test("is none where nothing changes", async () => {
    expect(countOf(await rulesFor(() => 0), ({ kind }) => kind === "none")).toBeGreaterThanOrEqual(19);
  });

  test.each([50, 100, 160, 185])("is a change where the level jumps on day %d", async (day) => {
    const rules = await rulesFor((time) => (time < day ? 0 : 6));
    expect(countOf(rules, ({ since }) => Math.abs(since - day) <= 1)).toBeGreaterThanOrEqual(18);
  });

  test("is a half-life where the level creeps", async () => {
    expect(countOf(await rulesFor((time) => time / 15), ({ kind }) => kind === "half-life")).toBeGreaterThanOrEqual(16);
  });
});

test("misses that gather at one end are drift, and scattered ones are not", () => {
  const design = { counts: new Float64Array(100).fill(1), blocks: Int32Array.from(times(100, (k) => k)) };
  const random = seededRandom(1);
  expect(
    driftOf(
      times(100, (k) => k >= 85 || k % 20 === 0),
      design,
    ),
  ).toMatchObject({ end: "last", rows: 15 });
  const scattered = times(200, () =>
    driftOf(
      times(100, () => random() < 0.25),
      design,
    ),
  );
  expect(scattered.filter(Boolean).length).toBeLessThanOrEqual(1);

  // Each unnamed person answers nine times in a row, and some are missed far more than others.
  const long = { counts: new Float64Array(900).fill(1), blocks: Int32Array.from(times(900, (k) => k)) };
  const answers = (rate) => times(9, () => random() < rate);
  const surveys = times(100, () => driftOf(times(100, () => answers(random() ** 2)).flat(), long));
  expect(surveys.filter(Boolean).length).toBeLessThanOrEqual(5);
});

describe("with one region", () => {
  const square = defineModel({ variables: { x: { upper: 4 }, y: { upper: 4 } } });
  const rowsOf = (change) => {
    const random = seededRandom(3);
    const near = (value) => value + 0.1 * normal(random);
    const row = (k) => ({ values: { x: near(k < change ? 0 : 4), y: near(4) }, labels: { day: `${k + 1}` } });
    return shuffle(times(60, row), random);
  };

  test("the search follows a change, and keeps the earlier decision", async () => {
    const result = await found(square, rowsOf(48), { timeColumn: "day" });
    expect(result).toMatchObject({ status: "optimal", decision: { x: 4, y: 4 }, quorum: 9 });
    expect(result.recency).toMatchObject({ chosen: true, since: 49, earlier: { decision: { x: 0, y: 4 } } });
  });

  test("nothing changes where the cost stays", async () => {
    const [plain, timed] = [await found(square, rowsOf(60)), await found(square, rowsOf(60), { timeColumn: "day" })];
    expect(timed).toMatchObject({ tau: plain.tau, decision: plain.decision });
    expect(timed.recency).toEqual({ dated: false, chosen: true });
  });

  test("a given half-life, or none, is obeyed", async () => {
    const decisionAt = async (halfLife) => (await found(square, rowsOf(48), { timeColumn: "day", halfLife })).decision;
    expect([await decisionAt(3), await decisionAt("none")]).toEqual([
      { x: 4, y: 4 },
      { x: 0, y: 4 },
    ]);
    await expect(fit(square, rowsOf(48), { solver, halfLife: 3 })).rejects.toThrow("needs the rows' times");
  });
});

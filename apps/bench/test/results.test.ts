import type { Progress } from "@quantile-io/core";
import { describe, expect, test } from "vitest";
import { presets, settingsOf, trialsOf } from "../src/grid.js";
import { resultsTable } from "../src/results/documents.js";
import { disagreements, faultOf } from "../src/results/faults.js";
import { performanceProfile, toBestFound, toProof } from "../src/results/profile.js";
import { summarise } from "../src/results/summary.js";
import { geometricMean, median } from "../src/statistics.js";
import { asLowerBound, proofTime } from "../src/targets/baselines.js";
import { againstReference } from "../src/targets/quality.js";
import { claim, least, most } from "../src/targets/target.js";
import { Timeline } from "../src/trial/timeline.js";
import { row, trial } from "./rows.js";

const setting = { tau: 3, theta: 0.75, norm: "inf" } as const;
const hung = { status: "hung", size: undefined, count: undefined, upperBound: undefined, recheck: undefined } as const;

describe("medians", () => {
  test("never is later than any time", () => {
    expect([median([10, 9, 100]), median([4, 1, 2, 3]), median([1, null, 2]), median([1, null, null])]).toEqual([
      10,
      2.5,
      2,
      null,
    ]);
    expect(geometricMean([2, 8])).toBeCloseTo(4);
    expect(geometricMean([2, null])).toBeNull();
  });

  test("repeats become one line, in which a hang counts as the worst", () => {
    const runs = [row({ seconds: 1, size: 10 }), row({ solver: "glpk" }), row({ seconds: 5 }), row(hung)];
    expect(summarise(runs)).toMatchObject([
      { solver: "highs", status: "optimal 2, hung 1", seconds: 5, size: 10 },
      { solver: "glpk", status: "optimal" },
    ]);
  });

  test("one wrong repeat marks the line", () => {
    expect(summarise([row(), row({ recheck: { verdict: "wrong", detail: "no" } }), row()])[0]!.recheck).toBe("wrong");
  });
});

describe("disagreements", () => {
  test("backends that prove different optima are flagged", () => {
    expect(disagreements([row(), row({ solver: "glpk", size: 10, count: 10, upperBound: 10 })])).toEqual([
      "a tau=3 theta=0.75 search/glpk proves a size of at most 10, against a size of 11 from search/highs",
    ]);
  });

  test.each([
    ["a heuristic beats a proof", { method: "dbar", status: "feasible", size: 12, upperBound: 15 }, 1],
    ["infeasibility is refuted", { status: "infeasible", size: 0, count: 0, upperBound: 0 }, 1],
    ["a bound is too low", { status: "feasible", size: 9, upperBound: 10 }, 1],
    ["a heuristic falls short", { status: "feasible", size: 9, count: 9, upperBound: 15 }, 0],
    ["another setting", { theta: 0.85, size: 9, upperBound: 9 }, 0],
    ["a run hung", hung, 0],
  ] as const)("%s", (_, change, flags) => {
    expect(disagreements([row(), row({ solver: "glpk", ...change })])).toHaveLength(flags);
  });

  test("a count may exceed a rank", () => {
    expect(disagreements([row(), row({ method: "mip", criterion: "count", count: 14, upperBound: 14 })])).toEqual([]);
  });

  test("under auto, a smaller tau refutes a proof and a larger one does not", () => {
    const against = (fittedTau: number) =>
      disagreements([row({ tau: "auto" }), row({ tau: "auto", solver: "glpk", status: "feasible", fittedTau })]);
    expect([against(2.9).length, against(3.000001).length, against(3.1).length]).toEqual([1, 0, 0]);
  });
});

describe("references", () => {
  const unproved = { status: "feasible", upperBound: 15 } as const;
  test.each([
    [{}, { size: 11, proved: true }, false, "reaches"],
    [{}, { size: 12 }, true, "falls short"],
    [{}, { size: 10, proved: true }, true, "falls short"],
    [{}, { size: 10 }, false, "beats"],
    [unproved, { size: 12 }, false, "falls short"],
    [unproved, { size: 11, proved: true }, false, "falls short"],
    [{ ...unproved, tau: "auto" }, { size: 11, bestTau: 2.99 }, false, "reaches"],
    [{ ...unproved, tau: "auto" }, { size: 11, bestTau: 2.9 }, false, "falls short"],
    [{ tau: "auto" }, { size: 11, bestTau: 2.99 }, true, "falls short"],
    [hung, { size: 11 }, false, "falls short"],
  ] as const)("%o against %o", (change, known, wrong, expected) => {
    const judged = row({ ...change, reference: { ...setting, ...known } });
    expect([faultOf(judged) !== undefined, againstReference(judged)]).toEqual([wrong, expected]);
  });
});

test("a target is met only by a figure that was measured", () => {
  const met = (value: number | null, cases = [1]) => claim("", ["at least", 50, "times"], value, cases).met;
  expect([met(50), met(49), met(null), met(null, [])]).toEqual([true, false, false, undefined]);
  expect([least([2, 0, 3]), most([2, 0, 3]), most([2, null]), least([])]).toEqual([0, 3, null, null]);
});

describe("the timeline", () => {
  function timing(auto: boolean, status: "optimal" | "feasible", events: Partial<Progress>[]) {
    const timeline = new Timeline(auto);
    let state = { phase: "search", best: 0, solverCalls: 0, solverSeconds: 0, facesTested: 0 } as Progress;
    for (const [at, change] of events.entries()) {
      state = { ...state, ...change, seconds: at + 1 };
      timeline.record(state);
    }
    const times = timeline.timing(status, 99);
    return [times.secondsToFirst, times.secondsToBest, times.secondsToProof, times.methodSeconds];
  }
  const ending = [{ phase: "refine" }, { phase: "verify" }, { done: 0.5 }] as const;

  test("the proof is when the best meets its bound", () => {
    const events = [{ upperBound: 9 }, { best: 2 }, { best: 5 }, {}, { upperBound: 5 }, ...ending];
    expect(timing(false, "optimal", events)).toEqual([2, 3, 5, 7]);
  });

  test("under auto it waits for tau", () => {
    const events = [{ best: 5, upperBound: 5 }, { tau: 4 }, { tau: 3 }, {}, ...ending];
    expect(timing(true, "optimal", events)).toEqual([1, 3, 5, 6]);
  });

  test("a silent method has its fit at its end, and an unproved one no proof", () => {
    expect(timing(false, "feasible", [{}, { phase: "verify" }])).toEqual([2, 2, null, 2]);
  });
});

test("a profile counts the problems solved within each factor of the fastest", () => {
  const summaries = summarise([
    row({ secondsToProof: 1, secondsToBest: 1 }),
    row({ method: "mip", secondsToProof: 4, secondsToBest: 2 }),
    row({ case: "b", secondsToProof: 3, secondsToBest: 3 }),
    row({ case: "b", method: "mip", status: "feasible", size: 9, secondsToProof: null, secondsToBest: 1 }),
  ]);
  const curves = (goal: typeof toProof) => performanceProfile(summaries, goal).map(({ points }) => points.join(" "));
  expect(curves(toProof)).toEqual(["1,1 8,1", "1,0 4,0.5 8,0.5"]);
  expect(curves(toBestFound)).toEqual(["1,1 4,1", "1,0 2,0.5 4,0.5"]);
});

test("a case's name stays text in a table", () => {
  expect(resultsTable(summarise([row({ case: "a|<b>\u001b[2J\n" })])).split("\n")[2]).toContain("| a\\|\\<b\\> \\[2J ");
});

test("a grid takes a case's own runs, with any axis replaced", () => {
  const own = { ...trial().case, references: [setting, { ...setting, tau: 4 }] };
  expect(settingsOf(own, {}, presets.table1).map(({ tau }) => tau)).toEqual([3, 4]);
  expect(settingsOf(own, { tau: [1] }, presets.table1)).toEqual([{ ...setting, tau: 1 }]);
  const problems = settingsOf(trial().case, {}, presets.table1).map((each) => ({ ...each, case: own }));
  const contenders = { methods: ["mip", "classical"], solvers: ["highs"], threads: [1], timeLimit: 1 } as const;
  expect(trialsOf(problems, { ...contenders, repeats: 3 })).toHaveLength((6 + 2) * 3);
});

test("a baseline that was cut short gives only a lower bound, and one that crashed gives nothing", () => {
  const timeOf = (change: Parameters<typeof row>[0]) => proofTime(summarise([row(change)])[0]!);
  expect(timeOf({ secondsToProof: 2, seconds: 3 })).toEqual({ seconds: 2, isCutShort: false });
  expect(timeOf({ status: "feasible", stopped: "time-limit", methodSeconds: 61 })).toEqual({
    seconds: 60,
    isCutShort: true,
  });
  expect(timeOf({ ...hung, status: "crashed" })).toEqual({ seconds: null, isCutShort: false });

  const judged = (value: number, cutShort: number) =>
    asLowerBound(claim("sooner", ["at least", 50, "times"], value, [1]), cutShort);
  expect(judged(80, 2)).toMatchObject({ measured: "80 times, a lower bound: 2 cut short", met: true });
  expect([judged(20, 2).met, judged(20, 0).met]).toEqual([undefined, false]);
});

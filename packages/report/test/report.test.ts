import { fit } from "@quantile-io/algorithms";
import { defineModel, InputError } from "@quantile-io/core";
import { boxChart, report, reportParts, seriesChart } from "@quantile-io/report";
import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";
import { solver } from "./examples.js";

const box = defineModel({ variables: { x: { upper: 4 }, y: { upper: 10 } } });
const rows = (...points) => points.map(([x, y, rest]) => ({ values: { x, y }, ...rest }));
const corner = rows([3.9, 9.9], [3.8, 9.9], [3.7, 9.9], [3.9, 9.8], [1, 2]);
const wider = rows([5.9, 9.9, { limits: { x: { upper: 6 } } }]);
const line = defineModel({
  variables: { x: {}, y: {} },
  constraints: { sum: { coefficients: { x: 1, y: 1 }, equal: 5 } },
});
const whole = defineModel({ variables: { x: { upper: 1, integer: true }, y: { upper: 1, integer: true } } });
const choices = rows(...Array(30).fill([1, 0]), ...Array(10).fill([0, 0]));
const all = (markup, selector) => [...parseHTML(markup).document.querySelectorAll(selector)];
const texts = (svg) => all(svg, "text").map(({ textContent }) => textContent);

describe("every kind of fit is drawn and put in words", () => {
  test.each([
    ["a vertex", box, corner, { tau: 0.5 }, ["4 of 5 rows", "x = 4 and y = 10"]],
    ["auto", box, corner, {}, ["taken here as 0.6", "no smaller tolerance"]],
    ["classical", box, corner, { method: "classical" }, ["least total distance"]],
    ["an edge", box, rows([3.9, 3], [3.8, 6]), { tau: 0.5, norm: "2" }, ["1 dimension", "Equally good"]],
    ["a ray", defineModel({ variables: { x: {}, y: {} } }), rows([0.1, 3], [0, 6]), { tau: 0.5 }, ["No limit"]],
    ["an equation", line, rows([4.9, 0], [5, 0.2]), { norm: "1" }, ["the equality sum"]],
    ["no noise", box, rows([4, 10], [4, 10], [4, 10], [1, 1]), {}, ["exactly", "leaves no room"]],
    ["own faces", box, [...corner, ...wider], {}, ["their best decision", "how often each limit binds"]],
    ["shared faces", box, [...corner, ...wider], { faces: "shared" }, ["above or below its own limit"]],
    ["own taus", box, corner.map((row, k) => ({ ...row, tau: 0.3 + k / 10 })), {}, ["Distance, in tolerances"]],
    ["scale", box, corner, { scale: "spread" }, ["usual spread"]],
    ["unobserved cells", box, [...corner, ...rows([null, 9.9])], {}, ["are not drawn"]],
    ["an unobserved variable", box, corner, { unobserved: ["y"] }, ["not observed"]],
    [
      "an empty region",
      box,
      [...corner, ...rows([3, 9, { limits: { x: { lower: 5 } } }])],
      { theta: 0.6 },
      ["rule out the fit"],
    ],
    ["choices of 0 or 1", whole, choices, { loss: "quantile" }, ["best, 75%", "Table of 10 rows"]],
    ["cost limits", box, rows([0.1, 0.1]), { nonnegative: true }, ["x >= 0"]],
    ["a tolerance that says little", box, rows([3.9, 0]), { tau: 5 }, ["Verdict: weak", "too few"]],
    ["no fit", box, rows([2, 5]), { tau: 0.1 }, ["No fit exists", "--tau 2"]],
  ])("%s", async (_, model, observations, options, phrases) => {
    const result = await fit(model, observations, { solver, ...options });
    const { html, charts } = await report(result, { solver, timeLimit: Infinity });
    const text = all(html, "main")[0].textContent;
    for (const phrase of phrases) expect(text).toContain(phrase);
    expect(html).not.toMatch(/NaN|Infinity|undefined|\bnull\b|\bfalse\b|\[object/);
    expect(all(html, "figure").map((figure) => figure.dataset.chart)).toEqual(Object.keys(charts));
  });
});

describe("the answer claims no more than the fit does", () => {
  const answerTo = async (observations, options) =>
    (await reportParts(await fit(box, observations, { solver, ...options }), { solver })).answer;

  test("only a search for the closest fit rules out a closer one", async () => {
    expect(await answerTo(corner, {})).toContain("no closer fit exists");
    expect(await answerTo(corner, { method: "classical" })).not.toContain("no closer fit exists");
  });

  test("rows with their own taus are told to scale them, and not to leave tau out", async () => {
    const answer = await answerTo(rows([2, 5, { tau: 0.1 }], [2, 5, { tau: 0.2 }]), {});
    expect(answer).toContain("so that the largest is 4");
    expect(answer).not.toContain("--tau auto");
  });

  test("a row that there was no time to measure is not said to be out of reach", async () => {
    const whole = await fit(box, corner, { solver });
    const observations = whole.observations.with(4, { ...whole.observations[4], distance: null, unmeasured: true });
    const { html } = await report({ ...whole, observations }, { solver, signal: AbortSignal.abort() });
    expect(html).toContain("the time ran out");
    expect(html).not.toContain("Cannot reach");
  });
});

test("the same fit gives the same page", async () => {
  const result = await fit(box, corner, { solver });
  expect(await report(result, { solver, timeLimit: Infinity })).toEqual(
    await report(result, { solver, timeLimit: Infinity }),
  );
});

test("the fan of a box's corner is a right angle that points out of the box", async () => {
  const { charts } = await report(await fit(box, corner, { solver }), { solver });
  const fan = all(charts.region, "g[stroke='#0b7a5b'] path")[0].getAttribute("d");
  const points = fan.match(/[\d.]+,[\d.]+/g).map((pair) => pair.split(",").map(Number));
  const [apex, first, last] = [points[0], points[1], points.at(-1)];
  expect([first[1], last[0]]).toEqual([expect.closeTo(apex[1], 1), expect.closeTo(apex[0], 1)]);
  expect(first[0]).toBeGreaterThan(apex[0]);
  expect(last[1]).toBeLessThan(apex[1]);
});

describe("general charts", () => {
  const frame = { title: "A <title>", x: { label: "across" }, y: { label: "up" } };

  test("a log axis leaves out what it cannot show", async () => {
    const points = [
      [0, 1],
      [1, 1],
      [10, Number.NaN],
      [1000, 3],
    ];
    const series = [
      { name: "one", style: "points", points },
      { name: "two", style: "step", points },
    ];
    const svg = await seriesChart({
      ...frame,
      x: { label: "across", log: true },
      series,
      references: [{ y: 2, label: "goal" }],
    });
    expect(svg).toMatch(/^<svg xmlns=/);
    expect(texts(svg)).toEqual(expect.arrayContaining(["A <title>", "one", "two", "goal", "across", "up", "100"]));
    expect(all(svg, "circle")).toHaveLength(2);
    expect(svg).not.toContain("NaN");
  });

  test("a box shows a far value as a point", async () => {
    const svg = await boxChart({
      ...frame,
      boxes: [
        { name: "a", values: [1, 2, 3, 4, 50] },
        { name: "none", values: [] },
      ],
    });
    expect(all(svg, "circle")).toHaveLength(1);
    expect(texts(svg)).toEqual(expect.arrayContaining(["a", "none", "50"]));
  });

  test("an empty chart is drawn, and a bad domain is refused", async () => {
    expect(await seriesChart({ ...frame, series: [] })).not.toContain("NaN");
    const y = { label: "up", log: true, domain: [0, 1] };
    await expect(seriesChart({ ...frame, y, series: [] })).rejects.toBeInstanceOf(InputError);
  });
});

import { defineModel } from "@quantile-io/core";
import { regionOutline, report, reportParts } from "@quantile-io/report";
import { expect, onTestFinished, test, vi } from "vitest";
import { table } from "../src/sections/section.js";
import { awkward, awkwardFit, solver } from "./examples.js";

test("the parts are the page's own, and the outlier is the oddest row", async () => {
  const fit = await awkwardFit();
  // Both measure against the clock, and reportParts takes no time limit.
  const clock = vi.spyOn(performance, "now").mockReturnValue(performance.now());
  onTestFinished(() => clock.mockRestore());
  const { answer, sections, rows } = await reportParts(fit, { solver });
  const { html } = await report(fit, { solver });
  expect(sections.map(({ id }) => id)).toEqual(expect.arrayContaining(["region", "cost", "rows"]));
  for (const part of [answer, ...sections.flatMap(({ text, figure, after }) => [text, figure, after])]) {
    expect(html).toContain(part);
    expect(part).not.toContain(awkward.label);
  }
  expect(rows.toSorted((a, b) => b.outlyingness - a.outlyingness)[0]).toMatchObject({ number: 5, kind: "outlier" });
});

test("a long table gives its first thousand rows, and says so", () => {
  const { source } = table([...new Array(1500).keys()], [{ header: "n", cell: (n) => String(n) }]);
  expect(source.match(/<td/g)).toHaveLength(1000);
  expect(source).toContain("the first 1,000 of 1,500.");
});

test("an outline has the region's corners, and no edge for a limit that never binds", () => {
  const model = defineModel({
    variables: { x: { upper: 9 }, y: {} },
    constraints: { sum: { coefficients: { x: 1, y: 2 }, upper: 4 } },
  });
  const { corners, edges } = regionOutline(model, [
    [1, 1],
    [3, 0],
  ]);
  const rounded = (points) => points.map((point) => `${point.map((value) => Math.abs(Number(value.toFixed(6))))}`);
  expect(rounded(corners).sort()).toEqual(["0,0", "0,2", "4,0"]);
  expect(edges.map(({ name, side }) => `${name} ${side}`)).toEqual(["sum upper", "x lower", "y lower"]);
  expect(rounded(edges[0].ends).sort()).toEqual(["0,2", "4,0"]);
  expect(() => regionOutline(defineModel({ variables: { x: {} } }), [])).toThrow("two variables");
});

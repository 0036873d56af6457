import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { qio, scratch } from "./qio.js";

const files = {
  "model.lp": "Minimize\n obj: x\nSubject To\n cap: x + y + z <= 4\nEnd\n",
  "rows.csv": "x,y,z\n3.9,0,0\n3.8,0.1,0\n",
};

test("fit --report and report draw the same page, and --chart one chart of it", async () => {
  const cwd = scratch(files);
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  expect(
    (await qio(["fit", "model.lp", "rows.csv", "--out", "fit.json", "--report", "first.html"], { cwd })).code,
  ).toBe(0);
  expect((await qio(["report", "fit.json", "--out", "second.html", "--title", "Week 3"], { cwd })).code).toBe(0);
  const lead = (name) => /<p class="lead">.*?<\/p>/.exec(read(name))[0];
  expect(lead("first.html")).toContain("Verdict: weak");
  expect(read("first.html")).toContain("2 of 2 rows");
  expect(lead("second.html")).toBe(lead("first.html"));
  expect(read("second.html")).toContain("<title>Week 3</title>");

  const chart = await qio(["report", "fit.json", "--chart", "cost", "--out", "-"], { cwd });
  expect(chart.stdout).toMatch(/^<svg xmlns=.*Fitted cost.*<\/svg>\n$/s);
  const absent = await qio(["report", "fit.json", "--chart", "region", "--out", "region.svg"], { cwd });
  expect([absent.code, absent.stderr]).toEqual([2, expect.stringContaining("exactly two variables")]);
  expect(existsSync(join(cwd, "region.svg"))).toBe(false);
});

test("a page is not written under an SVG's name", async () => {
  const { code, stderr } = await qio(["report", "fit.json", "--out", "page.svg"], { cwd: scratch() });
  expect([code, stderr]).toEqual([2, expect.stringContaining("--chart")]);
});

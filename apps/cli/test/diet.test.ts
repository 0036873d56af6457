import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { qio, root, scratch } from "./qio.js";

const example = (name) => join(root, "examples/diet", name);
const tables = ["--foods", example("foods.csv"), "--nutrients", example("nutrients.csv")];

test("runs with no arguments, and says that its diary is simulated and supports one diet", async () => {
  const { code, stdout } = await qio(["diet"]);
  expect(code).toBe(0);
  expect(stdout.replaceAll("\n", " ")).toMatch(/simulated diary.*No other diet was found.*3 days did not fit/);
  expect(stdout).toMatch(/Sodium \(mg\) +2,335 +2,300\* +1,500 to 2,300 +usual is high/);
  expect(stdout).toMatch(/2025-03-15 +6\.00 +2 of Type 9/);
});

test("recommends under changed limits from files, and saves what it prints and a fit", async () => {
  const cwd = scratch();
  const changes = ["--without", "type 4", "--max", "sodium=2100", "--json", "--out", "o.json", "--save-fit", "f.json"];
  const { stdout } = await qio(["diet", example("diary.csv"), ...tables, "--half-life", "7", ...changes], { cwd });
  const { diets } = JSON.parse(stdout);
  expect(diets).toHaveLength(3);
  for (const { servings, nutrients } of diets) {
    expect(servings["Type 4"]).toBe(0);
    expect(nutrients["Sodium (mg)"]).toBeLessThanOrEqual(2100.0001);
  }
  expect(readFileSync(join(cwd, "o.json"), "utf8")).toBe(stdout);
  expect((await qio(["predict", "f.json"], { cwd })).code).toBe(0);
});

test("names the file and the limits of a table that allows no diet", async () => {
  const cwd = scratch({ "n.csv": readFileSync(example("nutrients.csv"), "utf8").replace("700,", "900,") });
  const { code, stderr } = await qio(["diet", example("diary.csv"), ...tables.slice(0, 3), "n.csv"], { cwd });
  expect(code).toBe(2);
  expect(stderr).toMatch(/^qio: n.csv: no diet meets every limit.*"Vitamin A \(mcg\)" at least 900/);
});

test("says what to try where no preferences fit", async () => {
  const { code, stdout } = await qio(["diet", "--tau", "0.01"]);
  expect(code).toBe(3);
  expect(stdout).toMatch(/No preferences explain this diary[\s\S]*--tau\s+0\.\d+/);
});

test("says why there is no fit where the fit was to be printed", async () => {
  expect(await qio(["diet", "--tau", "0.01", "--save-fit", "-"])).toMatchObject({
    code: 3,
    stdout: "",
    stderr: expect.stringContaining("No preferences explain this diary"),
  });
});

test.each([
  [tables, "need a diary"],
  [tables.slice(0, 2), "--foods and --nutrients go together"],
  [["--max", "sodium"], "such as Sodium=2000"],
  [["--max", "sodum=1"], 'did you mean "Sodium"?'],
])("refuses %j", async (flags, message) => {
  expect(await qio(["diet", ...flags])).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

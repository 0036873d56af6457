import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { skipWithoutRedis, startRedis } from "../../../packages/parallel/test/redis.js";
import { parseLines } from "./people.js";
import { qio, scratch, start } from "./qio.js";

const MODES = ["car", "bus", "bike"];
const CHOICE = "Minimize\n obj: car\nSubject To\n one: car + bus + bike = 1\nBinary\n car bus bike\nEnd\n";
const cheapest = (costs: number[]) => costs.map((cost) => Number(cost === Math.min(...costs)));
/** Spread evenly over 0 to 1, and unrelated between columns. */
const draw = (row: number, column: number) =>
  Number((((row + 1) * Math.sqrt([2, 3, 5, 7, 11, 13][column])) % 1).toFixed(4));
const csv = (header: string[], rows: unknown[][]) => [header, ...rows].join("\n");

/** Each trip takes the mode that is best in its one attribute. */
function trips(...people: [town: string, cares: "minutes" | "fare", count: number][]) {
  const columns = ["minutes", "fare"].flatMap((attribute) => MODES.map((mode) => `${mode}.${attribute}`));
  let row = 0;
  const rows = people.flatMap(([town, cares, count], person) =>
    Array.from({ length: count }, () => {
      const amounts = columns.map((_, column) => draw(row, column));
      row++;
      return [
        town,
        `p${person}`,
        ...cheapest(cares === "minutes" ? amounts.slice(0, 3) : amounts.slice(3)),
        ...amounts,
      ];
    }),
  );
  return { "model.lp": CHOICE, "rows.csv": csv(["town", "person", ...MODES, ...columns], rows) };
}

const byTown = (flags: string) => `fit model.lp rows.csv --group-by town --time-limit 100 ${flags}`.trim().split(" ");
const ATTRIBUTES = "--attributes minutes,fare --constants none";
const lead = ({ weights }) =>
  weights.minutes > 3 * Math.abs(weights.fare)
    ? "minutes"
    : weights.fare > 3 * Math.abs(weights.minutes)
      ? "fare"
      : "neither";

test("each group of an integer model gets its own weights, which its line then predicts with", async () => {
  const cwd = scratch({
    ...trips(["a", "minutes", 40], ["b", "fare", 40]),
    "new.csv": "car.minutes,bus.minutes,bike.minutes,car.fare,bus.fare,bike.fare\n0.1,0.5,0.9,0.9,0.5,0.1\n",
  });
  expect((await qio(byTown(`${ATTRIBUTES} --out fits.jsonl --csv all.csv --report all.html`), { cwd })).code).toBe(0);
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  expect(parseLines(read("fits.jsonl")).map((line) => [line.integer, lead(line)])).toEqual([
    [true, "minutes"],
    [true, "fare"],
  ]);
  expect(read("all.csv")).toContain("minutes.weight,fare.weight");
  expect(read("all.html")).toMatch(/^(?!.*The costs side).*The weights side by side/s);
  for (const [group, mode] of [
    ["a", "car"],
    ["b", "bike"],
  ]) {
    const { stdout, stderr } = await qio(`predict fits.jsonl new.csv --group ${group} --model model.lp`.split(" "), {
      cwd,
    });
    const [header, row] = stdout.split("\n").map((line) => line.split(","));
    expect([row[header.indexOf(mode)], stderr]).toEqual(["1", expect.not.stringContaining("model")]);
  }
});

test("each group gets its own slopes", async () => {
  const rows = ["a", "b"].flatMap((town) =>
    Array.from({ length: 40 }, (_, row) => {
      const income = draw(row, 0);
      return [town, income, ...cheapest([town === "a" ? 1 - income : income, 0.5, 9])];
    }),
  );
  const cwd = scratch({ "model.lp": CHOICE, "rows.csv": csv(["town", "income", ...MODES], rows) });
  const lines = parseLines((await qio(byTown("--features income"), { cwd })).stdout);
  expect(lines.map(({ slopes: { income } }) => Math.sign(income.car - income.bus))).toEqual([-1, 1]);
});

test("groups have clusters, on a queue as on threads, and one with too few rows fails alone", async (context) => {
  skipWithoutRedis(context);
  const cwd = scratch(trips(["a", "minutes", 30], ["a", "minutes", 30], ["a", "fare", 30], ["b", "fare", 1]));
  const args = byTown(`${ATTRIBUTES} --clusters 2 --cluster-by person`);
  const { code, stdout } = await qio(args, { cwd });
  const [a, b] = parseLines(stdout);
  expect([code, a.clusters.map(lead)]).toEqual([0, ["minutes", "fare"]]);
  expect(b).toMatchObject({ status: "error", error: expect.stringContaining("clusters") });

  const { url } = await startRedis();
  start(["worker", "--queue", url, "--threads", "1"], { cwd });
  expect((await qio([...args, "--queue", url, "--queue-wait", "100"], { cwd })).stdout).toBe(stdout);
});

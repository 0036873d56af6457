import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readFit, readModel } from "@quantile-io/io";
import { expect, test } from "vitest";
import { highsAdapter, qio, root, scratch, signalAfter } from "./qio.js";

const bakery = ["model.lp", "changing.csv"].map((name) => join(root, "examples/bakery", name));
const recorded = (name: string) => join(root, "test/recorded", name);

test("Ctrl-C keeps each earlier fit beside the partial one, and whoever uses that is told", async () => {
  const cwd = scratch({
    "fit.json": "finished",
    "fit.earlier.json": "older still",
    "pressing.mjs": `
      import highs from "${pathToFileURL(highsAdapter)}";
      export default async () => {
        const inner = await highs();
        let solves = 0;
        return { name: "pressing", integers: true, solve(program, options) {
          if (solves++ === 0) process.emit("SIGINT");
          return inner.solve(program, options);
        } };
      };`,
  });
  const { code, stdout, stderr } = await qio(["fit", ...bakery, "--solver", "./pressing.mjs", "--out", "fit.json"], {
    cwd,
  });
  const saved = (name: string) => readFileSync(join(cwd, name), "utf8");
  expect([code, stdout]).toEqual([130, expect.stringMatching(/^This fit was cut short: the run was interrupted/)]);
  expect(stdout.match(/interrupted/g)).toHaveLength(1);
  expect(stderr).toContain('kept as "fit.earlier-2.json"');
  expect(["fit.earlier.json", "fit.earlier-2.json"].map(saved)).toEqual(["older still", "finished"]);
  expect(JSON.parse(saved("fit.json")).stopped).toBe("interrupted");
  expect((await qio(["predict", "fit.json"], { cwd })).stderr).toContain("This fit was cut short");
  expect((await qio(["costs", "fit.json"], { cwd })).stdout).toMatch(/^This fit was cut short/);
});

test.each(["SIGTERM", "SIGHUP", "SIGINT"] as const)(
  "%s during a write ends the run, and leaves no draft",
  async (name) => {
    const cwd = scratch();
    const args = ["model", "--kind", "shares", join(root, "examples/budget/months.csv"), "--out", "model.lp"];
    expect((await qio(args, { cwd, env: signalAfter("fsyncSync", name) })).signal).toBe(name);
    expect(readdirSync(cwd)).toEqual(["model.lp"]);
  },
);

test("each group of a stored groups' file opens whole and predicts, and its run resumes", async () => {
  const text = readFileSync(recorded("v1.groups.jsonl"), "utf8");
  const lines = text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const model = await readModel(readFileSync(bakery[0]));
  expect(lines.map(({ group }) => group)).toEqual(["north", "south"]);
  for (const saved of lines) {
    const { group } = saved;
    expect(await readFit(text, { group, model })).toEqual({ ...saved, model });
    const { stdout } = await qio([
      "predict",
      recorded("v1.groups.jsonl"),
      "--group",
      group,
      "--model",
      bakery[0],
      "--json",
    ]);
    expect(JSON.parse(stdout)[0].decision).toEqual(saved.decision);
  }
  const cwd = scratch({ "groups.jsonl": text });
  const decisions = join(root, "examples/bakery/decisions.csv");
  const again = await qio(["fit", bakery[0], decisions, "--group-by", "shop", "--out", "groups.jsonl"], { cwd });
  expect([again.code, readFileSync(join(cwd, "groups.jsonl"), "utf8")]).toEqual([0, text]);
});

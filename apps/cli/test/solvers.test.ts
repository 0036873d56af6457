import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { highsAdapter, installAlone, qio, root, scratch } from "./qio.js";

const model = join(root, "examples/bakery/model.lp");

test("the three backends agree", async () => {
  const listed = JSON.parse((await qio(["solvers", "--json"])).stdout);
  expect(listed).toMatchObject([
    { name: "highs", installed: true, warmStarts: true },
    { name: "glpk", installed: true, warmStarts: false },
    { name: "jslp", installed: true, warmStarts: false },
  ]);
  const objectives = [];
  for (const { name } of listed) {
    objectives.push(JSON.parse((await qio(["solve", model, "--json", "--solver", name])).stdout).objective);
  }
  expect(objectives).toEqual(Array(3).fill(expect.closeTo(objectives[0], 6)));
});

test("what is not installed gets its install command", async () => {
  const options = { main: installAlone(), cwd: scratch() };
  expect((await qio(["solvers"], options)).stdout).toContain("To add glpk: npm install @quantile-io/solver-glpk");
  const solve = await qio(["solve", model, "--solver", "jslp"], options);
  expect(solve).toMatchObject({ code: 2, stderr: expect.stringContaining("npm install @quantile-io/solver-jslp") });
  const worker = await qio(["worker", "--queue", "redis://127.0.0.1:1"], options);
  expect(worker).toMatchObject({ code: 2, stderr: expect.stringContaining("npm install bullmq ioredis") });
});

test("an adapter is found by its package name in the current folder", async () => {
  const cwd = scratch({
    "node_modules/my-solver/package.json": '{"name": "my-solver", "exports": {"import": "./index.mjs"}}',
    "node_modules/my-solver/index.mjs": `console.error("mine"); export { default } from "${pathToFileURL(highsAdapter)}";`,
  });
  expect(await qio(["solve", model, "--solver", "my-solver"], { cwd })).toMatchObject({ code: 0, stderr: "mine\n" });
  writeFileSync(join(cwd, "other.mjs"), "export const answer = 42;");
  const other = await qio(["solve", model, "--solver", "other.mjs"], { cwd });
  expect(other).toMatchObject({ code: 2, stderr: expect.stringContaining("is no adapter") });
});

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { read, run, tool, workspaces } from "../workspace.js";
import { fitSquare, installedIn, project, squareFit, tarball } from "./project.js";

test.each(workspaces.filter(({ manifest }) => !manifest.private))(
  "$name passes publint, with a README and a licence",
  async ({ name }) => {
    await run(tool("publint"), ["run", tarball(name), "--strict"]);
    const files = (await run("tar", ["-tzf", tarball(name)])).stdout.split("\n");
    expect(files).toEqual(expect.arrayContaining(["package/README.md", "package/LICENSE"]));
  },
);

const solverPackages = { highs: "highs", glpk: "glpk.js", jslp: "javascript-lp-solver" };

test.each(Object.keys(solverPackages))(
  "core, algorithms and solver-%s are enough to type-check and fit",
  async (backend) => {
    const names = [
      "core",
      "solver",
      "io",
      "geometry",
      "learner",
      "smooth",
      "problems",
      "algorithms",
      `solver-${backend}`,
    ];
    const folder = await project(names.map(tarball), { "main.ts": fitSquare(backend, "console.log") });
    const solvers = (await installedIn(folder)).filter((name) => Object.values(solverPackages).includes(name));
    expect(solvers).toEqual([solverPackages[backend]]);

    const compilerOptions = { strict: true, module: "nodenext", target: "es2023", types: [] };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["main.ts"] }));
    await run(tool("tsc"), ["-p", folder]);
    expect(JSON.parse((await run(process.execPath, ["main.js"], folder)).stdout)).toEqual(squareFit(backend));
  },
);

test("the example of tours runs with the learner alone, and no solver package", async () => {
  const folder = await project(["core", "learner"].map(tarball), { "tours.js": read("examples/tours/tours.js") });
  expect((await installedIn(folder)).filter((name) => /solver|highs|glpk/.test(name))).toEqual([]);
  const { stdout } = await run(process.execPath, ["tours.js"], folder);
  expect(stdout).toMatch(/^Verdict: good/);
  const [lowest, , highest] = /│ toll +(.*)/
    .exec(stdout)[1]
    .match(/[\d.]+/g)
    .map(Number);
  expect([lowest < 3, highest > 3]).toEqual([true, true]);
});

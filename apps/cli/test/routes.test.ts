import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { qio, scratch } from "./qio.js";

const files = {
  "roads.csv": "from,to,minutes,toll\na,b,5,0\nb,d,5,0\na,c,3,2\nc,d,3,0\nb,c,1,0\nd,e,2,0\nb,e,4,4\n",
  "trips.csv": "path\na b c d\na b c d e\nb c d\na b c\nb c d e\n",
  "other.csv": "From;To;Toll;Minutes\nx;y;0;9\nx;z;0;2\nz;y;0;2,5\n",
  "asked.csv": "from,to\nx,y\ny,x\n",
  "lost.csv": "path\na b\na d\n",
};

test("a fit of routes opens in each command, or is told why not", async () => {
  const cwd = scratch(files);
  const run = (words) => qio(words.split(" "), { cwd });
  const text = (name) => readFileSync(join(cwd, name), "utf8");
  const fitted = await run("fit --kind routes roads.csv trips.csv --out fit.json --report fit.html");
  expect(fitted.stdout).toContain("Of 5 trips on 7 roads, 5 take a cheapest route");
  expect(text("fit.html")).toContain("The busiest roads");

  const predicted = await run("predict fit.json asked.csv --model other.csv --loads loads.csv --json");
  expect(JSON.parse(predicted.stdout)).toMatchObject([{ path: ["x", "z", "y"] }, { status: "infeasible" }]);
  expect(predicted.stderr).toContain('asked.csv:3: "x" cannot be reached from "y"');
  expect(text("loads.csv")).toMatch(/x>y,x,y,0\s+x>z,x,z,1/);
  expect(JSON.parse((await run("score fit.json trips.csv --json")).stdout).fit.hits).toBe(1);
  expect(Object.keys(JSON.parse((await run("costs fit.json --json")).stdout).ranges)).toEqual(["minutes", "toll"]);
  expect(await run("stability fit.json")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("a fit of routes"),
  });
  expect((await run("fit --kind routes roads.csv lost.csv")).stderr).toMatch(/lost\.csv:3: .*"a" to "d"/);
});

test("the printed model of roads gives the same fit, until a limit is added", async () => {
  const cwd = scratch(files);
  const run = async (words) => (await qio(words.split(" "), { cwd })).stdout;
  const model = await run("model --kind routes roads.csv");
  writeFileSync(join(cwd, "town.lp"), model);
  const fit = await run("fit --kind routes roads.csv trips.csv --json");
  expect(JSON.parse(await run("fit town.lp trips.csv --json"))).toEqual(JSON.parse(fit));

  writeFileSync(join(cwd, "town.lp"), model.replace(/^Subject To/m, "$&\n closed: b_e <= 0"));
  const edited = JSON.parse(await run("fit town.lp trips.csv --json"));
  expect(edited.model.constraints[0].name).toBe("closed");
  expect(Object.keys(edited.weights)).toEqual(["minutes", "toll"]);
});

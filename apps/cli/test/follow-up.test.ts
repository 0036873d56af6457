import { expect, test } from "vitest";
import { qio, scratch, slowClock } from "./qio.js";

const model = "Minimize\n obj: x\nSubject To\n total: x + y <= 4\nEnd\n";

test("one group's line serves as a saved fit, given its model", async () => {
  const cwd = scratch({
    "model.lp": model,
    "other.lp": model.replace("y", "z"),
    "rows.csv": "person,x,y\nAnn,3.9,0\nAnn,4,0.1\nBo,0,3.9\nBo,0.1,4\n",
    "more.csv": "total.rhs\n7\n",
  });
  const run = (line: string, input?: string) => qio(line.split(" "), { cwd, input });
  const { stdout: lines } = await run("fit model.lp rows.csv --group-by person");

  expect((await run("predict - more.csv --group Bo --model model.lp", lines)).stdout).toContain(
    "7,optimal,0,7,total.rhs\n",
  );
  const first = lines.split("\n")[0];
  expect((await run("predict - more.csv --model model.lp", first)).stdout).toContain("7,optimal,7,0,total.rhs\n");
  expect((await run("stability - --group Bo --model model.lp", lines)).stdout).toMatch(/forward +0\.1 \(exact\)/);
  expect((await run("report - --group Bo --model model.lp --out -", lines)).stdout).toContain("<svg");

  const failed = '{"group":"Cy","run":"0","status":"error","error":"no rows"}';
  for (const [line, input, message] of [
    ["predict -", lines, "name one with --group"],
    ["predict - --group Bo", lines, "input:2: a group's fit leaves out the model"],
    ["predict - --group Anne --model model.lp", lines, 'did you mean "Ann"?'],
    ["predict - --group Bo --model other.lp", lines, "does not suit the model"],
    ["predict - --group Cy --model model.lp", lines + failed, "input:3: this group failed"],
  ]) {
    expect(await run(line, input)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  }
});

test("the tau that an automatic fit shows can be typed back", async () => {
  const cwd = scratch({ "model.lp": model.replace("4", "40000"), "rows.csv": "x,y\n1234.4,0\n0,1000\n" });
  const fit = (...flags: string[]) => qio(["fit", "model.lp", "rows.csv", ...flags], { cwd });
  expect((await fit()).stdout).toContain("within 1235 ");
  expect(JSON.parse((await fit("--tau", "1235", "--json")).stdout).dimension).toBe(0);
});

test("a path under changing limits is that of shared faces", async () => {
  const cwd = scratch({ "model.lp": model, "rows.csv": "total.rhs,x,y\n4,4,0.5\n6,5.75,0\n" });
  const { code, stdout, stderr } = await qio(["path", "model.lp", "rows.csv", "--json"], { cwd });
  expect(code).toBe(0);
  expect(JSON.parse(stdout).tauBySize).toEqual([expect.closeTo(0.25, 6), expect.closeTo(0.5, 6)]);
  expect(stderr).toContain("--faces shared");
});

test("range variables do not crowd the observed ones out of the summary", async () => {
  const names = [..."abcdefg"];
  const cwd = scratch({
    "model.lp": `Minimize\n obj: a\nSubject To\n${names.map((name) => ` c${name}: ${name} + Rg${name} = 100\n`).join("")}End\n`,
    "rows.csv": `${names}\n${names.map(() => 0.1)}\n`,
  });
  const { stdout } = await qio(["fit", "model.lp", "rows.csv"], { cwd, env: slowClock() });
  expect(stdout.match(/(?<=^ {2})\w+(?= +1 +0 +0\.1$)/gm)).toEqual(names);
  expect(stdout).toContain("and 7 more variables");
});

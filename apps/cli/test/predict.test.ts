import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { qio, scratch } from "./qio.js";

const model = (bounds: string) =>
  `Maximize\n obj: 0 x + 0 y\nSubject To\n oven: x + y <= 10\nBounds\n ${bounds}\nEnd\n`;

it("predicts each row from a saved fit, and goes on past one without an optimum", { timeout: 120_000 }, async () => {
  const cwd = scratch({
    "model.lp": model("x <= 4\n y <= 4"),
    "wider.lp": model("x <= 5\n y <= 4"),
    "rows.csv": "oven.rhs,x,y\n3,3,0\n6,4,2\n7,4,3\n",
    "new.csv": "status,oven.rhs\n=calm,5\nbroken,-1\nbusy,9\n",
    "hopeless.csv": "oven.rhs\n-1\n",
  });
  await qio(["fit", "model.lp", "rows.csv", "--out", "fit.json"], { cwd });
  const predict = (...args: string[]) => qio(["predict", "fit.json", ...args], { cwd });

  const rows = await predict("new.csv");
  expect(rows.stdout).toBe(
    "status,oven.rhs,_status,x,y,outside\n'=calm,5,optimal,4,1,\nbroken,-1,infeasible,,,oven.rhs\nbusy,9,optimal,4,4,\n",
  );
  expect(rows.stderr).toMatch(/line 3: infeasible.*"oven" is at most -1/);
  expect(rows.code).toBe(0);

  await predict("--model", "wider.lp", "--samples", "9", "--out", "out.csv");
  expect(readFileSync(join(cwd, "out.csv"), "utf8")).toBe(
    "status,x,y,agreement,x lowest,x highest,y lowest,y highest,outside\noptimal,5,4,1,5,5,4,4,oven.rhs\n",
  );

  const hopeless = await predict("hopeless.csv", "--json");
  expect(JSON.parse(hopeless.stdout)).toMatchObject([{ line: 2, status: "infeasible" }]);
  expect(hopeless.code).toBe(3);
});

it("says that a cost which varies is the average row's, where no conditions are given", async () => {
  const rows = [1, 2, 3, 7, 8, 9].map((heat) => `${heat},${heat < 5 ? "8,2" : "2,8"}\n`);
  const cwd = scratch({ "model.lp": model("x <= 8\n y <= 8"), "rows.csv": `heat,x,y\n${rows.join("")}` });
  await qio(["fit", "model.lp", "rows.csv", "--features", "heat", "--out", "fit.json"], { cwd });
  expect((await qio(["predict", "fit.json"], { cwd })).stderr).toMatch(/varies with "heat", so .* average row/);
  expect((await qio(["predict", "fit.json", "rows.csv"], { cwd })).stderr).not.toContain("average row");
});

import { expect, it } from "vitest";
import { qio, scratch } from "./qio.js";

it.each([
  [[], []],
  [
    ["--group-by", "shop"],
    ["--group", "north", "--model", "model.lp"],
  ],
])("predicts from a header that only the fit's flags explained: %j", { timeout: 120_000 }, async (fitting, reading) => {
  const cwd = scratch({
    "model.lp": "Maximize\n obj: 0 x + 0 y\nSubject To\n oven: x + y <= 10\nBounds\n x <= 4\n y <= 4\nEnd\n",
    "rows.csv": "shop,Oven minutes,x,y\nnorth,3,3,0\nnorth,6,4,2\nnorth,7,4,3\n",
    "new.csv": "Oven minutes\n5\n",
  });
  const rename = ["--rename", "Oven minutes=oven.rhs"];
  await qio(["fit", "model.lp", "rows.csv", ...rename, ...fitting, "--out", "fit.json"], { cwd });
  const { stdout } = await qio(["predict", "fit.json", "new.csv", ...reading], { cwd });
  expect(stdout).toBe("oven.rhs,status,x,y\n5,optimal,4,1\n");
});

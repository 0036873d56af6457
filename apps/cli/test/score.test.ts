import { expect, test } from "vitest";
import { qio, scratch } from "./qio.js";

const files = {
  "model.lp": "Maximize\n obj: stools\nSubject To\n hours: chairs + stools <= 40\nBounds\n chairs <= 30\nEnd\n",
  "seen.csv": "chairs,stools\n30.2,9.9\n29.9,10.1\n30,9.8\n29.8,10\n30.1,10.2\n",
  "later.csv": "hours.rhs;chairs;stools\n50;29;21\n60;30;29\n",
  "asked.csv": "hours.rhs\n50\n",
};

test("qio score judges a saved fit on other rows, and refuses a table with no decisions", async () => {
  const cwd = scratch(files);
  await qio(["fit", "model.lp", "seen.csv", "--out", "fit.json"], { cwd });
  const json = await qio(["score", "fit.json", "later.csv", "--json"], { cwd });
  expect(JSON.parse(json.stdout)).toMatchObject({
    rows: 2,
    fit: { error: 0.75 },
    baselines: { typical: { error: 7.75 } },
  });
  const { stdout } = await qio(["score", "fit.json", "later.csv"], { cwd });
  expect(stdout).toMatch(/the fit +0\.75\n +the typical row +7\.75\n/);
  expect(stdout).toMatch(/stools +1 +0 +15\n/);
  expect((await qio(["score", "fit.json", "asked.csv"], { cwd })).code).toBe(2);
});

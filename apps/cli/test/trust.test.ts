import { join } from "node:path";
import { expect, test } from "vitest";
import { qio, root, scratch } from "./qio.js";

const prose = (text: string) => text.replace(/\s+/g, " ");
const files = {
  "model.lp": "Maximize\n obj: chairs\nSubject To\n hours: chairs + stools <= 40\nBounds\n chairs <= 30\nEnd\n",
  "corner.csv": "chairs,stools\n30.2,9.9\n29.9,10.1\n30,9.8\n29.8,10\n30.1,10.2\n",
  "middle.csv": "chairs,stools\n15.2,11.9\n14.9,12.1\n15,11.8\n14.8,12\n15.1,12.2\n",
  "later.csv": "hours.rhs\n42\n90\n",
};

test("a poor fit leads with its verdict, says that no limit binds, and warns whoever predicts from it", async () => {
  const cwd = scratch(files);
  const { code, stdout } = await qio(["fit", "model.lp", "middle.csv", "--out", "fit.json"], { cwd });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^Verdict: poor\./)]);
  expect(stdout).not.toContain("Limits that bind");
  expect(prose(stdout)).toContain("limits that the rows do not lie on");

  const predicted = await qio(["predict", "fit.json", "later.csv", "--json"], { cwd });
  expect(predicted.stderr).toContain("The verdict on this fit is poor");
  expect(predicted.stderr).toContain('line 3: "hours.rhs" is 90, far outside what the fit saw (only 40)');
  expect(JSON.parse(predicted.stdout).map(({ outside }) => outside?.[0].name)).toEqual([undefined, "hours.rhs"]);
});

test("qio costs ranges and ranks the costs, and checks the file's objective", async () => {
  const cwd = scratch(files);
  await qio(["fit", "model.lp", "corner.csv", "--out", "fit.json"], { cwd });
  expect(JSON.parse((await qio(["costs", "fit.json", "--per", "chairs", "--json"], { cwd })).stdout)).toMatchObject({
    per: "chairs",
    ranges: { stools: { lowest: 0, highest: 1 } },
    rankings: [{ higher: "chairs", lower: "stools" }],
    objective: { agrees: true },
  });
  const refused = await qio(["costs", "fit.json", "--per", "chair"], { cwd });
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('did you mean "chairs"?')]);
});

test.each(["v1.fit.json", "v1-own-faces.fit.json"])("qio costs works on %s, which has no verdict", async (name) => {
  const { code, stdout } = await qio(["costs", join(root, "test/recorded", name)]);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/lowest +highest/)]);
});

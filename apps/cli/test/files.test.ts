import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { qio, scratch } from "./qio.js";

const model = "Minimize\n cost: wind\nSubject To\n load: wind + gas = 100\nBounds\n wind <= 30\nEnd\n";
const solution = (wind: number) => `# Objective value = 1\nwind ${wind}\ngas ${100 - wind}\n`;

test("fits several solution files, one of them gzipped in members and padded", async () => {
  const packed = Buffer.concat([gzipSync("# Objective value = 1\nwind 30\n"), gzipSync("gas 70\n"), Buffer.alloc(512)]);
  const cwd = scratch({ "m.lp": model, "1.sol": solution(29), "2.sol": solution(30), "3.sol.gz": packed });
  const { stdout } = await qio(["fit", "m.lp", "1.sol", "2.sol", "3.sol.gz", "--json"], { cwd });
  const { decision, observations } = JSON.parse(stdout);
  expect(decision).toEqual({ wind: 30, gas: 70 });
  expect(observations.map(({ labels }) => labels.file)).toEqual(["1.sol", "2.sol", "3.sol.gz"]);
});

test("asks for a long table's values by flag, and takes them", async () => {
  const cwd = scratch({
    "m.lp": model,
    "d.csv": "day,unit,plan,run at\n1,wind,0,30\n1,gas,100,70\n2,wind,0,30\n2,gas,100,70\n",
  });
  const asked = await qio(["fit", "m.lp", "d.csv"], { cwd });
  expect([asked.code, asked.stderr]).toEqual([2, expect.stringContaining("--value-column")]);
  const { stdout } = await qio(["fit", "m.lp", "d.csv", "--value-column", "run at", "--json"], { cwd });
  expect(JSON.parse(stdout).decision).toEqual({ wind: 30, gas: 70 });
});

test("predict reads what it wrote", async () => {
  const cwd = scratch({
    "m.lp": model,
    "1.sol": solution(30),
    "c.csv": "case,Demand,gas.lower\n=a,50,-inf\nb,60,0\nTotal,110,\n",
  });
  await qio(["fit", "m.lp", "1.sol", "--out", "fit.json"], { cwd });
  const first = await qio(["predict", "fit.json", "c.csv", "--rename", "Demand=load.rhs"], { cwd });
  expect(first.stdout).toBe(
    "case,load.rhs,gas.lower,status,wind,gas,outside\n'=a,50,'-Infinity,optimal,30,20,load.rhs gas.lower\nb,60,0,optimal,30,30,load.rhs\n",
  );
  const again = await qio(["predict", "fit.json", "-"], { cwd, input: first.stdout });
  expect(again.stdout).toContain("\n'=a,optimal,load.rhs gas.lower,50,'-Infinity,optimal,30,20,load.rhs gas.lower\n");
});

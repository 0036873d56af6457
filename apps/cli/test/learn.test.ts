import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { qio, scratch, signalAfter } from "./qio.js";

const model = "Maximize\n obj: x + y\nSubject To\n room: x + y <= 10\nBounds\n x <= 8\n y <= 8\nEnd\n";

/** Each day fills x first and gives y the rest of that day's room. */
function days(from, to) {
  const rows = ["day,room.rhs,x,y"];
  for (let day = from; day <= to; day++) {
    const room = 10 + (day % 4);
    for (let k = 0; k < 4; k++) {
      rows.push(`${day},${room},${8 + Math.sin(day + 7 * k) / 20},${room - 8 + Math.cos(3 * day + k) / 20}`);
    }
  }
  return `${rows.join("\n")}\n`;
}

const learning = (table, ...flags) => ["learn", "model.lp", table, "--batch-column", "day", "--state", ...flags];
const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");

describe("qio learn", () => {
  it("resumes to the state of one run, and saves a fit that predicts", async () => {
    const cwd = scratch({ "model.lp": model, "a.csv": days(1, 3), "all.csv": days(1, 8), "new.csv": "room.rhs\n15\n" });
    expect((await qio(learning("a.csv", "parts.json"), { cwd })).stdout).toMatch(
      /Learned 3 batches\. Tau is .* so far/,
    );
    const resumed = await qio(learning("all.csv", "parts.json", "--json"), { cwd });
    expect(JSON.parse(resumed.stdout)).toMatchObject({
      learned: 5,
      skipped: 3,
      batches: 8,
      support: 8,
      tauFixed: true,
    });

    const whole = await qio(learning("all.csv", "whole.json", "--out", "fit.json"), { cwd });
    expect(whole).toMatchObject({ code: 0, stderr: "" });
    expect(whole.stdout).toContain("x <= 8");
    expect(JSON.parse(read(cwd, "parts.json"))).toEqual(JSON.parse(read(cwd, "whole.json")));
    expect((await qio(["predict", "fit.json", "new.csv"], { cwd })).stdout).toMatch(/\b8,7\b/);
  });

  it("takes a scale and limits on the cost, and keeps them for later runs", async () => {
    const cwd = scratch({ "model.lp": model, "a.csv": days(1, 3), "b.csv": days(4, 6), "known.lp": "x = 3 y" });
    const flags = ["--scale", "spread", "--cost-limits", "known.lp", "--nonnegative"];
    await qio(learning("a.csv", "state.json", ...flags), { cwd });
    const { cost, spreads } = JSON.parse((await qio(learning("b.csv", "state.json", "--json"), { cwd })).stdout);
    expect(cost.y).toBeGreaterThan(0);
    expect(cost.x / cost.y).toBeCloseTo(3);
    expect(Object.keys(spreads)).toEqual(["x", "y"]);
  });

  it("warns of a batch that an earlier run knew under another spelling", async () => {
    const respelt = days(1, 1).replace(/^(\w+\d|\d)(?=,)/gm, "$1.0");
    const cwd = scratch({ "model.lp": model, "a.csv": days(1, 1), "b.csv": respelt });
    expect((await qio(learning("a.csv", "state.json"), { cwd })).stderr).not.toContain("count as two");
    expect((await qio(learning("b.csv", "state.json"), { cwd })).stderr).toMatch(/1" and ".*1\.0" count as two values/);
  });

  it("keeps its settings, and refuses others without touching the state", async () => {
    const cwd = scratch({ "model.lp": model, "a.csv": days(1, 2), "b.csv": days(3, 3) });
    await qio(learning("a.csv", "state.json", "--tau", "0.2", "--theta", "0.5"), { cwd });
    const next = await qio(learning("b.csv", "state.json", "--json"), { cwd });
    expect(JSON.parse(next.stdout)).toMatchObject({ tau: 0.2, theta: 0.5, batches: 3 });

    const before = read(cwd, "state.json");
    const otherTheta = await qio(learning("b.csv", "state.json", "--theta", "0.75"), { cwd });
    expect(otherTheta).toMatchObject({ code: 2, stderr: expect.stringContaining("learned with --theta 0.5") });
    writeFileSync(join(cwd, "model.lp"), model.replace("y <= 8", "y <= 9"));
    const otherModel = await qio(learning("b.csv", "state.json"), { cwd });
    expect(otherModel).toMatchObject({ code: 2, stderr: expect.stringMatching(/model\.lp: .*variable "y" differs/) });
    expect(read(cwd, "state.json")).toBe(before);
  });

  it.each([
    [["learn", "model.lp", "a.csv", "--batch-column", "days", "--state", "s.json"], 'did you mean "day"?'],
    [learning("gap.csv", "s.json"), 'gap.csv:3: column "day" is empty'],
    [learning("a.csv", "a.csv"), "a.csv"],
  ])("refuses %j", async (args, message) => {
    const cwd = scratch({ "model.lp": model, "a.csv": days(1, 1), "gap.csv": "day,x,y\n1,8,2\n,8,2\n" });
    expect(await qio(args, { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(read(cwd, "a.csv")).toBe(days(1, 1));
    expect(existsSync(join(cwd, "s.json"))).toBe(false);
  });

  it("exits with 3 while no limit binds", async () => {
    const cwd = scratch({ "model.lp": model, "a.csv": "day,x,y\n1,3,3\n2,3,4\n" });
    const { code, stdout } = await qio(learning("a.csv", "state.json", "--tau", "0.1"), { cwd });
    expect([code, stdout]).toEqual([3, expect.stringContaining("No limit binds in 75% of the 2 batches")]);
  });

  it("leaves a whole state after Ctrl-C", async () => {
    // No decision meets the limits of the first batch.
    const table = days(1, 20_000).replace("\n", "\n0,-1,1,1\n");
    const cwd = scratch({ "model.lp": model, "long.csv": table, "next.csv": days(30_000, 30_000) });
    const args = learning("long.csv", "state.json", "--tau", "0.2", "--json");
    const { code, stdout, stderr } = await qio(args, { cwd, env: signalAfter("renameSync", "SIGINT") });
    const { learned, remaining, batches } = JSON.parse(stdout);
    expect([code, learned + remaining, batches]).toEqual([130, 20_001, learned - 1]);
    expect(stderr).toContain('Batch "0": Its limits allow one decision or none');
    expect(readdirSync(cwd).sort()).toEqual(["long.csv", "model.lp", "next.csv", "state.json"]);
    const resumed = await qio(learning("next.csv", "state.json", "--json"), { cwd });
    expect(JSON.parse(resumed.stdout).batches).toBe(batches + 1);
  });
});

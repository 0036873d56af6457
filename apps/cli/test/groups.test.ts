import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { byPerson, expected, parseLines, people } from "./people.js";
import { qio, scratch, signalAfter } from "./qio.js";

describe("qio fit --group-by", () => {
  test("streams one line for each group, whatever the number of threads", async () => {
    const cwd = scratch(people(30));
    const { code, stdout, stderr } = await qio([...byPerson, "--threads", "3"], { cwd });
    expect([code, stderr]).toEqual([0, "30 groups: 30 optimal.\n"]);
    expect(parseLines(stdout)).toMatchObject(expected(30));
    expect(stdout).not.toContain('"model"');
    expect((await qio([...byPerson, "--threads", "1"], { cwd })).stdout).toBe(stdout);
  });

  test("resumes after a torn line, and refuses another run's file", async () => {
    const cwd = scratch(people(6));
    const out = join(cwd, "fits.jsonl");
    const whole = (await qio(byPerson, { cwd })).stdout;
    const lines = whole.split("\n");
    writeFileSync(out, `${lines[0]}\n${lines[1]}\n${lines[2].slice(0, 50)}`);
    const resumed = await qio([...byPerson, "--out", out], { cwd });
    expect(resumed).toMatchObject({ code: 0, stdout: "", stderr: expect.stringContaining("holds 2 of 6 groups") });
    expect(readFileSync(out, "utf8")).toBe(whole);

    const refusal = { code: 2, stderr: expect.stringContaining("other inputs or settings") };
    expect(await qio([...byPerson, "--out", out, "--theta", "0.5"], { cwd })).toMatchObject(refusal);
    appendFileSync(join(cwd, "days.csv"), "\np0,0,0");
    expect(await qio([...byPerson, "--out", out], { cwd })).toMatchObject(refusal);
    expect(readFileSync(out, "utf8")).toBe(whole);
  });

  test("Ctrl-C keeps what is done, and the next run does the rest", async () => {
    const cwd = scratch(people(200));
    const args = [...byPerson, "--out", "fits.jsonl", "--threads", "1"];
    const interrupted = await qio(args, { cwd, env: signalAfter("appendFileSync", "SIGINT") });
    expect(interrupted).toMatchObject({ code: 130, stderr: expect.stringContaining("to resume") });
    expect((await qio(args, { cwd })).code).toBe(0);
    expect(parseLines(readFileSync(join(cwd, "fits.jsonl"), "utf8"))).toMatchObject(expected(200));
  });
});

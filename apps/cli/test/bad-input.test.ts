import {
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { qio, scratch, start } from "./qio.js";

const lp = (rows: string, rest = "") => `Minimize\n obj: milk\nSubject To\n${rows}\n${rest}End\n`;
const files = {
  "model.lp": lp(" total: milk + eggs <= 4"),
  "days.csv": "milk,eggs\n3.9,0\n4,0.1\n4.1,0.1\n",
  "weeks.csv": "week,milk,eggs\n1,3.9,0\n1,4,0.1\n",
  "cell.csv": "milk,eggs\n1,2\ntwo,2\n",
  "ragged.csv": "milk,eggs\n1,2\n1,2,3\n",
  "twice.csv": "milk,eggs,milk\n1,2,3\n",
  "bare.csv": "milk,eggs\n",
  "misspelt.csv": "milk,egs\n1,2\n",
  "limit.csv": "milk,eggs,totl.rhs\n1,2,3\n",
  "integer.lp": lp(" total: milk + eggs <= 4", "General\n eggs\n"),
  "quadratic.lp": lp(" total: [ milk ^ 2 ] + eggs <= 4"),
  "empty.lp": lp(" low: milk + eggs >= 5\n high: milk + eggs <= 4"),
  "known.lp": "cheap: cream <= 0\n",
  "damaged.json": '{"formatVersion": 1, "status": "opti',
  "newer.json": '{"formatVersion": 99, "status": "optimal"}',
};

describe("bad input exits with 2 and one message", () => {
  test.each([
    ["fit model.lp cell.csv", /^qio: cell\.csv:3: .*"milk".*"two"/],
    ["fit model.lp ragged.csv", /^qio: ragged\.csv:3: /],
    ["fit model.lp twice.csv", /^qio: twice\.csv:1: .*"milk"/],
    ["fit model.lp bare.csv", /^qio: bare\.csv.*no (rows|decisions)/],
    ["fit model.lp misspelt.csv", /^qio: misspelt\.csv.*"eggs".*"egs"/],
    ["fit model.lp limit.csv", /^qio: limit\.csv:1: .*did you mean "total/],
    ["fit days.csv model.lp", /^qio: days\.csv.*(order|swap|first)/],
    ["fit model.lp day.csv", /^qio: day\.csv: no such file; did you mean "days\.csv"/],
    ["fit . days.csv", /^qio: \.: this is a folder/],
    ["fit - -", /^qio: standard input/],
    ["fit integer.lp days.csv --method mip", /^qio: .*mip method cannot fit.*"eggs".*--relax.*--method search/],
    ["solve quadratic.lp", /^qio: quadratic\.lp:4: .*quadratic/],
    ["fit empty.lp days.csv", /^qio: empty\.lp: .*"low".*"high"/],
    ["fit model.lp days.csv --cost-limits known.lp", /^qio: known\.lp:1: .*"cream"/],
    ["fit model.lp days.csv --method mip --norm 2", /--method search/],
    ["fit model.lp days.csv --tau-column error", /^qio: days\.csv.*"error"/],
    ["fit model.lp days.csv --group-by person", /^qio: days\.csv: --group-by names "person"/],
    ["fit model.lp days.csv --queue redis://127.0.0.1:1", /--queue .* --group-by/],
    ["fit model.lp days.csv --solver hihgs", /did you mean "highs"/],
    ["fit model.lp days.csv --out nowhere/fit.json", /"nowhere" does not exist/],
    ["predict damaged.json", /^qio: damaged\.json/],
    ["predict newer.json", /^qio: newer\.json.*version 99.*update qio/],
  ])("qio %s", async (line, message) => {
    const { code, stdout, stderr } = await qio(line.split(" "), { cwd: scratch(files), input: files["model.lp"] });
    expect(stderr).toMatch(message);
    expect(stderr.trimEnd()).not.toMatch(/[\n`]/);
    expect([code, stdout]).toEqual([2, ""]);
  });

  test.each([
    ["--theta 75", "at most 1"],
    ["--tau -1", "0 or more"],
    ["--time-limit soon", "above 0"],
    ["--threads 1.5", "whole number"],
    ["--norm 3", "inf, 1, 2"],
    ["--thetta 1", "--theta"],
  ])("qio fit %s", async (flags, remedy) => {
    const { code, stderr } = await qio(["fit", "model.lp", "days.csv", ...flags.split(" ")]);
    expect(code).toBe(2);
    expect(stderr).toContain(flags.split(" ")[0]);
    expect(stderr).toContain(remedy);
  });

  test("a file past the size limit", async () => {
    const cwd = scratch(files);
    truncateSync(join(cwd, "days.csv"), 2 ** 32);
    const { code, stderr } = await qio(["fit", "model.lp", "days.csv"], { cwd });
    expect(code).toBe(2);
    expect(stderr).toMatch(/^qio: days\.csv: larger than \d+ MB/);
  });
});

test("a failing solver exits with 1 and no stack trace", async () => {
  const broken = 'export default () => ({ name: "broken", solve() { throw new TypeError("out of luck"); } });';
  const cwd = scratch({ ...files, "broken.mjs": broken });
  const { code, stderr } = await qio(["solve", "model.lp", "--solver", "./broken.mjs"], { cwd });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^qio: .*out of luck.*\n$/);
});

describe("output files", () => {
  test.each(["days.csv", "soft.csv", "hard.csv"])("never replace an input, here as %s", async (name) => {
    const cwd = scratch(files);
    symlinkSync("days.csv", join(cwd, "soft.csv"));
    linkSync(join(cwd, "days.csv"), join(cwd, "hard.csv"));
    const { code, stderr } = await qio(["fit", "model.lp", "days.csv", "--out", name], { cwd });
    expect(code).toBe(2);
    expect(stderr).toContain('would replace the input "days.csv"');
    expect(readFileSync(join(cwd, name), "utf8")).toBe(files["days.csv"]);
  });

  test("never replace each other", async () => {
    const args = ["fit", "model.lp", "days.csv", "--out", "same", "--report", "./same"];
    const { code, stderr } = await qio(args, { cwd: scratch(files) });
    expect([code, stderr]).toEqual([2, "qio: ./same: two outputs have this name; give each its own\n"]);
  });

  test.runIf(existsSync("/dev/full")).each([
    ["fit model.lp days.csv --out", "Verdict"],
    ["learn model.lp weeks.csv --batch-column week --state state.json --out", "Learned"],
    ["diet --out", "Diet 1"],
    ["diet --save-fit", "Diet 1"],
    ["transshipment --plans", "Proved"],
  ])("that cannot be written do not lose the result of qio %s", async (line, words) => {
    expect(await qio([...line.split(" "), "/dev/full"], { cwd: scratch(files) })).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(words),
      stderr: expect.stringContaining("/dev/full: could not be written"),
    });
  });

  test("are replaced whole, through a link, and leave no draft", async () => {
    const cwd = scratch({ ...files, "old.json": "old" });
    symlinkSync("old.json", join(cwd, "latest.json"));
    const before = { names: readdirSync(cwd), inode: statSync(join(cwd, "old.json")).ino };
    await qio(["fit", "model.lp", "days.csv", "--out", "latest.json"], { cwd });
    expect(JSON.parse(readFileSync(join(cwd, "old.json"), "utf8")).decision).toEqual({ milk: 4, eggs: 0 });
    expect(statSync(join(cwd, "old.json")).ino).not.toBe(before.inode);
    expect(lstatSync(join(cwd, "latest.json")).isSymbolicLink()).toBe(true);
    expect(readdirSync(cwd)).toEqual(before.names);
  });
});

test("a closed pipe is quiet", async () => {
  const { child, finished } = start(["fit", "model.lp", "days.csv", "--json"], { cwd: scratch(files) });
  child.stdout!.destroy();
  expect(await finished).toMatchObject({ code: 0, stderr: "" });
});

test("control characters and direction marks never reach the terminal", async () => {
  const label = "\u001b[2J\u009b\u202eevil";
  const cwd = scratch({
    ...files,
    "labels.csv": `milk,eggs,who\n4,0,a\n4,0,b\n4,0,c\n1,1,${label}\n`,
    "cell.csv": `milk,eggs\n1,2\n1,${label}\n`,
  });
  const summary = await qio(["fit", "model.lp", "labels.csv"], { cwd });
  const json = await qio(["fit", "model.lp", "labels.csv", "--json"], { cwd });
  const refusal = await qio(["fit", "model.lp", "cell.csv"], { cwd });
  const usage = await qio([label]);
  for (const text of [summary.stdout, json.stdout, refusal.stderr, usage.stderr]) {
    expect(text).toContain("evil");
    expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  }
  expect(JSON.parse(json.stdout).observations[3].labels.who).toBe(label);
});

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineModel, type GroupSummary } from "@quantile-io/core";
import { describe, expect, test } from "vitest";
import { groupsTable } from "../src/groups/table.js";
import { byPerson, expected, parseLines, people } from "./people.js";
import { qio, root, scratch } from "./qio.js";

const onTerminal = (args: string[], cwd: string) =>
  qio(args, { cwd, env: { NODE_OPTIONS: "--import data:text/javascript,process.stdout.isTTY=true" } });

describe("on a terminal", () => {
  test("groups are a table, unless JSON is asked for", async () => {
    const cwd = scratch(people(3));
    const { stdout } = await onTerminal(byPerson, cwd);
    const [header, ...rows] = stdout.split("\n").map((line) => line.trim().split(/ +/));
    expect(header).toEqual(["Person", "verdict", "rows", "x", "y"]);
    const lines = parseLines((await onTerminal([...byPerson, "--json"], cwd)).stdout);
    expect(lines).toMatchObject(expected(3));
    for (const [at, { group, quality, cost }] of lines.entries()) {
      expect(rows[at].slice(0, 3)).toEqual([group, quality.verdict, "3"]);
      expect(rows[at].slice(3).map(Number)).toEqual([expect.closeTo(cost.x, 2), expect.closeTo(cost.y, 2)]);
    }
  });

  const names = Array.from({ length: 40 }, (_, at) => `variable_${at}`);
  const model = defineModel({ variables: Object.fromEntries(names.map((name) => [name, {}])) });
  const groups = Array.from({ length: 50 }, (_, at): GroupSummary => {
    const cost = Object.fromEntries(names.map((name) => [name, name === "variable_33" ? at / 100 : 0.1]));
    const remarks = at > 1 ? ["Add rows."] : [];
    return { group: `g${at}\u001b`, status: "optimal", verdict: "weak", rows: 4, explained: 3, cost, remarks };
  });

  test("a long, wide table keeps what parts the groups, and is cut only where a file has the rest", () => {
    const text = groupsTable({ model, groupBy: "person", groups, saved: true });
    expect(Math.max(...text.split("\n").map(({ length }) => length))).toBeLessThanOrEqual(100);
    expect(text).toMatch(/variable_33\n.*and 20 more groups.*and 45 more: Add rows\./s);
    expect(text).not.toContain("\u001b");
    expect(groupsTable({ model, groupBy: "person", groups, saved: false })).toContain("g49");
  });

  test("attributes' weights stand in for costs, and a failed group says why", () => {
    const weighed = { ...groups[0], weights: { minutes: 0.5 }, clusters: 2 };
    const failed: GroupSummary = { group: "bo", status: "error", remarks: ["too few rows"] };
    const text = groupsTable({ model, groupBy: "person", groups: [weighed, failed], saved: true });
    expect(text).toMatch(/clusters +minutes\n.* 2 +0\.500\n +bo +failed +- +- +-\n.*bo: too few rows$/s);
  });
});

test("a resumed run's CSV and report hold every group, and leave the lines as they are", async () => {
  const cwd = scratch(people(4));
  const days = join(cwd, "days.csv");
  writeFileSync(days, readFileSync(days, "utf8").replaceAll("p3", "=1+1"));
  const { stdout: lines } = await qio([...byPerson, "--csv", "whole.csv"], { cwd });
  writeFileSync(join(cwd, "fits.jsonl"), `${lines.split("\n")[2]}\n`);
  const { code, stdout } = await qio([...byPerson, ..."--out fits.jsonl --csv - --report all.html".split(" ")], {
    cwd,
  });
  expect([code, stdout]).toEqual([0, readFileSync(join(cwd, "whole.csv"), "utf8")]);
  const [header, ...rows] = stdout.split("\n", 5).map((line) => line.split(","));
  expect(header.join()).toBe("Person,status,verdict,rows,explained,tau,x.cost,y.cost,x.decision,y.decision,remarks");
  expect(rows.map(([group]) => group)).toEqual(["p0", "p1", "p2", "'=1+1"]);
  expect(rows.map((row) => row.slice(6, 10).map(Number))).toEqual(
    parseLines(lines).map(({ cost, decision }) => [cost.x, cost.y, decision.x, decision.y]),
  );
  expect(readFileSync(join(cwd, "all.html"), "utf8")).toMatch(/<svg.*p0.*p1.*p2.*=1\+1/s);
});

test("groups whose names differ only in case get a warning", async () => {
  const files = people(2);
  const cwd = scratch({ ...files, "days.csv": files["days.csv"].replace("p1", "P1") });
  expect((await qio(byPerson, { cwd })).stderr).toMatch(
    /warning: "P1" and "p1" count as two values of "Person".*3 groups/s,
  );
});

test.each([
  ["fit model.lp days.csv --csv a.csv", "--csv has a row for each group of --group-by"],
  [`${byPerson.join(" ")} --csv - --json`, "cannot both be printed"],
  [`${byPerson.join(" ")} --csv days.csv`, "would replace the input"],
  [`${byPerson.join(" ")} --csv a --out a`, "two outputs have this name"],
])("%s is refused", async (line, message) => {
  const result = await qio(line.split(" "), { cwd: scratch(people(3)) });
  expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

describe("a file of groups", () => {
  const FIRST = "two-of-three.jsonl";
  function released() {
    const cwd = scratch();
    cpSync(join(root, "apps/cli/test/fixtures/first-groups"), cwd, { recursive: true });
    const model = readFileSync(join(cwd, "model.lp"), "utf8");
    const others = {
      "wider.lp": model.replace("<= 4", "<= 6"),
      "opposite.lp": model.replace("Maximize", "Minimize"),
      "reworded.lp": model.replace("obj: x", "profit: 2 y").replace("x + y", "y + x"),
    };
    for (const [name, text] of Object.entries(others)) writeFileSync(join(cwd, name), text);
    return { cwd, run: (line: string) => qio(line.split(" "), { cwd }) };
  }

  test("from the first release resumes and opens, with a warning where the model cannot be its own", async () => {
    const { cwd, run } = released();
    const before = readFileSync(join(cwd, FIRST), "utf8");
    const resumed = await run(`fit model.lp days.csv --group-by person --tau 0.5 --out ${FIRST} --csv -`);
    expect(resumed).toMatchObject({ code: 0, stderr: expect.stringContaining("holds 2 of 3 groups") });
    expect(resumed.stdout).toMatch(/\nAnn,optimal,,2,.*\nBo,optimal,,2,.*\nCy,optimal,/);
    expect(readFileSync(join(cwd, FIRST), "utf8").slice(0, before.length)).toBe(before);
    const own = await run(`predict ${FIRST} --group Bo --model model.lp`);
    expect(own).toMatchObject({ code: 0, stdout: expect.stringContaining("optimal,1,3"), stderr: "" });
    const other = await run(`predict ${FIRST} --group Bo --model wider.lp`);
    expect(other).toMatchObject({ code: 0, stderr: expect.stringMatching(/:2: .*another model, since "total" no/) });
  });

  test("knows its model", async () => {
    const { cwd, run } = released();
    const lines = parseLines((await run("fit model.lp days.csv --group-by person --tau 0.5")).stdout);
    // Another tool may reorder the fields.
    writeFileSync(
      join(cwd, "new.jsonl"),
      lines.map(({ group, ...rest }) => JSON.stringify({ ...rest, group })).join("\n"),
    );
    for (const [line, code, message] of [
      ["stability new.jsonl --group Bo --model reworded.lp", 0, /^(?!.*model)/s],
      ["stability new.jsonl --group Bo --model wider.lp", 2, /new.jsonl:2: .* with other limits/],
      ["report new.jsonl --group Bo --model wider.lp --out -", 2, /with other limits/],
      ["predict new.jsonl --group Bo --model opposite.lp", 2, /a model that does not minimize/],
      ["predict new.jsonl --group Bo --model wider.lp", 0, /warning: .* with other limits/],
    ] as const) {
      expect(await run(line), line).toMatchObject({ code, stderr: expect.stringMatching(message) });
    }
  });
});

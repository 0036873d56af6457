import { seededRandom } from "@quantile-io/core/internal";
import { readModel } from "@quantile-io/io";
import { readConditionsFor, readProblem, writeKindModel } from "@quantile-io/problems";
import { kindOfModelFile } from "@quantile-io/problems/internal";
import { expect, test } from "vitest";

/** Twenty rows, each made from four random whole numbers below 100. */
function table(header, rowOf) {
  const random = seededRandom(1);
  const draw = () => Array.from({ length: 4 }, () => Math.floor(100 * random()));
  return [header, ...Array.from({ length: 20 }, (_, k) => rowOf(draw(), k).join(","))].join("\n");
}
const namesOf = ({ model }) => model.variables.map(({ name }) => name);

test.each([
  ["a steady sum", "wage,a,b,c", ([a, b, w]) => [10 * w, a, b, 300 - a - b], "total"],
  ["a column of totals", "a,b,c,income,rain", ([a, b, c, r]) => [a, b, c, a + b + c, r], "income"],
  ["a steady column of totals", "hours,a,b,c", ([a, b]) => [300, a, b, 300 - a - b], "hours"],
  ["a total that some rows miss", "a,b,c,pay", ([a, b, c], k) => [a, b, c, k % 7 ? a + b + c : 900], "pay"],
  ["a limit's header", "a,b,c,demand.rhs", ([a, b, c]) => [a, b, c, a + b + c], "demand"],
  ["a header of two rows", "Day,Uses,,\nday,a,b,c", ([a, b, c], k) => [k % 7, a, b, c], "total"],
  ["sums that vary", "n,year,a,b,c", ([a, b, c], k) => [k + 1, 2000 + (k % 3), a, b, c], "total"],
])("the amounts are found from %s", async (_, header, rowOf, limit) => {
  const problem = await readProblem("shares", table(header, rowOf));
  expect(namesOf(problem)).toEqual(["a", "b", "c"]);
  const [total] = problem.model.constraints;
  expect(total.name).toBe(limit);
  for (const { values, limits } of problem.observations.slice(1, 7)) {
    expect(limits?.[limit].rhs ?? total.upper).toBe(values.a + values.b + values.c);
  }
  expect(problem.understanding).toContain('The amounts are "a", "b" and "c".');
});

test("a long table has an amount for each name", async () => {
  const text = "day,use,hours\n1,work,8\n1,rest,16\n2,work,6\n2,rest,14\n2,sport,4";
  const problem = await readProblem("shares", text, { nameColumn: "use", valueColumn: "hours" });
  expect(problem.observations.map(({ values }) => values)).toEqual([
    { work: 8, rest: 16, sport: 0 },
    { work: 6, rest: 14, sport: 4 },
  ]);
  expect(problem.model.constraints[0].upper).toBe(24);
});

test("options correct the amounts", async () => {
  const text = table("a,b,c,d", (draws) => draws);
  expect(namesOf(await readProblem("shares", text, { amounts: ["B", "d"] }))).toEqual(["b", "d"]);
  expect(namesOf(await readProblem("shares", text, { labels: ["a"], features: ["d"] }))).toEqual(["b", "c"]);
  await expect(readProblem("shares", text, { amounts: ["a"] })).rejects.toThrow("two or more columns");
});

test("an empty amount is unobserved where the total is known, and otherwise 0", async () => {
  const steady = await readProblem("shares", "a,b,c\n1,2,7\n4,4,2\n5,0,5\n2,,3\n6,,4");
  expect(steady.observations.slice(3).map(({ values, limits }) => [values.b, limits])).toEqual([
    [null, undefined],
    [0, undefined],
  ]);
  const warnings = [];
  const varied = await readProblem("shares", "a,b\n3,20\n9,1\n4,", { onWarning: (text) => warnings.push(text) });
  expect(varied.observations[2]).toMatchObject({ values: { a: 4, b: 0 }, limits: { total: { rhs: 4 } } });
  expect(warnings).toEqual([expect.stringContaining("line 4: each empty amount is read as 0")]);
});

test("the printed model poses the same problem, whatever the headers", async () => {
  const text = table("child care,free,R&D (h),仕事,all told", ([a, b, c, d]) => [a, b, c, d, a + b + c + d]);
  const problem = await readProblem("shares", text);
  const lp = writeKindModel("shares", problem.model);
  expect(kindOfModelFile(new TextEncoder().encode(lp))).toBe("shares");
  const again = await readProblem("shares", text, { model: await readModel(lp) });
  expect(again.model.variables).toEqual(problem.model.variables);
  expect(again.model.constraints).toEqual(problem.model.constraints);
  expect(again.observations).toEqual(problem.observations);
});

test("a table to predict gives its totals in a column, or as sums", async () => {
  const { model } = await readProblem(
    "shares",
    table("a,b,income", ([a, b]) => [a, b, a + b]),
  );
  const fit = { status: "feasible", kind: "shares", model, observations: [] };
  for (const text of ["Income\n700", "income.rhs\n700", "a,b\n300,400"]) {
    expect((await readConditionsFor(fit, text))[0].limits).toEqual({ income: { rhs: 700 } });
  }
});

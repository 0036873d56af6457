import { seededRandom } from "@quantile-io/core/internal";
import { readConditions, readModel, readObservations } from "@quantile-io/io";
import { readProblem, writeKindModel } from "@quantile-io/problems";
import { describe, expect, test } from "vitest";

const options = ["oak", "red_elm", "elm"];
const model = await readModel("Minimize\n c: 0 oak\nSubject To\n one: oak + red_elm + elm = 1\nEnd");
const random = seededRandom(3);
const whole = (below) => Math.floor(below * random());
const choices = Array.from({ length: 24 }, (_, k) => ({
  id: k + 1,
  taken: k % 3,
  offered: options.map((_, j) => Number(j === k % 3 || (k + 2 * j) % 5 > 0)),
  wait: options.map(() => whole(40)),
  fee: options.map(() => whole(90) / 10),
}));
const each = (header) => options.map(header);
const csv = (header, rows) => [header, ...rows].map((row) => [row].flat(2).join(",")).join("\n");
const wide = (header, rowOf) => csv(header, choices.map(rowOf));
const listing = (rowOf) => choices.flatMap((one) => options.map((name, j) => rowOf(one, name, j)).filter(Boolean));
const long = (header, rowOf) => csv(header, listing(rowOf));
const marks = ({ taken }, [no, yes] = [0, 1]) => each((_, j) => (j === taken ? yes : no));
const blanked = (one, key) => one[key].map((amount, j) => (one.offered[j] ? amount : "NA"));

/** What a row says, by the options' positions. */
const said = (names) => (row) =>
  names.map((name) =>
    row.limits?.[name]?.upper === 0
      ? null
      : [row.values?.[name], ...Object.values(row.attributes).map((amounts) => amounts[name])],
  );
const wanted = (hasValues = true) =>
  choices.map((one) =>
    each((_, j) => (one.offered[j] ? [hasValues ? marks(one)[j] : undefined, one.wait[j], one.fee[j]] : null)),
  );

const layouts = {
  "qio's own": wide([each((o) => `${o}.upper`), each((o) => `${o}.wait`), each((o) => `${o}.fee`), options], (one) => [
    one.offered,
    one.wait,
    one.fee,
    marks(one),
  ]),
  "mlogit's wide": wide(["depvar", each((o) => `wait.${o}`), each((o) => `fee.${o}`)], (one) => [
    options[one.taken],
    blanked(one, "wait"),
    blanked(one, "fee"),
  ]),
  "Apollo's": wide(
    ["ID", each((o) => `av_${o}`), each((o) => `wait_${o}`), each((o) => `fee_${o}`), "choice"],
    (one) => [one.id, one.offered, one.wait, one.fee, one.taken + 1],
  ),
  "Biogeme's": wide(
    [each((o) => `${o}_AV`).reverse(), each((o) => [`${o}_wait`, `${o}_fee`]).flat(), "CHOICE"],
    (one) => [one.offered.toReversed(), each((_, j) => [one.wait[j], one.fee[j]]).flat(), one.taken + 1],
  ),
  "a spreadsheet's": wide(
    ["Went to", each((o) => `Wait (${o})`), each((o) => `Fee (${o})`), each((o) => `${o} available`)],
    (one) => [options[one.taken].toUpperCase(), one.wait, one.fee, one.offered.map((is) => (is ? "yes" : "no"))],
  ),
  "long, with availability": long("case,alt,choice,avail,wait,fee", (one, name, j) => [
    [one.id, name, marks(one, ["FALSE", "TRUE"])[j], one.offered[j], one.wait[j], one.fee[j]],
  ]),
  "long, by person and task, without the rows not on offer": long(
    "who,round,tree,went,wait,fee",
    (one, name, j) =>
      one.offered[j] && [one.id % 4, (one.id / 4) | 0, name, marks(one, ["no", "yes"])[j], one.wait[j], one.fee[j]],
  ),
  "long, sorted by option": csv(
    "id,alt,chosen,av,wait,fee",
    listing((one, _, j) => [one.id, j + 1, marks(one, ["", "x"])[j], one.offered[j], one.wait[j], one.fee[j]]).sort(
      (one, other) => one[1] - other[1],
    ),
  ),
  "long, with no id and the choice repeated": long("alt,choice,av,wait,fee", (one, name, j) => [
    [name, options[one.taken], one.offered[j], one.wait[j], one.fee[j]],
  ]),
};
const attributes = ["wait", "fee"];

describe.each(Object.entries(layouts))("the layout %s", (_, text) => {
  test("is read with a model", async () => {
    expect((await readObservations(text, model, { attributes })).map(said(options))).toEqual(wanted());
  });

  test.each([{}, { attributes }])("is read with no model, given %j", async (given) => {
    const problem = await readProblem("choice", text, given);
    expect(problem.settings.attributes.map((name) => name.toLowerCase())).toEqual(attributes);
    const names = problem.model.variables.map(({ name }) => name);
    expect([options, ["option1", "option2", "option3"]]).toContainEqual(names);
    expect(problem.observations.map(said(names))).toEqual(wanted());
  });

  test("is read as conditions", async () => {
    const fit = { model, terms: { attributes, features: [] }, observations: [] };
    expect((await readConditions(text, model, { fit })).map(said(options))).toEqual(wanted(false));
  });
});

async function read(text, given = {}) {
  const warnings = [];
  const rows = await readObservations(text, model, { ...given, onWarning: (warning) => warnings.push(warning) });
  return { rows, warnings: warnings.join("\n"), taken: rows.map(({ values }) => options.find((o) => values[o])) };
}

test("numbers count the options, and a warning says how", async () => {
  const fromZero = await read("id,choice\n1,0\n2,2\n3,1");
  expect(fromZero.taken).toEqual(["oak", "elm", "red_elm"]);
  expect(fromZero.warnings).toContain("0 is oak, 1 is red_elm, 2 is elm; set `choiceOptions`");
  const stated = await read("id,choice\n1,0\n2,3\n3,1", { choiceOptions: ["elm", "red_elm", "oak"] });
  expect(stated.taken).toEqual(["oak", "elm"]);
  expect(stated.warnings).toContain("line 2: nothing is chosen in this row");
});

test("rows that are no choice are skipped and named", async () => {
  const { taken, warnings } = await read("av_elm,oak,red_elm,elm\n1,0,0,0\n0,0,0,1\n1,1,1,0\n1,0,0,1\n1,0,0,0");
  expect(taken).toEqual(["elm"]);
  expect(warnings).toContain("line 2: nothing is chosen in 2 rows, which are skipped, also at line 6");
  expect(warnings).toContain('line 3: "elm" is chosen but not on offer');
  expect(warnings).toContain("line 4: several options are chosen");
});

test("two readings are refused, with the option that settles them", async () => {
  const twice = "first,second\noak,elm\nelm,oak\nelm,elm";
  await expect(read(twice)).rejects.toThrow("set `choiceColumn`");
  expect((await read(twice, { choiceColumn: "second" })).taken).toEqual(["elm", "oak", "elm"]);
  const flags = "id,alt,best,worst\n1,oak,1,0\n1,elm,0,1\n2,oak,0,1\n2,elm,1,0";
  await expect(read(flags)).rejects.toThrow('any of "best", "worst"; set `choiceColumn`');
  expect((await read(flags, { choiceColumn: "best" })).taken).toEqual(["oak", "elm"]);
  const square = "choice,a_x,a_z,b_x,b_z\n1,1.5,2,3,4\n2,2,3,4,5";
  await expect(readProblem("choice", square)).rejects.toThrow("name them in `choiceOptions`");
});

test("a slip is named with its line", async () => {
  await expect(read("id,choice\n1,oak\n2,elm\n3,oka")).rejects.toThrow(/line 4: "choice" holds "oka".*"oak"/);
  const repeated = `${layouts["long, with availability"]}\n24,elm,FALSE,1,2,3`;
  await expect(read(repeated)).rejects.toThrow(/line 74: line 73 has "elm" for the same choice/);
});

test("with no model, a slip that would make one more option is pointed out, and so is a missing choice", async () => {
  const warningsOf = async (text) => {
    const warnings = [];
    await readProblem("choice", text, { onWarning: (one) => warnings.push(one) });
    return warnings.join("\n");
  };
  const header = [each((o) => `av_${o}`), each((o) => `wait_${o}`)];
  const slipped = wide([header, "choice"].flat(), (one) => [
    one.offered,
    one.wait,
    one.id === 4 ? "oak." : options[one.taken],
  ]);
  expect(await warningsOf(slipped)).toMatch(/line 5: no column gives amounts for the option "oak\.".*"oak"/);
  const listed = layouts["long, with availability"];
  expect(await warningsOf(listed)).not.toContain("did you mean");
  expect(await warningsOf(listed.replace("\n1,oak,", "\n1,oka,"))).toMatch(
    /line 2: the option "oka" is in only this one.*"oak"/,
  );
  const unanswered = wide(header, (one) => [one.offered, one.wait]);
  await expect(readProblem("choice", unanswered)).rejects.toThrow("no column seems to hold the option taken");
});

test("the rows of one choice may spell its person and features in any case", async () => {
  const text = "person,area,alt,fee,chosen\nAnn,City,oak,1,1\nann ,city,elm,2,0\nBo,town,oak,3,0\nBo,town,elm,1,1";
  const { observations } = await readProblem("choice", text, { features: ["area"] });
  expect(observations.map(({ labels, attributes }) => [labels.person, attributes.fee])).toEqual([
    ["Ann", { oak: 1, elm: 2 }],
    ["Bo", { oak: 3, elm: 1 }],
  ]);
});

test("a solver's list of what is not 0 withdraws no option", async () => {
  const { rows } = await read("day,name,value\n1,oak,1\n2,elm,1\n3,oak,1");
  expect(rows.map(({ values, limits }) => [values.oak, limits])).toEqual([
    [1, undefined],
    [0, undefined],
    [1, undefined],
  ]);
});

test("the printed model reads the table in the same way", async () => {
  const text = "choice,fee_red bus,fee_2nd class\nRed bus,1,2\n2nd class,2,1";
  const problem = await readProblem("choice", text);
  const again = await readProblem("choice", text, { model: await readModel(writeKindModel("choice", problem.model)) });
  expect(again.observations).toEqual(problem.observations);
  expect(problem.observations[0].values).toEqual({ "red bus": 1, "2nd class": 0 });
});

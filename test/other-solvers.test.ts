// What qio writes must mean the same to HiGHS's and GLPK's own readers, and what they write must read in qio.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { defineModel, type Model } from "@quantile-io/core";
import { solve } from "@quantile-io/geometry";
import { readModel, readObservations, writeModel } from "@quantile-io/io";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import loadHighs from "highs";
import { expect, test } from "vitest";

const require = createRequire(import.meta.url);
const wasmBinary = readFileSync(require.resolve("glpk-wasm").replace(/js$/, "wasm"));
const glpk = await require("glpk-wasm")({ wasmBinary, print() {} });
const nativeHighs = await loadHighs();
const solver = await highs();

type Format = "lp" | "mps";

function inHighs(text: string, format: Format) {
  const model = nativeHighs.createModel();
  try {
    // Presolve calls some feasible integer programs infeasible, and it is the reader that is on trial.
    model.options.set({ output_flag: false, presolve: "off", mip_rel_gap: 0, mip_feasibility_tolerance: 1e-9 });
    model.readModel({ format, data: text });
    model.run();
    return { objective: model.getObjectiveValue(), solutions: [model.exportSolution(), model.exportSolution(true)] };
  } finally {
    model.dispose();
  }
}

function inGlpk(text: string, format: Format) {
  const path = glpk._malloc(8);
  glpk.stringToUTF8("/file", path, 8);
  glpk.FS.writeFile("/file", text);
  const problem = glpk._glp_create_prob();
  const FREE_MPS = 2;
  expect(format === "lp" ? glpk._glp_read_lp(problem, 0, path) : glpk._glp_read_mps(problem, FREE_MPS, 0, path)).toBe(
    0,
  );
  glpk._glp_simplex(problem, 0);
  const isInteger = glpk._glp_get_num_int(problem) > 0;
  if (isInteger) glpk._glp_intopt(problem, 0);
  const objective = isInteger ? glpk._glp_mip_obj_val(problem) : glpk._glp_get_obj_val(problem);
  const solutions = ["print", "write"].map((verb) => {
    glpk[`_glp_${verb}_${isInteger ? "mip" : "sol"}`](problem, path);
    return glpk.FS.readFile("/file", { encoding: "utf8" });
  });
  glpk._glp_delete_prob(problem);
  glpk._free(path);
  return { objective, solutions };
}

const plain = "x y2 RHS BND RNG name NAME objsense obj constant empty x_upper c1 z(1,2) a.b".split(" ");
const misread = "inflow nantes e1 st s.t. end free bin max bounds infinity 7up RANGES ROWS qsection".split(" ");
const awkward = [
  ..."x[1] x(1) inflow nantes a/b free Free e1 E end st s.t. bin gen max min subject to sos semi bounds integer".split(
    " ",
  ),
  ..."RANGES ROWS COLUMNS ENDATA MARKER 'MARKER' *star $cash é 名 7up .5 a-b a:b a;b x( infinity qsection".split(" "),
  "hot dog",
  "w".repeat(300),
];

/** Each has a feasible point and an optimum, since a row keeps every variable within 9 of that point. */
function models(name: fc.Arbitrary<string>): fc.Arbitrary<Model> {
  const small = fc.integer({ min: -5, max: 5 });
  const slack = fc.option(fc.constantFrom(0, 0, 0.25, 1, 1.5, 2, 3.75, 4), { freq: 3 });
  const around = (value: number, below: number | null, above: number | null) => ({
    lower: below === null ? null : value - below,
    upper: above === null ? null : value + above,
  });
  const variable = fc.record({ name, at: small, cost: small, below: slack, above: slack, integer: fc.boolean() });
  const row = fc.record({ name, terms: fc.array(small, { maxLength: 5 }), below: slack, above: slack });
  const unique = { selector: ({ name }) => name, maxLength: 5 };
  return fc
    .tuple(fc.uniqueArray(variable, { ...unique, minLength: 1 }), fc.uniqueArray(row, unique), small, fc.boolean())
    .map(([columns, rows, constant, maximize]) => {
      const termsOf = (values: number[]) =>
        Object.fromEntries(columns.flatMap(({ name }, j) => (values[j] ? [[name, values[j]]] : [])));
      return {
        sense: maximize ? "maximize" : "minimize",
        objective: termsOf(columns.map(({ cost }) => cost)),
        ...(constant ? { objectiveConstant: constant } : {}),
        variables: columns.map(({ name, at, below, above, integer }) => ({
          name,
          ...around(at, below, above),
          ...(integer ? { integer } : {}),
        })),
        constraints: [
          ...rows.map(({ name, terms, below, above }) => ({
            name,
            coefficients: termsOf(terms),
            ...around(
              columns.reduce((sum, { at }, j) => sum + at * (terms[j] ?? 0), 0),
              below,
              above,
            ),
          })),
          ...columns.flatMap(({ name, at, below, above }, j) =>
            below === null || above === null
              ? { name: `box${j}`, coefficients: { [name]: 1 }, ...around(at, 9, 9) }
              : [],
          ),
        ],
      };
    });
}

test.each([
  ["lp", false],
  ["mps", false],
  ["lp", true],
  ["mps", true],
] as const)("HiGHS and GLPK find qio's optimum in %s, with portable names %s", (format, portableNames) => {
  const name = portableNames
    ? fc.oneof(fc.constantFrom(...plain, ...awkward), fc.string({ minLength: 1, maxLength: 4 }))
    : fc.constantFrom(...plain, ...misread);
  const property = fc.asyncProperty(models(name), async (model) => {
    const text = writeModel(model, { format, portableNames, alwaysMinimize: format === "mps" });
    const { objective } = await solve(model, { solver });
    const readBack = await readModel(text);
    if (!portableNames) expect(readBack).toEqual(model);
    expect((await solve(readBack, { solver })).objective).toBeCloseTo(objective, 6);
    const sign = format === "mps" && model.sense === "maximize" ? -1 : 1;
    expect(sign * inHighs(text, format).objective).toBeCloseTo(objective, 6);
    expect(sign * inGlpk(text, format).objective).toBeCloseTo(objective, 6);
  });
  return fc.assert(property, {
    seed: Number(process.env.QIO_SEED ?? 19),
    numRuns: 80 * Number(process.env.QIO_RUNS ?? 1),
  });
});

test.each([false, true])("the solutions that HiGHS and GLPK write are read, with integers %s", async (integer) => {
  const gas = "gas_turbine[north,1]";
  const continuous = defineModel({
    objective: { inflow: 1, [gas]: 50, coal: 20, oil: 90 },
    variables: { inflow: { upper: 30 }, [gas]: {}, coal: { lower: null, upper: -2 }, oil: {} },
    constraints: { load: { coefficients: { inflow: 1, [gas]: 1, coal: 1, oil: 1 }, equal: 48.5 } },
  });
  const model = {
    ...continuous,
    variables: continuous.variables.map((item, j) => ({ ...item, integer: integer && j === 0 })),
  };
  for (const format of ["lp", "mps"] as const) {
    const text = writeModel(model, { format, portableNames: true });
    for (const solution of [...inHighs(text, format).solutions, ...inGlpk(text, format).solutions]) {
      const rows = await readObservations(solution, model);
      expect(rows.map(({ values }) => values)).toEqual([{ inflow: 30, [gas]: 20.5, coal: -2, oil: 0 }]);
    }
  }
});

test("a maximum in MPS keeps its sense for HiGHS, with a warning about the others", () => {
  const model = defineModel({ sense: "maximize", objective: { x: 2 }, variables: { x: { upper: 3 } } });
  const warnings: string[] = [];
  const text = writeModel(model, { format: "mps", onWarning: (message) => warnings.push(message) });
  expect(inHighs(text, "mps").objective).toBe(6);
  expect(warnings).toEqual([expect.stringContaining("`alwaysMinimize`")]);
});

test.each(["lp", "mps"] as const)("squares and products in %s mean the same to HiGHS", (format) => {
  // x² + xy + y² - 3x is least at (2, -1).
  const linear = defineModel({ objective: { x: -3 }, variables: { x: {}, y: { lower: null } } });
  const model = { ...linear, quadraticObjective: { x: { x: 1, y: 1 }, y: { y: 1 } } };
  expect(inHighs(writeModel(model, { format }), format).objective).toBeCloseTo(-3, 5);
});

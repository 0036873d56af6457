import { defineModel } from "@quantile-io/core";
import { readObservationFiles } from "@quantile-io/io";
import { expect, test } from "vitest";
import { readWithWarnings as read, refusal } from "./support.js";

const gas = "gas_turbine(north,1)";
const model = defineModel({
  variables: { wind: {}, [gas]: {}, oil: {} },
  constraints: { load: { coefficients: { wind: 1, [gas]: 1, oil: 1 }, equal: 50.5 } },
});
const cplex = (status: string, more = "") => `<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   solutionStatusString="${status}"/>
 <linearConstraints>
  <constraint name="load" index="0" slack="0" dual="50"/>
 </linearConstraints>
 <variables>
  <variable name="wind" index="0" status="UL" value="30" reducedCost="-50"/>
  <variable name="${gas}" index="1" value="2.05e1"/>
  <variable name="oil" index="2" value="-0"/>
 </variables>
</CPLEXSolution>${more}`;
const cbcHead = "Optimal - objective value 1025.00000000\n";
const cbcBody = `      0 wind      30     -50\n**    1 ${gas}    20.5     0\n`;

// HiGHS's and GLPK's own files are read in test/other-solvers.test.ts.
test.each([
  ["Gurobi", `# Solution for model cost\n# Objective value = 1025\nwind 30\n${gas} 2.05e+01\noil 0\n`, false],
  [
    "Gurobi's JSON",
    JSON.stringify({
      SolutionInfo: { SolCount: 1 },
      Vars: [
        { VarName: "wind", X: 30 },
        { VarName: gas, X: "20.5" },
      ],
    }),
    true,
  ],
  ["CPLEX", cplex("optimal"), false],
  ["CBC", cbcHead + cbcBody, true],
  ["CBC, with its rows", `${cbcHead}      0 load      50.5    50\n${cbcBody}`, true],
  [
    "SCIP",
    `solution status: optimal solution found\nobjective value:     1025\nwind     30 \t(obj:0)\n${gas}    20.5 \t(obj:50)\n`,
    true,
  ],
  ["MIPLIB", `=obj= 1025\nwind 30\n${gas} 20.5\n`, true],
  [
    "HiGHS, sparsely",
    `Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 1025\n# Columns -2\nwind 30 0\n${gas} 20.5 1\n`,
    true,
  ],
])("reads a solution of %s", async (_, text, leavesZerosOut) => {
  const { values, warnings } = await read(text, model);
  expect(values).toEqual([{ wind: 30, [gas]: 20.5, oil: 0 }]);
  expect(warnings).toEqual(leavesZerosOut ? [expect.stringContaining('read as 0, for "oil"')] : []);
});

test("a solution of zeros may list nothing", async () => {
  const { values } = await read("solution status: optimal solution found\nobjective value: 0\n", model);
  expect(values).toEqual([{ wind: 0, [gas]: 0, oil: 0 }]);
});

test.each([
  [cplex("infeasible"), /no decision here.*"infeasible"/],
  [cplex("optimal").slice(0, -40), /cut short/],
  [`Infeasible - objective value 0\n${cbcBody}`, /no decision here/],
  ["solution status: infeasible\nno solution available\n", /no decision here/],
  ["Model status\nInfeasible\n\n# Primal solution values\nNone\n", /no decision here/],
  ["Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 1\n# Columns 3\nwind 30\n", /cut short/],
  ["# Objective value = 1\nwind thirty\n", /^d:2: "thirty" is no finite number/],
  ["# Objective value = 1\nwind 1\nwind 2\n", /^d:3: line 2 gives "wind" too/],
  ["# Objective value = 1\nx0 1\nx1 2\n", /none of these names is in the model: "x0", "x1"/],
  ["s bas 1 2 f f 0\nj 1 b 1 0\nj 2 b 1 0\ne o f\n", /it has 2 where the model has 3/],
])("refuses solution %#", async (text, message) => expect(await refusal(read(text, model))).toMatch(message));

test("several files are one table, and a warning that they share comes once", async () => {
  const warnings: string[] = [];
  const files = [1, 2, 3].map((run) => ({ file: `${run}.sol`, source: `wind ${run}\n` }));
  const rows = await readObservationFiles(files, model, { onWarning: (message) => warnings.push(message) });
  expect(rows.map(({ values, labels }) => [values.wind, labels?.file])).toEqual([
    [1, "1.sol"],
    [2, "2.sol"],
    [3, "3.sol"],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/^1.sol: a missing row .* \(likewise in 2 more files\)$/)]);
});

test("says so where files hold different variables", async () => {
  const warnings: string[] = [];
  const files = ["wind", "oil"].map((name) => ({ file: `${name}.csv`, source: `${name}\n1\n` }));
  await readObservationFiles(files, model, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/^oil.csv: .* decisions of its own/)]);
});

// Mutates good files and reads them. Each must give a well-formed result or an InputError that names the file.
// For a long run, set QIO_FUZZ_RUNS to the number of mutants of each file, and QIO_FUZZ_SEED to vary them.
import { gzipSync } from "node:zlib";
import { applyLimits, InputError } from "@quantile-io/core";
import { checkModel, checkObservations } from "@quantile-io/core/internal";
import {
  readAttributeTable,
  readConditions,
  readCostLimits,
  readFit,
  readLearnerState,
  readModel,
  readObservations,
  writeFit,
  writeLearnerState,
  writeModel,
} from "@quantile-io/io";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bakery, bakeryFit, bakeryState, utf8, withVariables, workbook } from "./support.js";

const numRuns = Number(process.env.QIO_FUZZ_RUNS ?? 300);
const seed = Number(process.env.QIO_FUZZ_SEED ?? 8);
const options = { file: "mutant" };

const model = async (bytes: Uint8Array) => checkModel(await readModel(bytes, { ...options, relax: true }));
const table = async (bytes: Uint8Array) => checkObservations(bakery, await readObservations(bytes, bakery, options));
const terms = { attributes: ["price"], features: ["heat"] };
const termsTable = async (bytes: Uint8Array) =>
  checkObservations(bakery, await readObservations(bytes, bakery, { ...options, ...terms }));
const indexedModel = withVariables("x(a,1)", "x(b,2)", "y");
const indexedTable = async (bytes: Uint8Array) =>
  checkObservations(indexedModel, await readObservations(bytes, indexedModel, options));
const conditions = async (bytes: Uint8Array) => {
  for (const { limits } of await readConditions(bytes, bakery, options)) applyLimits(bakery, limits);
};
const attributes = async (bytes: Uint8Array) => {
  for (const objective of Object.values(await readAttributeTable(bytes, bakery, options)))
    checkModel({ ...bakery, objective });
};
const costs = async (bytes: Uint8Array) =>
  checkModel({ ...bakery, constraints: await readCostLimits(bytes, bakery, options) });
const fit = async (bytes: Uint8Array) => checkModel((await readFit(bytes, options)).model);
const state = async (bytes: Uint8Array) => checkModel((await readLearnerState(bytes, options)).model);

const samples = [
  [
    "LP",
    "max\n g: 3 x + y[1] + 2\nst\n a: 1 <= 2 x - y[1] <= 12\n x >= y[1]\nbounds\n -inf <= x <= 4\n y[1] free\nbin\n x\nend\n",
    model,
  ],
  [
    "MPS",
    "NAME m\nOBJSENSE MAX\nROWS\n N c\n E r\nCOLUMNS\n M 'MARKER' 'INTORG'\n x c 1 r 2\nRHS\n b r 1 c 2\nRANGES\n g r -1\nBOUNDS\n UP b x 4\n MI b x\nENDATA\n",
    model,
  ],
  [
    "fixed MPS",
    "ROWS\n G  R 1\nCOLUMNS\n    X 1       R 1                 1.\nRHS\n              R 1                 2.\nENDATA\n",
    model,
  ],
  ["JSON model", writeModel(bakery, { format: "json" }), model],
  ["gzip", gzipSync(writeModel(bakery, { format: "lp" })), model],
  ["cost limits", "loaves >= 2 buns\nr: -1 <= buns <= 1\nBounds\n loaves free\n", costs],
  [
    "CSV",
    'Title\nday,loaves,buns,oven.rhs,oven.coef.buns,buns.upper\n"M,on",1.5,"1,200",9,2,inf\nTue,NA,3,,,\n',
    table,
  ],
  ["transposed CSV", "item;a;b\nloaves;1,5;2\nbuns;3;\noven.rhs;1.200;4\n", table],
  ["JSON rows", '[{"loaves":1,"limits":{"oven":{"rhs":2}}},\n{"values":{"buns":2},"day":"x"}]', table],
  [
    "JSON predictions",
    '[{"attributes":{"price":{"buns":2}},"features":{"heat":3},"status":"optimal","decision":{"loaves":1}}]',
    termsTable,
  ],
  ["JSON columns", '{"loaves":[1,2],"buns":{"0":1,"1":null}}', table],
  ["JSON split", '{"columns":["loaves","buns"],"data":[[1,2],[3,4]]}', table],
  [
    "workbook",
    workbook({
      S: [
        ["loaves", "buns"],
        [1, "2"],
      ],
    }),
    table,
  ],
  [
    "LP with notes",
    `${writeModel({ ...bakery, objectiveConstant: 2, constraints: [{ ...bakery.constraints[0]!, lower: 1 }] }, { format: "lp" })}/* a */`,
    model,
  ],
  [
    "MPS with comments",
    "* OBJSENSE MAX\nNAME\nROWS\n N c\n L $r\nCOLUMNS\n *x c 1 $r 2 $ a\nBOUNDS\n UP b y 4\nENDATA\n",
    model,
  ],
  ["gzip of members", Buffer.concat([gzipSync("loaves\n"), gzipSync("1\n"), Buffer.alloc(9)]), table],
  ["commented CSV", '# a note\n# day,loaves,buns\nMon,1,2\n# "Tue",3,4\n', table],
  ["long CSV", "run,name,i,j,value,dual\n1,x,a,1,5,0\n1,y,,,6,1\n2,x,b,2,7,2\n2,y,,,8,3\n", indexedTable],
  ["long conditions", "case,row,rhs\na,oven,1\nb,oven,2\nTotal,oven,3\n", conditions],
  ["stacked CSV", "name,x,,y\ni,a,b,\nj,1,2,\nday,,,\nMon,5,6,7\n", indexedTable],
  ["attribute columns", "heat,loaves,loaves.price,buns.price\n20,1,2,3\n", termsTable],
  [
    "long attribute columns",
    "day,heat,item,price,value\n1,20,loaves,3,1\n1,20,buns,1,2\n2,25,buns,1,1\n2,25,loaves,1,0\n",
    termsTable,
  ],
  ["attribute table", "item,price,weight\nloaves,1,2\nbuns,3,4\n", attributes],
  ["Gurobi solution", "# Objective value = 1\nloaves 1\nbuns 2\n", table],
  ["Gurobi JSON solution", '{"SolutionInfo":{"SolCount":1},"Vars":[{"VarName":"buns","X":2}]}', table],
  ["CPLEX solution", '<?xml?>\n<CPLEXSolution v="1">\n<variable name="buns" value="2"/>\n</CPLEXSolution>\n', table],
  ["CBC solution", "Optimal - objective value 1\n 0 oven 1 0\n 0 loaves 1 0\n** 1 buns 2 0\n", table],
  ["SCIP solution", "solution status: optimal\nobjective value: 1\nbuns 2 (obj:1)\n", table],
  ["HiGHS solution", "Model status\nOptimal\n\n# Primal solution values\nFeasible\n# Columns 1\nbuns 2\n", table],
  ["pretty HiGHS solution", "Columns\n Index Status\n 0 BS 0 inf 2 0 buns\nRows\nModel status: Optimal\n", table],
  ["GLPK report", "Problem:\nRows: 1\nColumns: 1\n No. Column name\n---\n 1 buns\n        B 2 0\n\nEnd\n", table],
  ["GLPK solution", "c a\ns bas 1 2 f f 16\ni 1 u 12 1\nj 1 u 4 1\nj 2 b 4 0\ne o f\n", table],
  ["saved fit", [...writeFit(bakeryFit)].join(""), fit],
  ["learner's state", writeLearnerState(bakeryState), state],
] as const;

/** Mutants of a packed workbook seldom reach its XML, so these are packed afterwards. */
const sheetSample = [
  "sheet",
  '<row><c t="inlineStr"><is><t>buns</t></is></c></row><row r="2"><c r="A2"><v>1</v></c><c><f>A2</f><v>0</v></c></row><row r="9"/>',
  (bytes: Uint8Array) => table(workbook({ S: new TextDecoder().decode(bytes) })),
] as const;

const words =
  '\n|\r|\t| |"|\\|,|;|:|.|-|+|*|$|#|(|)|[|]|{|}|[]|{}|""|<=|=|0|-1|1e308|1e999|inf|null|NaN|__proto__|buns|end|st|RHS|ROWS|é|\uFEFF|\0'.split(
    "|",
  );
const mutation = fc.record({
  at: fc.noBias(fc.nat(99_999)),
  remove: fc.nat(12),
  insert: fc.oneof(
    fc.constantFrom("", ...words).map(utf8),
    fc.uint8Array({ maxLength: 2 }),
    fc.record({ from: fc.noBias(fc.nat(99_999)), length: fc.nat(40) }),
  ),
});

test.each([...samples, sheetSample])(
  "no mutant of the %s sample crashes its reader",
  (_, sample, read) => {
    const original = typeof sample === "string" ? utf8(sample) : sample;
    const property = fc.asyncProperty(fc.array(mutation, { maxLength: 4 }), async (mutations) => {
      let bytes = Buffer.from(original);
      for (const { at, remove, insert } of mutations) {
        const size = bytes.length + 1;
        const piece = "from" in insert ? bytes.subarray(insert.from % size).subarray(0, insert.length) : insert;
        bytes = Buffer.concat([bytes.subarray(0, at % size), piece, bytes.subarray((at % size) + remove)]);
      }
      await read(bytes).catch((error) => {
        if (!(error instanceof InputError) || mutations.length === 0) throw error;
        // Core's checks name no file, so a malformed result fails here too.
        expect(error.message).toMatch(/^mutant(:[1-9]\d*)?: /);
      });
    });
    return fc.assert(property, { seed, numRuns });
  },
  120_000 + 20 * numRuns,
);

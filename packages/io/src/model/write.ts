import { InputError, type Model } from "@quantile-io/core";
import { checkModel, quadraticTerms, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { quoteSome } from "../file/origin.js";
import { writeLp } from "./lp-writer.js";
import { writeMps } from "./mps-writer.js";
import { portableNames } from "./portable-names.js";
import { renamed } from "./renaming.js";
import { withStandIns } from "./stand-ins.js";

export interface WriteModelOptions {
  readonly format: "lp" | "mps" | "json";
  /** Respells the names that HiGHS or GLPK would refuse or misread, as `x[1]` to `x(1)`. JSON keeps every name. */
  readonly portableNames?: boolean;
  /** Writes a maximum as the minimum of its negative, the only form of it that all readers of MPS share. */
  readonly alwaysMinimize?: boolean;
  /** Told of names that were respelt, and of whatever other programs may refuse or misread. */
  readonly onWarning?: (message: string) => void;
}

/** The model as CPLEX LP, free MPS or qio's JSON. A name that the format cannot hold is refused; JSON holds any. */
export function writeModel(model: Model, options: WriteModelOptions): string {
  warnOfUnknownOptions("writeModel", options, ["format", "portableNames", "alwaysMinimize", "onWarning"]);
  checkModel(model);
  const format = options?.format;
  if (format === "json") return writeJson(model);
  if (format !== "lp" && format !== "mps") throw new InputError("`format` must be lp, mps or json");
  const portable = portableNames(model, format);
  const named = options.portableNames ? renamed(model, portable) : model;
  const restated = withStandIns(named, format, options.alwaysMinimize);
  const text = (format === "lp" ? writeLp : writeMps)(restated);

  const respelt = options.portableNames ? portable : restated.aliases;
  const awkward = [...portable.keys()].filter((name) => !respelt.has(name));
  const warnings = [
    respelt.size > 0 && `${quoteSome([...respelt.keys()])} became ${quoteSome([...respelt.values()])}`,
    awkward.length > 0 &&
      `other programs may refuse or misread ${quoteSome(awkward)}; set \`portableNames\` to respell such names`,
    format === "mps" &&
      restated.model.sense === "maximize" &&
      "CBC minimises an MPS file whatever its OBJSENSE, and GLPK refuses that section; set `alwaysMinimize`, or use `format: lp`",
    quadraticTerms(model).length > 0 && "the objective is quadratic, which HiGHS reads and GLPK refuses",
  ];
  for (const warning of warnings) if (warning) options.onWarning?.(warning);
  return text;
}

function writeJson(model: Model): string {
  const { variables, constraints, name, sense, objective, objectiveConstant, quadraticObjective } = model;
  const list = (entries: readonly object[]): string =>
    entries.length === 0 ? "[]" : `[\n${entries.map((entry) => `    ${JSON.stringify(entry)}`).join(",\n")}\n  ]`;
  const fields = Object.entries({ formatVersion: 1, name, sense, objective, objectiveConstant, quadraticObjective })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  return `{\n  ${[...fields, `"variables": ${list(variables)}`, `"constraints": ${list(constraints)}`].join(",\n  ")}\n}\n`;
}

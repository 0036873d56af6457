import { InputError, type Model } from "@quantile-io/core";
import { checkModel, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { quoteSome } from "../file/origin.js";
import { writeLp } from "./lp-writer.js";
import { writeMps } from "./mps-writer.js";
import { portableNames } from "./portable-names.js";
import { renamed } from "./renaming.js";

export interface WriteModelOptions {
  readonly format: "lp" | "mps" | "json";
  /** Respells the names that HiGHS or GLPK would refuse or misread, as `x[1]` to `x(1)`. JSON keeps every name. */
  readonly portableNames?: boolean;
  /** Told of names that are not portable, and how they were respelt. */
  readonly onWarning?: (message: string) => void;
}

/** The model as CPLEX LP, free MPS or qio's JSON. A name that the format cannot hold is refused; JSON holds any. */
export function writeModel(model: Model, options: WriteModelOptions): string {
  warnOfUnknownOptions("writeModel", options, ["format", "portableNames", "onWarning"]);
  checkModel(model);
  const format = options?.format;
  if (format === "json") return writeJson(model);
  if (format !== "lp" && format !== "mps") throw new InputError("`format` must be lp, mps or json");
  const names = portableNames(model, format);
  const text = (format === "lp" ? writeLp : writeMps)(options.portableNames ? renamed(model, names) : model);
  if (names.size > 0) {
    const awkward = quoteSome([...names.keys()]);
    options.onWarning?.(
      options.portableNames
        ? `${awkward} became ${quoteSome([...names.values()])}`
        : `other programs may refuse or misread ${awkward}; set \`portableNames\` to respell such names`,
    );
  }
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

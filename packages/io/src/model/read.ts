import type { Constraint, CostTerms, Model } from "@quantile-io/core";
import { checkArgument, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { kindOf, misplaced } from "../file/kind.js";
import { Origin, type ReadOptions, type Source } from "../file/origin.js";
import { readText } from "../file/text.js";
import { READ_OPTIONS } from "../option-names.js";
import { parseCostLimits } from "./cost-limits.js";
import { parseLp } from "./lp-reader.js";
import { parseMps } from "./mps-reader.js";

export interface ModelOptions extends ReadOptions {
  /** Reads integer variables as continuous ones. */
  readonly relax?: boolean;
}

/** Reads a model in CPLEX LP, fixed or free MPS, or qio's JSON, gzipped or not. The content decides the format. */
export async function readModel(source: Source, options: ModelOptions = {}): Promise<Model> {
  warnOfUnknownOptions("readModel", options, [...READ_OPTIONS, "relax"]);
  const origin = new Origin(options);
  const text = await readText(source, origin, options.encoding);
  const model = await parseModel(text, origin);
  if (!options.relax) return model;
  return { ...model, variables: model.variables.map(({ name, lower, upper }) => ({ name, lower, upper })) };
}

async function parseModel(text: string, origin: Origin): Promise<Model> {
  let format: string = kindOf(text);
  if (format === "text") {
    if (looksLikeTable(text)) throw origin.error(misplaced("a table", "an LP, MPS or JSON model"), 1);
    format = /\.(lp|mps|json)(?:\.gz)?$/i.exec(origin.file ?? "")?.[1]?.toLowerCase() ?? format;
  }
  if (format === "lp") return parseLp(text, origin);
  if (format === "mps") return parseMps(text, origin);
  if (format === "json") return (await import("./json-reader.js")).parseJsonModel(text, origin);
  throw origin.error('this is no model; an LP file begins with "Minimize" or "Maximize", and MPS with "NAME"', 1);
}

export interface CostLimitOptions extends ReadOptions {
  /** What the cost is made of, as `fit` is told. Its weights may then be limited, under the names of `CostTerms`. */
  readonly terms?: Partial<CostTerms>;
}

/**
 * Reads known facts about the cost: LP-format rows in which each variable's name stands for its cost, such as
 * `gas >= 2 hydro`. Headings are optional, and a cost has no limit but those given.
 */
export async function readCostLimits(
  source: Source,
  model: Model,
  options: CostLimitOptions = {},
): Promise<Constraint[]> {
  checkArgument("readCostLimits", "model", model, "a model");
  warnOfUnknownOptions("readCostLimits", options, [...READ_OPTIONS, "terms"]);
  const origin = new Origin(options);
  const text = await readText(source, origin, options.encoding);
  const kind = kindOf(text);
  const found = kind === "json" ? "JSON" : kind === "mps" ? "a model" : looksLikeTable(text) ? "a table" : undefined;
  if (found) throw origin.error(misplaced(found, "a file of LP rows such as x >= 2 y"), 1);
  return parseCostLimits(text, origin, model, options.terms ?? {});
}

function looksLikeTable(text: string): boolean {
  const start = text.slice(0, 65_536);
  if (/[<>=≤≥]|^[ \t]*(?:[\\*{]|name\s+\S+$|rows$|m(?:in|ax)imi[sz]e)/im.test(start)) return false;
  return /[,;\t|]/.test(start) || /^[^\n]+\n-?\d[\d.]*$/m.test(start.slice(0, 1000));
}

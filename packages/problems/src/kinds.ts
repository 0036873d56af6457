// The kinds of table that imply their own model, and what every face of qio does with them.

import { type Conditions, type FoundFit, InputError, type Model, type Observation, type Road } from "@quantile-io/core";
import { checkFoundFit, checkModel, entry } from "@quantile-io/core/internal";
import { readConditions, readObservations, type Source, writeModel } from "@quantile-io/io";
import { choice } from "./choice/choice.js";
import { withLpNames, withTableNames } from "./kind/lp-names.js";
import type { FittedTableOptions, KindOptions, TableKind, TableProblem } from "./kind/table-kind.js";
import { flowModel, flows, roadsAsComments } from "./routes/flow-model.js";
import { shares } from "./shares/shares.js";

const tableKinds: Readonly<Record<string, TableKind>> = { choice, shares, routes: flows };

function kindNamed(name: string): TableKind {
  const kind = entry(tableKinds, name);
  if (kind) return kind;
  throw new InputError(`no table is of the kind "${name}"; give choice or shares`);
}

/** A model and its observations, from a table alone. Save the fit as `{ ...fit, kind }`, so that it reads such tables. */
export async function readProblem(kind: string, source: Source, options: KindOptions = {}): Promise<TableProblem> {
  return kindNamed(kind).read(source, options);
}

/** The rows to predict, in the layouts of the fit's kind if it has one. */
export async function readConditionsFor(
  fit: FoundFit,
  source: Source,
  options: FittedTableOptions = {},
): Promise<Conditions[]> {
  checkFoundFit(fit, "readConditionsFor");
  if (fit.kind !== undefined) return kindNamed(fit.kind).readConditions(source, fit, options);
  const { model = fit.model, ...reading } = options;
  return readConditions(source, model, { ...reading, fit });
}

/** Recorded decisions to score a fit on, in the layouts of its kind if it has one. */
export async function readRecordsFor(
  fit: FoundFit,
  source: Source,
  options: FittedTableOptions = {},
): Promise<Observation[]> {
  checkFoundFit(fit, "readRecordsFor");
  if (fit.kind !== undefined) return kindNamed(fit.kind).readRecords(source, fit, options);
  const { model = fit.model, ...reading } = options;
  return readObservations(source, model, { ...reading, fit });
}

/** A changed model for a fit. Where it began as the printed model of the fit's kind, it gets the table's names back. */
export function changedModelFor(fit: FoundFit, model: Model): Model {
  const names = [...fit.model.variables, ...fit.model.constraints].map(({ name }) => name);
  return fit.kind === undefined ? model : withTableNames(model, names);
}

const KIND_NOTE = /^\\ qio: decisions are read as a table of kind (\w+)/m;
const COMMENT_WIDTH = 100;

/** A kind's model as commented LP. One comment names the kind, so that fitting the file reads the table in the same way. */
export function writeKindModel(kind: string, model: Model): string {
  checkModel(model);
  const printed = withLpNames(model);
  const comments = kindNamed(kind).describe(printed).flatMap(wrapped);
  const head = [`qio: decisions are read as a table of kind ${kind}`, "", ...comments];
  return `${head.map((line) => `\\ ${line}`.trimEnd()).join("\n")}\n\n${writeModel(printed, { format: "lp" })}`;
}

/** Roads as a model of flows, in commented LP. The table of roads follows in comments, so that the file is all that a fit needs. */
export function writeRoadsModel(roads: readonly Road[]): string {
  return `${writeKindModel("routes", flowModel(roads).model)}\n${roadsAsComments(roads)}`;
}

function wrapped(sentence: string): string[] {
  return sentence.match(new RegExp(String.raw`\S.{0,${COMMENT_WIDTH}}(?=\s|$)|\S+`, "g")) ?? [];
}

/** The kind that a model file names, if `writeKindModel` began it. */
export function kindOfModelFile(source: Source): string | undefined {
  // An editor may have saved it as UTF-16, whose ASCII characters differ only by their zero bytes.
  const head = typeof source === "string" ? source : new TextDecoder().decode(source.subarray(0, 4096));
  return KIND_NOTE.exec(head.replace(/^[\uFEFF\uFFFD]+/, "").replaceAll("\0", ""))?.[1];
}

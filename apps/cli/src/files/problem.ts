import { type Attributes, InputError } from "@quantile-io/core";
import { readModel } from "@quantile-io/io";
import { type RoutesProblem, readProblem, type TableProblem } from "@quantile-io/problems";
import { kindOfModelFile } from "@quantile-io/problems/internal";
import type { KindFlags } from "../flags/kind.js";
import { note, warn } from "../terminal/streams.js";
import { safe, withFlags } from "../terminal/text.js";
import { readInput } from "./bytes.js";
import { loadObservations, type ObservationFlags, observationOptions } from "./inputs.js";
import { loadPrintedRoutes, loadRoutes } from "./routes.js";

type ProblemFlags = KindFlags & ObservationFlags & { readonly relax?: boolean; readonly groupBy?: string };

export interface LoadedProblem extends Omit<TableProblem, "understanding"> {
  readonly kind?: string;
  /** That of a printed model of roads. */
  readonly attributeTable?: Attributes;
}

/** What a command's files pose: a model and tables of decisions, or one table of a kind that implies its model. */
export async function loadProblem(
  first: string,
  others: readonly string[],
  flags: ProblemFlags,
): Promise<LoadedProblem | RoutesProblem> {
  if (others.length === 0 && flags.kind !== "routes") {
    if (flags.kind !== undefined) return loadKind(flags.kind, first, flags);
    throw new InputError("give a model and a table of decisions, or a table alone with its `kind`");
  }
  const { bytes, file } = await readInput(first, { roles: ["model"] });
  const printedAs = kindOfModelFile(bytes);
  const kind = flags.kind ?? printedAs;
  if (kind === "routes" && (printedAs !== kind || others.length === 0))
    return loadRoutes({ bytes, file }, others, flags);
  if (kind !== "routes" && (flags.twoWay !== undefined || flags.roadSheet !== undefined))
    throw new InputError("`twoWay` and `roadSheet` are for `kind: routes`; add that, or leave them out");
  if (kind === undefined && flags.amounts)
    throw new InputError("`amounts` is for `kind: shares`; add that, or leave it out");
  const { relax, encoding } = flags;
  const model = await readModel(bytes, { file, relax, encoding, onWarning: warn }).catch((error) => {
    if (flags.kind === undefined || !(error instanceof InputError) || !/looks like a table/.test(error.reason))
      throw error;
    throw new InputError(`\`kind: ${kind}\` takes one table; join these into one`, { file });
  });
  if (kind === undefined) return { model, observations: await loadObservations(others, model, flags), settings: {} };
  if (others.length > 1) throw new InputError(`\`kind: ${kind}\` takes one table; join these into one`);
  if (kind !== "routes") return loadKind(kind, others[0]!, flags, model);
  const posed = await loadPrintedRoutes({ bytes, file }, model, others, flags);
  if ("trips" in posed) return posed;
  const hasAttributes = Object.keys(posed.attributeTable).length > 0;
  return {
    ...(await loadKind(kind, others[0]!, flags, posed.model)),
    ...(hasAttributes && { attributeTable: posed.attributeTable }),
  };
}

export async function loadKind(
  kind: string,
  path: string,
  flags: ProblemFlags,
  model?: TableProblem["model"],
): Promise<LoadedProblem> {
  const { bytes, file } = await readInput(path, { roles: model ? ["observations"] : ["model", "observations"] });
  // Such as --group-by and --time-column, which the fit reads from a row's labels.
  const otherColumns = Object.entries(flags).flatMap(([name, value]) =>
    /Column$|^groupBy$/.test(name) && typeof value === "string" ? [value] : [],
  );
  const options = { ...observationOptions(file, flags), amounts: flags.amounts, otherColumns, model };
  const { understanding, ...problem } = await readProblem(kind, bytes, options);
  note(safe(withFlags(understanding)));
  return { ...problem, kind };
}

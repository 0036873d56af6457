import type { Fit, Model } from "@quantile-io/core";
import { checkArgument, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { unpack } from "../file/bytes.js";
import { fileLimits } from "../file/limits.js";
import { Origin, type ReadOptions, type Source } from "../file/origin.js";
import { READ_OPTIONS } from "../option-names.js";
import { writeListed } from "./listed.js";

export interface FitReadOptions extends ReadOptions {
  /** Which line to read, where the file has one for each group. */
  readonly group?: string;
  /** The model that a group was fitted to, since its line has none. Any other fit keeps its own. */
  readonly model?: Model;
  /** Whether a group's `model` may have other limits than it was fitted to, as for a prediction. It then only warns. */
  readonly changedModel?: boolean;
}

/** Reads a saved fit, and checks its shape and that its parts agree. */
export async function readFit(source: Source, options: FitReadOptions = {}): Promise<Fit> {
  warnOfUnknownOptions("readFit", options, [...READ_OPTIONS, "group", "model", "changedModel"]);
  const origin = new Origin(options);
  const content = await unpack(source, origin, fileLimits.fitBytes);
  return (await import("./fit-reader.js")).parseFit(content, origin, options);
}

/**
 * A fit as JSON, one observation a line. It comes in chunks, since a large fit is longer than a string can be:
 * write each in turn, or `[...writeFit(fit)].join("")`.
 */
export function writeFit(fit: Fit): Iterable<string> {
  checkArgument("writeFit", "fit", fit, "a fit");
  const { formatVersion, status, model, observations, ...rest } = fit;
  return writeListed({ formatVersion, status, ...rest, model }, "observations", observations);
}

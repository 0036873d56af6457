import type { RoutesFit } from "@quantile-io/core";
import { checkArgument, refuseUnknownOptions } from "@quantile-io/core/internal";
import { unpack } from "../file/bytes.js";
import { fileLimits } from "../file/limits.js";
import { Origin, type ReadOptions, type Source } from "../file/origin.js";
import { decodeText } from "../file/text.js";
import { READ_OPTIONS } from "../option-names.js";
import { writeListed } from "./listed.js";

/** Reads a saved fit of routes, and checks its shape and that its parts agree. */
export async function readRoutesFit(source: Source, options: ReadOptions = {}): Promise<RoutesFit> {
  refuseUnknownOptions("readRoutesFit", options, READ_OPTIONS);
  const origin = new Origin(options);
  const text = decodeText(await unpack(source, origin, fileLimits.fitBytes), origin, options.encoding);
  return (await import("./routes-reader.js")).parseRoutesFit(text, origin);
}

/** A fit of routes as JSON, one trip a line, in chunks as `writeFit` gives them. */
export function writeRoutesFit(fit: RoutesFit): Iterable<string> {
  checkArgument("writeRoutesFit", "fit", fit, "a fit");
  const { formatVersion, kind, roads, observations, ...rest } = fit;
  return writeListed({ formatVersion, kind, ...rest, roads }, "observations", observations);
}

/** How `writeFit` begins, by which a long fit of a model is known without reading it all. */
const FIT_OF_MODEL = /^\{\n {2}"formatVersion": \d+,\n {2}"status"/;

/** Whether a saved fit is one of routes, and so is read with `readRoutesFit`. */
export async function isRoutesFit(
  source: Source,
  options: Pick<ReadOptions, "file" | "encoding"> = {},
): Promise<boolean> {
  const origin = new Origin(options);
  const content = await unpack(source, origin, fileLimits.fitBytes);
  if (FIT_OF_MODEL.test(typeof content === "string" ? content : new TextDecoder().decode(content.subarray(0, 100))))
    return false;
  if (content.length > fileLimits.bytes) return false;
  const text = decodeText(content, origin, options.encoding);
  return /^\s*\{/.test(text) && /"kind":\s*"routes"/.test(text) && !/"model":\s*\{/.test(text);
}

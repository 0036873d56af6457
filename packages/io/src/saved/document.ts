import { type Document, isObject, kindOf, kindOfJson, misplaced } from "../file/kind.js";
import type { Origin } from "../file/origin.js";
import { type Fault, JsonDocument, versionFault } from "../json/validate.js";

const several = "the file holds several documents, as a fit by groups gives";

/** Parses a document that qio saved, once it is known to be of this kind and version, and `damage` finds none. */
export function parseSaved(
  text: string,
  origin: Origin,
  expected: Document,
  damage: (value: Readonly<Record<string, unknown>>) => Fault | undefined,
): unknown {
  const format = kindOf(text);
  if (format !== "json" && !/^\s*\{/.test(text)) {
    throw origin.error(misplaced(format === "text" ? "a table or other text" : "a model", expected), 1);
  }
  const remedy = expected === "a saved fit" ? "name one with `group`" : "check the order of the files";
  const document = new JsonDocument(text, origin, `${several}; ${remedy}`);
  const { value } = document;
  const kind = kindOfJson(value) ?? expected;
  if (kind === "a learner's state" && expected === "a saved fit") {
    throw origin.error(`${misplaced(kind, expected)}, or save a fit with "qio learn --out"`, 1);
  }
  if (kind === "a saved fit of routes" && expected === "a saved fit") {
    throw origin.error("this is a fit of routes, which has no model; read it with readRoutesFit()", 1);
  }
  if (kind !== expected) throw origin.error(misplaced(kind, expected), 1);
  if (!isObject(value) || !("formatVersion" in value || "model" in value || "run" in value)) {
    throw origin.error(misplaced("a table or other JSON", expected), 1);
  }
  const fault = versionFault(value) ?? damage(value);
  if (fault) throw document.error(fault);
  return value;
}

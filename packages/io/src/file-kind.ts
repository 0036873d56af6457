import { refuseUnknownOptions } from "@quantile-io/core/internal";
import { type Document, kindOf, kindOfJson } from "./file/kind.js";
import type { ReadOptions, Source } from "./file/origin.js";
import { READ_OPTIONS } from "./option-names.js";
import { solutionParser } from "./solution/formats.js";
import { contentOf } from "./table/read.js";

export type FileKind = "model" | "table" | "solution" | "fit" | "learner-state";

/** Which reader a file is for, by its content. That reader may still refuse it. What is nothing else is a table. */
export async function kindOfFile(source: Source, options: ReadOptions = {}): Promise<FileKind> {
  refuseUnknownOptions("kindOfFile", options, READ_OPTIONS);
  const content = await contentOf(source, { ...options, onWarning: undefined });
  if (typeof content !== "string") return "table";
  if (solutionParser(content, options.file)) return "solution";
  const format = kindOf(content);
  if (format !== "json") return format === "text" ? "table" : "model";
  return kinds.get(kindOfJson(wholeDocument(content))) ?? "table";
}

const kinds = new Map<Document | undefined, FileKind>([
  ["a saved fit", "fit"],
  ["a saved fit of routes", "fit"],
  ["a learner's state", "learner-state"],
  ["a model", "model"],
]);

/** Nothing for JSON Lines or damaged JSON, whose reader says more. */
function wholeDocument(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

import type { Model } from "@quantile-io/core";
import { linesOf } from "./text.js";

export const senseWord = /^(?:min|max)(?:imi[sz]e|imum)?$/i;

export function senseOf(word: string): Model["sense"] {
  return /^max/i.test(word) ? "maximize" : "minimize";
}

/** What a text looks like, whatever its name says. "text" is a table, or nothing that we know. */
export function kindOf(text: string): "lp" | "mps" | "json" | "text" {
  // A comment or a Markdown fence above JSON is then reported as what it is.
  if (/^\s*(?:(?:\/\/|#|```)[^\n]*\n\s*){0,5}(?:\{\s*["'}]|\[\s*["[{\]])/.test(text)) return "json";
  for (const line of linesOf(text)) {
    const start = /\S/.exec(line);
    if (!start || /^(?:[\\*#]|\/\/)/.test(line.slice(start.index))) continue;
    const word = /^[a-z]+(?=$|[\s:\\])/i.exec(line.slice(start.index))?.[0] ?? "";
    if (senseWord.test(word) && /[<>=≤≥]|^[ \t]*end[ \t]*$/im.test(text)) return "lp";
    if (/^(?:name|rows|objsense|objname)$/i.test(word) && /^[ \t]*rows[ \t]*$/im.test(text)) return "mps";
    break;
  }
  return "text";
}

export type Document = "a saved fit" | "a saved fit of routes" | "a learner's state" | "a model";

/** Which of our documents a JSON value is, by the keys that only it has. */
export function kindOfJson(value: unknown): Document | undefined {
  if (!isObject(value)) return undefined;
  if ("status" in value && isObject(value.model)) return "a saved fit";
  if (value.kind === "routes" && "roads" in value) return "a saved fit of routes";
  if ("patterns" in value && isObject(value.model)) return "a learner's state";
  return typeof value.variables === "object" && ("constraints" in value || "objective" in value)
    ? "a model"
    : undefined;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The reason to give when one kind of file stands where another belongs. */
export function misplaced(found: string, expected: string): string {
  return `this looks like ${found}, where ${expected} is expected; check the order of the files`;
}

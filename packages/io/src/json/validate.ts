import { suggest } from "@quantile-io/core/internal";
import type * as z from "zod/mini";
import { type Origin, quote } from "../file/origin.js";
import { type JsonPath, lineOfPath, parseJson } from "./parse.js";

/** Something wrong at one place of a JSON document. */
export interface Fault {
  readonly path: JsonPath;
  readonly reason: string;
}

const kinds = new Map(
  Object.entries({
    number: "a finite number",
    int: "a whole number",
    string: "text",
    boolean: "true or false",
    array: "a list",
    object: "an object",
    record: "an object",
  }),
);

/** The first way in which the value breaks the schema. */
export function shapeFault(schema: z.ZodMiniType, value: unknown, base: JsonPath = []): Fault | undefined {
  const issue = schema.safeParse(value, { reportInput: true }).error?.issues[0];
  return issue && describe(issue, base);
}

function describe(issue: z.core.$ZodIssue, base: JsonPath): Fault {
  const path = [...base, ...issue.path];
  const must = (what: string): Fault => ({
    path,
    reason: `${showPath(path)} ${issue.input === undefined ? "is missing, and " : ""}must be ${what}`,
  });
  switch (issue.code) {
    case "invalid_type":
      return must(kinds.get(issue.expected) ?? issue.expected);
    case "invalid_value":
      return must(issue.values.map((value) => JSON.stringify(value)).join(" or "));
    case "too_small":
      return must(issue.origin === "string" ? "a name" : `${issue.inclusive ? "at least" : "above"} ${issue.minimum}`);
    case "too_big":
      return must(`at most ${issue.maximum}`);
    case "unrecognized_keys": {
      const key = issue.keys[0]!;
      const remedy = suggest(key, fieldNames) || "; remove it";
      return { path: [...path, key], reason: `${showPath(path)} has no field ${quote(key)}${remedy}` };
    }
    case "invalid_union": {
      // The alternative that got furthest is the one that was meant.
      const depth = ({ path, code }: z.core.$ZodIssue): number => path.length + Number(code === "unrecognized_keys");
      const [nearest] = issue.errors.flat().sort((a, b) => depth(b) - depth(a));
      return nearest ? describe(nearest, path) : must("one of the values in the schema");
    }
    default:
      return must("as the schema describes");
  }
}

/** The fields that are written by hand, and so misspelt. */
const fieldNames =
  "formatVersion name sense objective objectiveConstant quadraticObjective variables constraints coefficients lower upper equal integer".split(
    " ",
  );

export function showPath(path: JsonPath): string {
  if (path.length === 0) return "the document";
  return quote(
    path.map((key, at) => (typeof key === "number" ? `[${key}]` : `${at > 0 ? "." : ""}${String(key)}`)).join(""),
  );
}

/** One JSON document, whose faults are reported by line. */
export class JsonDocument {
  readonly value: unknown;
  readonly #text: string;
  readonly #origin: Origin;

  /** `several` is the reason to give when the text holds more than one. */
  constructor(text: string, origin: Origin, several: string) {
    this.#text = text;
    this.#origin = origin;
    [this.value] = parseJson(text, origin, (path, line) => {
      if (path[0] !== 0) throw origin.error(several, line);
    });
  }

  error({ path, reason }: Fault): Error {
    return this.#origin.error(reason, lineOfPath(this.#text, this.#origin, path));
  }
}

/** A document from a later release must not be judged by this one's schema. */
export function versionFault(document: Readonly<Record<string, unknown>>): Fault | undefined {
  const { formatVersion } = document;
  if (typeof formatVersion !== "number" || !(formatVersion > 1)) return undefined;
  const reason = `this file has format version ${formatVersion}, and this release reads version 1; update qio`;
  return { path: ["formatVersion"], reason };
}

import type { ByName, Model, Range } from "@quantile-io/core";
import { checkSize, INFINITE_LIMIT, suggest } from "@quantile-io/core/internal";
import type * as z from "zod/mini";
import { isObject, kindOfJson, misplaced } from "../file/kind.js";
import { type Origin, quote } from "../file/origin.js";
import type { JsonPath } from "../json/parse.js";
import { JsonDocument, shapeFault, versionFault } from "../json/validate.js";
import { constraintSchema, modelFileSchema, variableSchema } from "./json-schema.js";

/** Reads qio's JSON model format. */
export function parseJsonModel(text: string, origin: Origin): Model {
  const document = new JsonDocument(text, origin, misplaced("JSON Lines", "one model"));
  const { value } = document;
  const kind = kindOfJson(value) ?? "a model";
  if (kind !== "a model") throw origin.error(misplaced(kind, "a model"), 1);
  if (!isObject(value)) throw origin.error(misplaced("a table", "a model"), 1);
  const fault = versionFault(value) ?? shapeFault(modelFileSchema, value);
  if (fault) throw document.error(fault);
  const file = value as z.infer<typeof modelFileSchema>;
  const refuse = (path: JsonPath, reason: string): never => {
    throw document.error({ path, reason });
  };

  function entriesOf<Entry>(key: "variables" | "constraints", schema: z.ZodMiniType<Entry>) {
    const listed = file[key] ?? [];
    const entries = Array.isArray(listed)
      ? listed.map(({ name, ...entry }, index) => ({ name, entry: entry as Entry, path: [key, index] }))
      : Object.entries(listed).map(([name, entry]) => ({ name, entry: entry as Entry, path: [key, name] }));
    checkSize(key, entries.length, origin.place(1));
    const seen = new Set<string>();
    for (const { name, entry, path } of entries) {
      // zod passes over this one key.
      const fault = name === "__proto__" && shapeFault(schema, entry, path);
      if (fault) throw document.error(fault);
      if (name === "") refuse(path, `one of the ${key} has no name; give it one`);
      if (seen.has(name)) refuse(path, `two ${key} are named ${quote(name)}; rename one`);
      seen.add(name);
    }
    return entries;
  }

  const rangeOf = (name: string, path: JsonPath, lower: number | null = null, upper: number | null = null): Range => {
    if ((lower ?? 0) >= INFINITE_LIMIT || (upper ?? 0) <= -INFINITE_LIMIT) {
      refuse(path, `no number meets the infinite limit of ${quote(name)}; check its sign`);
    }
    return {
      lower: lower !== null && lower > -INFINITE_LIMIT ? lower : null,
      upper: upper !== null && upper < INFINITE_LIMIT ? upper : null,
    };
  };
  const variables = entriesOf("variables", variableSchema).map(({ name, entry, path }) => ({
    name,
    ...rangeOf(name, path, entry.lower === undefined ? 0 : entry.lower, entry.upper),
    ...(entry.integer ? { integer: true } : {}),
  }));
  if (variables.length === 0) refuse(["variables"], "the model has no variables; add some");

  const names = new Set(variables.map(({ name }) => name));
  const checked = (terms: ByName, path: JsonPath): ByName => {
    for (const [name, value] of Object.entries(terms)) {
      if (!names.has(name))
        refuse([...path, name], `${quote(name)} is no variable${suggest(name, names) || "; declare it"}`);
      if (!Number.isFinite(value)) refuse([...path, name], `the coefficient of ${quote(name)} must be a finite number`);
    }
    return terms;
  };
  const constraints = entriesOf("constraints", constraintSchema).map(({ name, entry, path }) => {
    const { coefficients, lower, upper, equal } = entry;
    if ((equal === undefined) === (lower === undefined && upper === undefined)) {
      refuse(path, `give ${quote(name)} either "equal", or one or both of "lower" and "upper"`);
    }
    return {
      name,
      coefficients: checked(coefficients, [...path, "coefficients"]),
      ...rangeOf(name, path, equal ?? lower, equal ?? upper),
    };
  });
  const squares = Object.entries(file.quadraticObjective ?? {});
  for (const [name, factors] of squares) {
    checked({ [name]: 1 }, ["quadraticObjective"]);
    checked(factors ?? {}, ["quadraticObjective", name]);
  }
  return {
    ...(file.name === undefined ? {} : { name: file.name }),
    sense: file.sense ?? "minimize",
    objective: checked(file.objective ?? {}, ["objective"]),
    ...(file.objectiveConstant ? { objectiveConstant: file.objectiveConstant } : {}),
    ...(squares.length > 0 && { quadraticObjective: file.quadraticObjective! }),
    variables,
    constraints,
  };
}

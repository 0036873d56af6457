// The caller's observations and options, checked and numbered.
import { type Attributes, entry, InputError } from "@quantile-io/core";
import { checkArgument, refuseUnknownOptions, sparseOf, suggest } from "@quantile-io/core/internal";
import { checkOption, optionTable } from "@quantile-io/core/internal/options";
import type { Decision } from "../forward.js";
import { CostMap } from "../terms/cost-map.js";
import type { RowTerms } from "../terms/cost-term.js";
import type { Design } from "../validation/folds.js";
import { isRecord } from "./guarded.js";
import type { Amounts, CaseObservation, FitWeightsOptions } from "./types.js";

export interface OwnProblem {
  readonly variables: readonly string[];
  readonly map: CostMap;
  /** For each observation. */
  readonly records: readonly Decision[];
  readonly terms: readonly RowTerms[];
  /** For each, the first observation with the same case. */
  readonly firsts: readonly number[];
  readonly design: Design;
}

const SHARED_OPTIONS = ["constants", "nonnegative", "loss", "timeLimit", "seed"] as const;

export function problemOf<Case>(
  observations: readonly CaseObservation<Case>[],
  options: FitWeightsOptions,
): OwnProblem {
  refuseUnknownOptions("fitWeights", options, [
    ...SHARED_OPTIONS,
    "attributeTable",
    "variables",
    "sense",
    "per",
    "signal",
  ]);
  for (const name of SHARED_OPTIONS) checkOption(name, optionTable[name].value, options[name]);
  checkOption("sense", { kind: "choice", choices: ["minimize", "maximize"] }, options.sense);
  checkOption("variables", { kind: "names" }, options.variables);
  checkArgument("fitWeights", "observations", observations, "a list");
  if (observations.length === 0) throw new InputError("there are no observations to fit");

  const { attributeTable = {}, per } = options;
  const attributes = Object.keys(observations[0]?.attributes ?? {});
  const listed = options.variables && new Set(options.variables);
  const named = new Set(listed);
  const check = (amounts: Amounts | undefined, what: string, byDefault?: number): void => {
    if (!isRecord(amounts)) throw new InputError(`${what} must give each variable's amount by name, as { a: 1 }`);
    for (const [name, amount = byDefault] of Object.entries(amounts)) {
      if (!Number.isFinite(amount))
        throw new InputError(`${what} has ${String(amount)} for "${name}"; give a finite number`);
      if (listed?.has(name) === false)
        throw new InputError(`${what} has "${name}", which \`variables\` lacks${suggest(name, listed)}`);
      named.add(name);
    }
  };
  const checkEach = (table: Attributes | undefined, names: readonly string[], where: string): void => {
    for (const name of names) check(entry(table, name), `${where} the attribute "${name}"`);
  };
  if (!isRecord(attributeTable))
    throw new InputError("give `attributeTable` by attribute and variable, as { km: { a: 3 } }");
  checkEach(attributeTable, Object.keys(attributeTable), "in `attributeTable`,");
  for (const [k, observation] of observations.entries()) {
    const where = `in observation ${k + 1},`;
    check(observation?.decision, `${where} the decision`, 0);
    checkEach(observation.attributes, attributes, where);
    const extra = Object.keys(observation.attributes ?? {}).find((name) => !attributes.includes(name));
    if (extra !== undefined) throw new InputError(`${where} the attribute "${extra}" is one that the first lacks`);
    const { weight = 1 } = observation;
    if (!(Number.isFinite(weight) && weight >= 0))
      throw new InputError(`${where} the weight is ${weight}; give a number, 0 or more`);
  }
  if (observations.every(({ weight }) => weight === 0)) throw new InputError("every observation has a weight of 0");

  const variables = [...named];
  const { constants = attributes.length + Object.keys(attributeTable).length > 0 ? "none" : "all" } = options;
  const map = new CostMap(
    { variables: variables.map((name) => ({ name })) },
    { attributes, attributeTable, features: [], constants },
  );
  checkNames(map.names, per);
  const firstOf = new Map<Case, number>();
  const firsts = observations.map(
    (observation, k) => firstOf.get(observation.case) ?? (firstOf.set(observation.case, k) && k),
  );
  const records = observations.map(({ decision }) =>
    sparseOf(Float64Array.from(variables, (name) => entry(decision, name) ?? 0)),
  );
  const terms = observations.map((observation) => map.termsOf(observation));
  const counts = Float64Array.from(observations, ({ weight }) => weight ?? 1);
  return { variables, map, records, terms, firsts, design: { counts, blocks: copiesAmong(observations, firsts) } };
}

function checkNames(names: readonly string[], per: string | undefined): void {
  if (names.length === 0)
    throw new InputError("there is no weight to learn; give attributes, or variables with `constants: all`");
  const seen = new Set<string>();
  const twice = names.find((name) => seen.has(name) || !seen.add(name));
  if (twice !== undefined) throw new InputError(`two weights would have the name "${twice}"; rename one attribute`);
  if (per !== undefined && !seen.has(per))
    throw new InputError(`\`per\` names "${per}", which is no weight${suggest(String(per), names)}`);
}

/** For each observation, the first of which it is a copy. Cases are compared as JSON where they can be. */
function copiesAmong<Case>(observations: readonly CaseObservation<Case>[], firsts: readonly number[]): Int32Array {
  const spelt = new Map<number, string>();
  const seen = new Map<string, number>();
  return Int32Array.from(observations, ({ case: situation, decision, attributes }, k) => {
    if (firsts[k] === k) spelt.set(k, plainJson(situation) ?? `#${k}`);
    const key = spelt.get(firsts[k]!) + JSON.stringify([decision, attributes]);
    if (!seen.has(key)) seen.set(key, k);
    return seen.get(key)!;
  });
}

/** A longer case holds a whole problem, such as a graph, and would take long to spell for each observation. */
const MOST_VALUES = 1000;

/** `undefined` where JSON would lose some of the value, or it is large. */
function plainJson(value: unknown): string | undefined {
  let left = MOST_VALUES;
  const isPlain = (part: unknown): boolean => {
    if (left-- <= 0) return false;
    if (typeof part !== "object" || part === null) return !["function", "symbol", "bigint"].includes(typeof part);
    return (
      (Array.isArray(part) || Object.getPrototypeOf(part) === Object.prototype) && Object.values(part).every(isPlain)
    );
  };
  return isPlain(value) ? String(JSON.stringify(value)) : undefined;
}

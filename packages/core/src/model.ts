import { checkArgument, warnOfUnknownOptions } from "./call-checks.js";
import { InputError } from "./errors.js";
import { checkSize } from "./size-limits.js";
import { suggest } from "./suggest.js";

/** One number for each of the caller's names. */
export type ByName = Readonly<Record<string, number>>;

/** A closed range. `null` is unlimited, so a model survives JSON unchanged. */
export interface Range {
  readonly lower: number | null;
  readonly upper: number | null;
}

export interface Variable extends Range {
  readonly name: string;
  readonly integer?: boolean;
}

/** `lower <= coefficients · x <= upper`. Equal limits make an equality. */
export interface Constraint extends Range {
  readonly name: string;
  readonly coefficients: ByName;
}

/** A linear or integer program. Fitting uses its sense and its limits, and ignores its objective. */
export interface Model {
  readonly name?: string;
  readonly sense: "minimize" | "maximize";
  readonly objective: ByName;
  readonly objectiveConstant?: number;
  /** Squares and products that add to the objective: `{ coal: { coal: 0.1, gas: 2 } }` is 0.1 coal² + 2 coal gas. */
  readonly quadraticObjective?: Readonly<Record<string, ByName>>;
  readonly variables: readonly Variable[];
  readonly constraints: readonly Constraint[];
}

/** One side of a constraint or of a variable's bounds. */
export interface Side {
  readonly kind: "row" | "bound";
  readonly name: string;
  readonly side: "lower" | "upper";
}

export interface ModelDefinition<Name extends string> {
  readonly name?: string;
  /** Default "minimize". */
  readonly sense?: Model["sense"];
  readonly objective?: Partial<Record<NoInfer<Name>, number>>;
  /** A variable is nonnegative unless it says otherwise; `lower: null` frees it. A binary is an integer with `upper: 1`. */
  readonly variables: Record<Name, Partial<Range> & { readonly integer?: boolean }>;
  readonly constraints?: Record<
    string,
    Partial<Range> & { readonly coefficients: Partial<Record<NoInfer<Name>, number>>; readonly equal?: number }
  >;
}

/** Builds a checked model. A misspelt variable is a type error. */
export function defineModel<Name extends string>(definition: ModelDefinition<Name>): Model {
  checkArgument("defineModel", "definition", definition, "an object");
  warnOfUnknownOptions("defineModel", definition, ["name", "sense", "objective", "variables", "constraints"]);
  checkArgument("defineModel", "variables", definition.variables, "an object");
  for (const [name, range] of Object.entries<Partial<Range>>(definition.variables)) {
    warnOfUnknownOptions(`the variable "${name}"`, range as Partial<Omit<Variable, "name">>, [
      "lower",
      "upper",
      "integer",
    ]);
  }
  for (const [name, row] of Object.entries(definition.constraints ?? {})) {
    warnOfUnknownOptions(`the constraint "${name}"`, row, ["coefficients", "lower", "upper", "equal"]);
  }
  const limit = (value: number | null | undefined, unlimited: number): number | null =>
    value === undefined || value === unlimited ? null : value;
  const model: Model = {
    ...(definition.name === undefined ? {} : { name: definition.name }),
    sense: definition.sense ?? "minimize",
    objective: { ...definition.objective } as ByName,
    variables: Object.entries<Partial<Variable>>(definition.variables).map(([name, { lower = 0, upper, integer }]) => ({
      name,
      lower: limit(lower, -Infinity),
      upper: limit(upper, Infinity),
      ...(integer && { integer }),
    })),
    constraints: Object.entries(definition.constraints ?? {}).map(([name, row]) => ({
      name,
      coefficients: { ...row.coefficients } as ByName,
      lower: limit(row.equal ?? row.lower, -Infinity),
      upper: limit(row.equal ?? row.upper, Infinity),
    })),
  };
  checkModel(model);
  return model;
}

/** Throws an `InputError` unless the model is well formed. It may still have no feasible point. */
export function checkModel(model: Model, input: "model" | "costLimits" = "model"): void {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { input });
  };
  if (!Array.isArray(model?.variables) || !Array.isArray(model.constraints)) {
    refuse("a model needs lists of variables and constraints; build one with defineModel");
  }
  if (model.sense !== "minimize" && model.sense !== "maximize") refuse('the sense must be "minimize" or "maximize"');
  if (model.variables.length === 0) refuse("the model has no variables");
  checkSize("variables", model.variables.length, { input });
  checkSize("constraints", model.constraints.length, { input });

  const checkRanges = (kind: string, items: readonly (Range & { readonly name: string })[]): Set<string> => {
    const names = new Set<string>();
    for (const { name, lower, upper } of items) {
      if (typeof name !== "string" || name === "") refuse(`a ${kind} has no name`);
      if (names.has(name)) refuse(`two ${kind}s are named "${name}"; rename one`);
      names.add(name);
      for (const limit of [lower, upper]) {
        if (limit !== null && !Number.isFinite(limit)) {
          refuse(`${kind} "${name}" has the limit ${limit}; give a finite number, or null for no limit`);
        }
      }
    }
    return names;
  };
  const variables = checkRanges("variable", model.variables);
  checkRanges("constraint", model.constraints);

  /** Returns how many there are. */
  const checkTerms = (owner: string, terms: ByName): number => {
    if (typeof terms !== "object" || terms === null) refuse(`${owner} has no coefficients`);
    const names = Object.keys(terms);
    for (const name of names) {
      const value = terms[name];
      if (!variables.has(name)) refuse(`${owner} uses "${name}", which is no variable${suggest(name, variables)}`);
      if (!Number.isFinite(value)) refuse(`${owner} gives "${name}" the coefficient ${value}; give a finite number`);
    }
    return names.length;
  };
  checkTerms("the objective", model.objective);
  if (input === "model" && model.quadraticObjective !== undefined) {
    const { quadraticObjective: squares } = model;
    if (typeof squares !== "object" || squares === null) refuse("the quadratic objective has no coefficients");
    for (const [name, factors] of Object.entries(squares)) {
      checkTerms("the quadratic objective", { [name]: 1 });
      checkTerms("the quadratic objective", factors);
    }
  }
  if (!Number.isFinite(model.objectiveConstant ?? 0)) refuse("the objective's constant must be a finite number");
  let count = 0;
  for (const { name, coefficients } of model.constraints) {
    count += checkTerms(`constraint "${name}"`, coefficients);
    checkSize("coefficients", count, { input });
  }
}

/** A record's own entry. Plain indexing would find `constructor` and the like on the prototype. */
export function entry<T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return record !== undefined && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** The factor that turns a cost in the model's own sense into one to minimise, and back. */
export const signOf = ({ sense }: Model): number => (sense === "maximize" ? -1 : 1);

import { checkArgument } from "./call-checks.js";
import { InputError, type Place } from "./errors.js";
import type { ByName, Constraint, Model, Range, Variable } from "./model.js";
import { suggest } from "./suggest.js";

/** New limits for one constraint or variable. `null` lifts a limit. */
export interface LimitChange extends Partial<Range> {
  /** The one limit of a one-sided constraint, or both limits of an equality. */
  readonly rhs?: number;
  /** Coefficients that replace the constraint's own. The others stay. */
  readonly coefficients?: ByName;
}

/** Changes by name. Where a constraint and a variable share a name, write `row:NAME` or `bound:NAME`. */
export type Limits = Readonly<Record<string, LimitChange>>;

/** The constraint or variable that a key of `Limits` names, by its position in the model. */
export interface LimitTarget {
  readonly kind: "row" | "bound";
  readonly index: number;
}

/** CPLEX and HiGHS take a limit of this size for no limit, and those who write for them rely on it. */
export const INFINITE_LIMIT = 1e20;

type Positions = Readonly<Record<LimitTarget["kind"], ReadonlyMap<string, number>>>;
const positionsByModel = new WeakMap<Model, Positions>();

export function positionsOf(model: Model): Positions {
  let positions = positionsByModel.get(model);
  if (!positions) {
    positions = {
      row: new Map(model.constraints.map(({ name }, index) => [name, index])),
      bound: new Map(model.variables.map(({ name }, index) => [name, index])),
    };
    positionsByModel.set(model, positions);
  }
  return positions;
}

/** Finds what a change applies to, and throws an `InputError` where it is unknown, ambiguous or not a number. */
export function limitTarget(model: Model, key: string, change: LimitChange, place?: Place): LimitTarget {
  return (
    plainBound(model, key, change) ?? plainSide(model, key, change) ?? checkedTarget(model, key, change, place ?? {})
  );
}

/** The commonest change, which a table may have on every row: ordinary numbers for the bounds of a variable. */
function plainBound(model: Model, key: string, change: LimitChange): LimitTarget | undefined {
  const { row, bound } = positionsOf(model);
  const index = bound.get(key);
  if (index === undefined || row.has(key) || typeof change !== "object" || change === null) return undefined;
  for (const part in change) {
    const value = part === "lower" ? change.lower : part === "upper" ? change.upper : undefined;
    if (typeof value !== "number" || !(Math.abs(value) < INFINITE_LIMIT)) return undefined;
  }
  return { kind: "bound", index };
}

/** The other common change: an ordinary number for the right side of a constraint that has just one. */
function plainSide(model: Model, key: string, change: LimitChange): LimitTarget | undefined {
  const index = positionsOf(model).row.get(key);
  if (index === undefined || typeof change?.rhs !== "number" || !(Math.abs(change.rhs) < INFINITE_LIMIT))
    return undefined;
  for (const part in change) if (part !== "rhs") return undefined;
  const { lower, upper } = model.constraints[index]!;
  return (lower === null ? upper !== null : upper === null || lower === upper) ? { kind: "row", index } : undefined;
}

function checkedTarget(model: Model, key: string, change: LimitChange, place: Place): LimitTarget {
  const refuse = (reason: string): never => {
    throw new InputError(reason, place);
  };
  if (typeof change !== "object" || change === null) refuse(`the limits of "${key}" must look like { rhs: 120 }`);
  const positions = positionsOf(model);
  const [, prefix, bare] =
    positions.row.has(key) || positions.bound.has(key) ? [] : (/^(row|bound):(.*)$/s.exec(key) ?? []);
  const name = bare ?? key;
  const rowOnly = change.rhs !== undefined || change.coefficients !== undefined;
  const row = prefix === "bound" ? undefined : positions.row.get(name);
  const bound = prefix === "row" ? undefined : positions.bound.get(name);

  if (row === undefined && bound === undefined) {
    const known = [...positions.row.keys(), ...positions.bound.keys()];
    refuse(`"${key}" is no constraint or variable of the model${suggest(name, known)}`);
  }
  if (row === undefined && rowOnly) refuse(`"${name}" is a variable, so it has only a lower and an upper limit`);
  if (row !== undefined && bound !== undefined && !rowOnly) {
    refuse(`"${name}" is both a constraint and a variable; write "row:${name}" or "bound:${name}"`);
  }
  for (const [part, value] of Object.entries(change)) {
    if (part === "coefficients" || value === undefined) continue;
    if (part !== "rhs" && part !== "lower" && part !== "upper") {
      refuse(`"${key}" has no limit "${part}"; use rhs, lower, upper or coefficients`);
    }
    if (!Number.isFinite(value) && (value !== null || part === "rhs")) {
      refuse(`the ${part} of "${key}" is ${value}; give a finite number`);
    }
  }
  for (const [variable, value] of Object.entries(change.coefficients ?? {})) {
    if (!positions.bound.has(variable))
      refuse(`"${variable}" is no variable${suggest(variable, positions.bound.keys())}`);
    if (!Number.isFinite(value))
      refuse(`the coefficient of "${variable}" in "${key}" is ${value}; give a finite number`);
  }
  const { lower, upper } = changeRange<Range>(
    row === undefined ? model.variables[bound!]! : model.constraints[row]!,
    change,
  );
  if ((lower ?? 0) >= INFINITE_LIMIT || (upper ?? 0) <= -INFINITE_LIMIT) {
    refuse(`a limit of "${key}" is so large that it counts as infinite, and no number meets it; check its sign`);
  }
  if (row === undefined) return { kind: "bound", index: bound! };

  if (change.rhs !== undefined) {
    const { lower, upper } = model.constraints[row]!;
    if (change.lower !== undefined || change.upper !== undefined) {
      refuse(`"${name}" is given both an rhs and a lower or upper limit; keep one`);
    }
    if (lower === null ? upper === null : upper !== null && lower !== upper) {
      refuse(
        `"${name}" has ${lower === null ? "no limit" : "two limits"}, so its rhs is ambiguous; use lower or upper`,
      );
    }
  }
  return { kind: "row", index: row };
}

/** The changes by key. Throws an `InputError` for `null`, which JSON may hold for none. */
export function changesIn(limits: Limits, place: Place = {}): [string, LimitChange][] {
  if (limits === null) throw new InputError("limits must look like { oven: { rhs: 120 } }, or be left out", place);
  return Object.entries(limits);
}

/** The model under other limits. Constraints and variables that do not change stay the same objects. */
export function applyLimits(model: Model, limits: Limits | undefined, place: Place = {}): Model {
  checkArgument("applyLimits", "model", model, "a model");
  if (limits === undefined) return model;
  const variables: Variable[] = [...model.variables];
  const constraints: Constraint[] = [...model.constraints];
  for (const [key, change] of changesIn(limits, place)) {
    const { kind, index } = limitTarget(model, key, change, place);
    if (kind === "bound") {
      variables[index] = changeRange(variables[index]!, change);
      continue;
    }
    const row = changeRange(constraints[index]!, change);
    constraints[index] = change.coefficients
      ? { ...row, coefficients: { ...row.coefficients, ...change.coefficients } }
      : row;
  }
  return { ...model, variables, constraints };
}

function changeRange<T extends Range>(item: T, change: LimitChange): T {
  const next = (side: keyof Range): number | null => {
    if (change.rhs !== undefined) return item[side] === null ? null : change.rhs;
    return change[side] === undefined ? item[side] : change[side];
  };
  const [lower, upper] = [next("lower"), next("upper")];
  return {
    ...item,
    lower: lower !== null && lower > -INFINITE_LIMIT ? lower : null,
    upper: upper !== null && upper < INFINITE_LIMIT ? upper : null,
  };
}

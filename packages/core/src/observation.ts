import { InputError, type Place } from "./errors.js";
import type { Attributes } from "./learned.js";
import { changesIn, type Limits, limitTarget } from "./limits.js";
import type { ByName, Model } from "./model.js";
import { keepVector } from "./row-vectors.js";
import { checkSize } from "./size-limits.js";
import { suggest } from "./suggest.js";

/** The conditions under which one decision is made. */
export interface Conditions {
  /** Where they differ from the model's own. */
  readonly limits?: Limits;
  /** Such as `{ minutes: { car: 35, train: 50 } }`. */
  readonly attributes?: Attributes;
  /** Such as `{ income: 40 }`. */
  readonly features?: ByName;
  /** The row's other columns, such as a date or a person. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Its line in the file that it came from, counted from 1. */
  readonly line?: number;
}

/** One decision that somebody made. */
export interface Observation extends Conditions {
  /** By variable. One that is absent or `null` was not observed, and adds nothing to the distance. */
  readonly values: Readonly<Record<string, number | null>>;
  /** The error allowed for this decision, in place of the fit's. */
  readonly tau?: number;
  /** How many decisions this row stands for, 0 or more. Every row has one, or none does. */
  readonly weight?: number;
  /** When it was decided, in any unit. Every row has one, or none does. */
  readonly time?: number;
}

/** Throws an `InputError` unless every observation is well formed and speaks of this model. */
export function checkObservations(model: Model, observations: readonly Observation[]): void {
  const input = "observations";
  if (!Array.isArray(observations) || observations.length === 0) {
    throw new InputError("there are no decisions to fit; give at least one row", { input });
  }
  checkSize("rows", observations.length, { input });
  checkSize("cells", observations.length * model.variables.length, { input });
  checkSize("pairs", observations.length * model.constraints.length, { input });
  const names = model.variables.map(({ name }) => name);
  const columns = new Map(names.map((name, j) => [name, j]));
  const vector = new Float64Array(names.length);

  observations.forEach((observation: Observation, index) => {
    const line = observation?.line;
    const place: Place = line === undefined ? { input } : { input, line };
    const refuse = (reason: string): never => {
      throw new InputError(line === undefined ? `observation ${index + 1}: ${reason}` : reason, place);
    };
    const values = observation?.values;
    if (typeof values !== "object" || values === null || Array.isArray(values)) {
      refuse("give its values by variable name, as { values: { x: 1 } }");
    }
    vector.fill(Number.NaN);
    let column = -1;
    for (const name of Object.keys(values)) {
      const value = values[name];
      // Most rows list their values in the model's order.
      column = name === names[column + 1] ? column + 1 : (columns.get(name) ?? -1);
      if (column < 0) refuse(`"${name}" is no variable of the model${suggest(name, names)}`);
      if (value !== null && !Number.isFinite(value)) refuse(`"${name}" is ${value}; give a finite number, or null`);
      vector[column] = value ?? Number.NaN;
    }
    keepVector(model, values, vector);
    const { tau, limits = {} } = observation;
    if (tau !== undefined && !(Number.isFinite(tau) && tau >= 0)) refuse(`its tau is ${tau}; give a number, 0 or more`);
    try {
      for (const [key, change] of changesIn(limits)) limitTarget(model, key, change);
    } catch (error) {
      if (error instanceof InputError) refuse(error.reason);
      throw error;
    }
  });
}

/** How many of `count` observations must lie within tau. The tolerance keeps 0.28 × 25 at 7. */
export function quorumOf(theta: number, count: number): number {
  return Math.max(1, Math.ceil(theta * count - 1e-9));
}

import type { ByName, Model, Range } from "@quantile-io/core";
import type { Solution } from "./solution.js";

/** Reports print as few as six digits. This is a share of the sizes of a sum's terms. */
const printedTolerance = 2e-5;
/** Solvers accept a limit that is missed by this much. */
const solverTolerance = 1e-6;

interface Sum {
  readonly value: number;
  readonly slack: number;
}

/** The values that a solution gives, to be checked against the model. A variable that it does not list is 0. */
export class Point {
  readonly #model: Model;
  readonly #values: ReadonlyMap<string, number>;

  constructor(model: Model, values: ReadonlyMap<string, number>) {
    this.#model = model;
    this.#values = values;
  }

  /** The name of the first constraint or variable whose limits it breaks. */
  brokenLimit(): string | undefined {
    const breaks = ({ lower, upper }: Range, { value, slack }: Sum): boolean =>
      value < (lower ?? -Infinity) - slack || value > (upper ?? Infinity) + slack;
    const { constraints, variables } = this.#model;
    const row = constraints.find((row) => breaks(row, this.#sum(row.coefficients)));
    return (row ?? variables.find((variable) => breaks(variable, this.#sum({ [variable.name]: 1 }))))?.name;
  }

  /** Whether the model's objective has the stated value here. Some writers drop its constant. */
  hasObjective(stated: number | undefined): boolean {
    const { objective, objectiveConstant = 0, quadraticObjective } = this.#model;
    if (stated === undefined || quadraticObjective || Object.keys(objective).length === 0) return true;
    const sum = this.#sum(objective);
    return [0, objectiveConstant, -objectiveConstant].some((constant) => isNear(sum, stated - constant));
  }

  /**
   * Whether the rows and the objective have the values that the solution states. A solver's list of rows may have
   * more, such as the objective itself, and may have two for a range.
   */
  agreesWith({ activities = [], objective }: Solution): boolean {
    const isMatched = new Array<boolean>(activities.length).fill(false);
    let next = 0;
    for (const { coefficients } of this.#model.constraints) {
      const sum = this.#sum(coefficients);
      while (next < activities.length && !isNear(sum, activities[next]!)) next++;
      if (next === activities.length) return false;
      isMatched[next++] = true;
    }
    return [objective, ...activities.filter((_, row) => !isMatched[row])].some((value) => this.hasObjective(value));
  }

  #sum(terms: ByName): Sum {
    let [value, size] = [0, 0];
    for (const [name, coefficient] of Object.entries(terms)) {
      const term = coefficient * (this.#values.get(name) ?? 0);
      value += term;
      size += Math.abs(term);
    }
    return { value, slack: printedTolerance * size + solverTolerance };
  }
}

function isNear({ value, slack }: Sum, stated: number): boolean {
  return Math.abs(value - stated) <= slack;
}

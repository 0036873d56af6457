import type { Constraint, Model } from "@quantile-io/core";
import { checkSize } from "@quantile-io/core/internal";
import { fileLimits } from "../file/limits.js";
import { type Origin, quote } from "../file/origin.js";

/** Limits as files give them: a missing one is infinite. */
interface DraftRange {
  readonly name: string;
  /** Where it was last given a limit. */
  line: number;
  lower: number;
  upper: number;
}

export interface DraftVariable extends DraftRange {
  integer?: boolean;
}

export interface DraftRow extends DraftRange {
  readonly terms: Terms;
}

/** Coefficients by name. It has no prototype, so any name is a plain key. */
export type Terms = Record<string, number>;

/** CPLEX and HiGHS take a limit this large for no limit, and writers rely on it. */
export const infinite = 1e20;

/** A model while its file is being read. It holds the rules that LP and MPS share. */
export class Draft {
  name: string | undefined;
  sense: Model["sense"] = "minimize";
  objective: Terms = Object.create(null);
  objectiveConstant = 0;
  readonly variables = new Map<string, DraftVariable>();
  readonly rows = new Map<string, DraftRow>();
  readonly #origin: Origin;
  #termCount = 0;

  constructor(origin: Origin) {
    this.#origin = origin;
  }

  /** Declares the variable, as nonnegative, at its first mention. */
  variable(name: string, line: number): DraftVariable {
    let variable = this.variables.get(name);
    if (!variable) {
      variable = { name, line, lower: 0, upper: Infinity };
      this.variables.set(name, variable);
      checkSize("variables", this.variables.size, this.#origin.place(line));
    }
    return variable;
  }

  addRow(row: DraftRow): void {
    const earlier = this.rows.get(row.name);
    if (earlier) {
      throw this.#origin.error(`line ${earlier.line} has a constraint ${quote(row.name)} too; rename one`, row.line);
    }
    this.rows.set(row.name, row);
    checkSize("constraints", this.rows.size, this.#origin.place(row.line));
  }

  addTerm(terms: Terms, name: string, value: number, line: number): void {
    const key = this.variable(name, line).name;
    const sum = (terms[key] ?? 0) + value;
    if (!Number.isFinite(sum)) {
      throw this.#origin.error(`the coefficient of ${quote(name)} is infinite; give a finite number`, line);
    }
    terms[key] = sum;
    if (++this.#termCount > fileLimits.coefficients) {
      const limit = fileLimits.coefficients.toLocaleString("en");
      throw this.#origin.error(`more than ${limit} coefficients, which is the limit; split or reduce the model`, line);
    }
  }

  constraints(): Constraint[] {
    return Array.from(this.rows.values(), (row) => ({
      name: row.name,
      coefficients: plainTerms(row.terms),
      ...this.#range(row),
    }));
  }

  finish(): Model {
    if (this.variables.size === 0) throw this.#origin.error("the model has no variables; add some", 1);
    if (!Number.isFinite(this.objectiveConstant)) {
      throw this.#origin.error("the objective's constant is infinite; give a finite number", 1);
    }
    const variables = Array.from(this.variables.values(), (variable) => ({
      name: variable.name,
      ...this.#range(variable),
      ...(variable.integer ? { integer: true } : {}),
    }));
    return {
      ...(this.name ? { name: this.name } : {}),
      sense: this.sense,
      objective: plainTerms(this.objective),
      ...(this.objectiveConstant === 0 ? {} : { objectiveConstant: this.objectiveConstant }),
      variables,
      constraints: this.constraints(),
    };
  }

  #range({ name, line, lower, upper }: DraftRange): { lower: number | null; upper: number | null } {
    if (!(lower < infinite && upper > -infinite)) {
      throw this.#origin.error(`no number meets the infinite limit of ${quote(name)}; check its sign`, line);
    }
    // Adding zero turns -0 into 0.
    return { lower: lower <= -infinite ? null : lower + 0, upper: upper >= infinite ? null : upper + 0 };
  }
}

/** Turns the terms into an ordinary object with no zeros, in place, since a copy would double a large model. */
function plainTerms(terms: Terms): Terms {
  for (const name in terms) if (terms[name] === 0) delete terms[name];
  return Object.setPrototypeOf(terms, Object.prototype);
}

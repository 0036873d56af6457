import type { Constraint, Model } from "@quantile-io/core";
import { checkSize, INFINITE_LIMIT, type QuadraticTerm, quadraticField, suggest } from "@quantile-io/core/internal";
import { fileLimits } from "../file/limits.js";
import { type Origin, quote, quoteSome } from "../file/origin.js";

/** Limits as files give them: a missing one is infinite. */
interface DraftRange {
  readonly name: string;
  /** Where it was last given a limit. */
  line: number;
  lower: number;
  upper: number;
}

export interface DraftVariable extends DraftRange {
  readonly position: number;
  integer?: boolean;
  /** Whether the file has stated that bound. */
  lowerGiven?: boolean;
  upperGiven?: boolean;
}

export interface DraftRow extends DraftRange {
  readonly terms: Terms;
}

/** Coefficients by name. It has no prototype, so any name is a plain key. */
export type Terms = Record<string, number>;

/** A model while its file is being read. It holds the rules that LP and MPS share. */
export class Draft {
  name: string | undefined;
  sense: Model["sense"] = "minimize";
  objective: Terms = Object.create(null);
  objectiveConstant = 0;
  readonly variables = new Map<string, DraftVariable>();
  readonly rows = new Map<string, DraftRow>();
  readonly #products = new Map<string, QuadraticTerm>();
  readonly #origin: Origin;
  readonly #rebounded = new Map<string, number>();
  #termCount = 0;

  constructor(origin: Origin) {
    this.#origin = origin;
  }

  get isQuadratic(): boolean {
    return this.#products.size > 0;
  }

  /** Declares the variable, as nonnegative, at its first mention. */
  variable(name: string, line: number): DraftVariable {
    let variable = this.variables.get(name);
    if (!variable) {
      variable = { name, line, position: this.variables.size, lower: 0, upper: Infinity };
      this.variables.set(name, variable);
      checkSize("variables", this.variables.size, this.#origin.place(line));
    }
    return variable;
  }

  /** Sets a bound. The later of two holds, and that is said, since solvers differ. */
  bound(variable: DraftVariable, side: "lower" | "upper", value: number, line: number): void {
    if (variable[`${side}Given`] && variable[side] !== value) this.#rebounded.set(variable.name, line);
    variable[side] = value;
    variable[`${side}Given`] = true;
    variable.line = line;
  }

  /** Tells of a doubt about these variables, each with its line, in one warning. */
  warnOf(lines: ReadonlyMap<string, number>, reason: string): void {
    const [line] = lines.values();
    if (lines.size > 0)
      this.#origin.warn(`${quoteSome([...lines.keys()])} ${lines.size === 1 ? "has" : "have"} ${reason}`, line);
  }

  /** The format declares a variable by naming it, so a slip of the pen makes a new one. */
  warnOfUnused(lines: ReadonlyMap<string, number>): void {
    const [first] = lines;
    if (!first) return;
    const used = [...this.variables.keys()].filter((name) => !lines.has(name));
    const names = `${quoteSome([...lines.keys()])}${suggest(first[0], used)}`;
    this.#origin.warn(`neither the objective nor any constraint uses ${names}`, first[1]);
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
    this.#countTerm(line);
  }

  /** Adds `value · one · other` to the objective. */
  addProduct(one: string, other: string, value: number, line: number): void {
    const pair = [this.variable(one, line), this.variable(other, line)].sort((a, b) => a.position - b.position);
    const [first, second] = pair.map(({ name }) => name) as [string, string];
    const key = `${first}\n${second}`;
    const coefficient = (this.#products.get(key)?.coefficient ?? 0) + value;
    if (!Number.isFinite(coefficient)) {
      throw this.#origin.error(`the coefficient of ${quote(one)} is infinite; give a finite number`, line);
    }
    this.#products.set(key, { first, second, coefficient });
    this.#countTerm(line);
  }

  #countTerm(line: number): void {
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
    this.warnOf(this.#rebounded, "the same bound twice, and the later one holds; keep one");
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
      ...quadraticField([...this.#products.values()].filter(({ coefficient }) => coefficient !== 0)),
      variables,
      constraints: this.constraints(),
    };
  }

  #range({ name, line, lower, upper }: DraftRange): { lower: number | null; upper: number | null } {
    if (!(lower < INFINITE_LIMIT && upper > -INFINITE_LIMIT)) {
      throw this.#origin.error(`no number meets the infinite limit of ${quote(name)}; check its sign`, line);
    }
    // Adding zero turns -0 into 0.
    return { lower: lower <= -INFINITE_LIMIT ? null : lower + 0, upper: upper >= INFINITE_LIMIT ? null : upper + 0 };
  }
}

/** Turns the terms into an ordinary object with no zeros, in place, since a copy would double a large model. */
function plainTerms(terms: Terms): Terms {
  for (const name in terms) if (terms[name] === 0) delete terms[name];
  return Object.setPrototypeOf(terms, Object.prototype);
}

// The caller's solver as a `Forward`. Nothing that it does is trusted: not that it returns, nor what, nor that it is best.

import { type ByName, SolverError } from "@quantile-io/core";
import { byName, type Clock, dot, figure, sparseOf, suggest } from "@quantile-io/core/internal";
import type { Answer, Decision, Forward } from "../forward.js";
import type { Solve } from "./types.js";

export interface Guarding<Case> {
  readonly variables: readonly string[];
  readonly cases: readonly Case[];
  readonly records: readonly Decision[];
  /** -1 where the solver maximises. */
  readonly sign: 1 | -1;
  /** Whether the solver must see no cost below 0. */
  readonly nonnegative: boolean;
  /** The whole run's. A step that has used up only its share of the time still waits for its answer. */
  readonly clock: Clock;
}

/** In seconds. A call may end this long after the time limit, or as long as a few of the slowest calls before it. */
const GRACE = { seconds: 1, calls: 3 };
/** `setTimeout` fires at once for a longer delay, in milliseconds. */
const LONGEST_DELAY = 2 ** 31 - 1;
/** How many of the solver's own answers are kept for each case, to test its later ones. */
const ANSWERS_KEPT = 6;
/** A decision beats an answer where it is better by this share of their sizes. */
const PLAINLY = 1e-4;

/** Its cases are the positions of the observations. */
export class GuardedSolver<Case> implements Forward<number> {
  readonly size: number;
  readonly #columnOf: ReadonlyMap<string, number>;
  readonly #known = new Map<number, Decision[]>();
  #slowest = 0;
  /** How many answers it has given. */
  calls = 0;
  #beaten = 0;
  #firstBeaten: string | undefined;

  constructor(
    private readonly call: Solve<Case>,
    private readonly problem: Guarding<Case>,
  ) {
    this.size = problem.variables.length;
    this.#columnOf = new Map(problem.variables.map((name, j) => [name, j]));
  }

  async solve(asked: readonly { readonly at: number; readonly cost: Float64Array }[], clock: Clock): Promise<Answer[]> {
    const { variables, sign, nonnegative } = this.problem;
    const answers: Answer[] = [];
    for (const { at: row, cost } of asked) {
      await clock.breathe();
      const stated = cost.map((value) => (nonnegative ? Math.max(0, sign * value) : sign * value + 0));
      const named = byName(variables, stated);
      const answer = clock.stopped ? STOPPED : await this.#answer(named, row, clock);
      if (answer === STOPPED) answers.push({ status: "stopped" });
      else {
        const decision = this.#decisionOf(answer, row);
        this.#testOptimum(decision, stated, row);
        answers.push({ status: "optimal", decision });
      }
    }
    return answers;
  }

  get warnings(): string[] {
    if (this.#firstBeaten === undefined) return [];
    return [
      `The solver did not return the best decision in ${this.#beaten} of ${this.calls} calls, so the weights and their ranges may be wrong. ${this.#firstBeaten}`,
    ];
  }

  async #answer(cost: ByName, row: number, clock: Clock): Promise<unknown> {
    const began = performance.now();
    const unwanted = new AbortController();
    try {
      const answer = this.call(cost, this.problem.cases[row]!, { signal: unwanted.signal });
      return isPromised(answer) ? await this.#inTime(answer, clock, unwanted) : answer;
    } catch (error) {
      if (clock.signal?.aborted) return STOPPED;
      const reason = error instanceof Error ? error.message : String(error);
      const message =
        error === HUNG
          ? "did not answer by the time limit; check that it always returns, or allow more with `timeLimit`"
          : `threw an error: ${reason}`;
      throw new SolverError(
        `for observation ${row + 1}, the solver ${message}`,
        error === HUNG ? {} : { cause: error },
      );
    } finally {
      this.#slowest = Math.max(this.#slowest, (performance.now() - began) / 1000);
    }
  }

  async #inTime(answer: PromiseLike<unknown>, { signal }: Clock, unwanted: AbortController): Promise<unknown> {
    const seconds = this.problem.clock.remaining + Math.max(GRACE.seconds, GRACE.calls * this.#slowest);
    let giveUp = (): void => {};
    const late = new Promise((_, reject) => {
      giveUp = () => {
        reject(HUNG);
        unwanted.abort();
      };
    });
    const timer = setTimeout(giveUp, Math.min(LONGEST_DELAY, 1000 * seconds));
    signal?.addEventListener("abort", giveUp);
    try {
      return await Promise.race([answer, late]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
    }
  }

  #decisionOf(answer: unknown, row: number): Decision {
    const refuse = (fault: string): never => {
      throw new SolverError(`for observation ${row + 1}, the solver returned ${fault}`);
    };
    if (!isRecord(answer))
      refuse(`${kindOf(answer)}; return each variable's amount by name, as { "${this.problem.variables[0]}": 1 }`);
    const amounts = new Float64Array(this.size);
    for (const [name, amount = 0] of Object.entries(answer as object)) {
      const column =
        this.#columnOf.get(name) ??
        refuse(
          `"${name}", which is no variable${suggest(name, this.#columnOf.keys()) || "; return only amounts, or list it in `variables`"}`,
        );
      if (!Number.isFinite(amount)) refuse(`${kindOf(amount)} for "${name}"; return a finite number`);
      amounts[column] = amount;
    }
    return sparseOf(amounts);
  }

  /** The solver's own answers are allowed decisions. So is a record, unless it has fractions, which may be errors of measurement. */
  #testOptimum(decision: Decision, stated: Float64Array, row: number): void {
    const { sign, records } = this.problem;
    const known = this.#known.get(row) ?? [];
    const record = records[row]!;
    const sizeOf = ({ columns, values }: Decision): number =>
      values.reduce((sum, value, t) => sum + Math.abs(value * stated[columns[t]!]!), 0);
    const beats = (other: Decision): boolean =>
      sign * (dot(decision, stated) - dot(other, stated)) > PLAINLY * (sizeOf(decision) + sizeOf(other));
    const isExact = areWhole(record) && areWhole(decision);
    const better = known.find(beats) ?? (isExact && beats(record) ? record : undefined);
    this.calls++;
    this.#known.set(row, [decision, ...known.filter((other) => !isSame(other, decision))].slice(0, ANSWERS_KEPT));
    if (!better) return;
    this.#beaten++;
    const [word, aim] = sign > 0 ? ["cost", "minimises"] : ["gain", "maximises"];
    const [rival, doubt] =
      better === record
        ? ["the recorded decision", ", and that the record is allowed"]
        : ["one of its own earlier answers", ""];
    this.#firstBeaten ??= `For observation ${row + 1}, its answer had the ${word} ${figure(dot(decision, stated), 6)}, and ${rival} had ${figure(dot(better, stated), 6)}. Check that it ${aim} exactly${doubt}.`;
  }
}

const STOPPED = Symbol("stopped");
const HUNG = Symbol("hung");

const isPromised = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

/** A plain object, which a list, a typed array and a `Map` are not. */
export const isRecord = (value: unknown): value is ByName =>
  Object.prototype.toString.call(value) === "[object Object]";

function kindOf(value: unknown): string {
  if (typeof value === "object" && value !== null) return Symbol.iterator in value ? "a list or a map" : "an object";
  return typeof value === "string" ? "text" : String(value);
}

export const areWhole = ({ values }: Decision): boolean => values.every(Number.isInteger);

const isSame = (one: Decision, other: Decision): boolean =>
  one.columns.length === other.columns.length &&
  one.columns.every((j, t) => j === other.columns[t] && one.values[t] === other.values[t]);

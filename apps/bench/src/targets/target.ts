import { availableParallelism } from "node:os";
import { type Case, loadCase, type Setting } from "../cases.js";
import { type Contenders, type Problem, presets, settingsOf, trialsOf } from "../grid.js";
import { figure } from "../markdown.js";
import type { Campaign } from "../results/campaign.js";
import { type Summary, summarise } from "../results/summary.js";
import { processRunner } from "../trial/runner.js";
import type { Trial, Variant } from "../trial/trial.js";

export interface TargetOptions {
  /** Every tau and theta of Table 1, in place of a few. */
  readonly all?: boolean;
  readonly repeats: number;
  /** For `mip` and `dbar-exact` alone. */
  readonly jobs: number;
  /** In seconds: for the search, the paper's exact methods, `dbar`, and the proofs of `proofSizes`. */
  readonly timeLimit: number;
  readonly mipLimit: number;
  readonly dbarLimit: number;
  readonly proofLimit: number;
  readonly proofSizes: readonly string[];
  readonly proofTaus: readonly number[];
  readonly mostRows: number;
}

/** One figure beside its target. */
export interface Claim {
  readonly what: string;
  readonly wanted: string;
  readonly measured: string;
  /** `undefined` where there is nothing to judge by. */
  readonly met: boolean | undefined;
}

export interface Section {
  readonly claims: readonly Claim[];
  /** Paragraphs and tables: what was run, and its figures. */
  readonly details: readonly string[];
}

export type Target = (bench: Bench) => Promise<Section>;

interface Plan extends Partial<Omit<Contenders, "methods" | "solvers">>, Pick<Trial, "stopAt"> {
  readonly jobs?: number;
}

/** Seconds past its time limit after which a run counts as hung. */
const HUNG_AFTER = 120;

/** The cases that the targets are measured on, and the means to measure them. */
export class Bench {
  private constructor(
    readonly campaign: Campaign,
    readonly options: TargetOptions,
    readonly cases: readonly Case[],
    private readonly shapes: ReadonlyMap<Case, { readonly variables: number; readonly rows: number }>,
  ) {}

  static async open(campaign: Campaign, cases: readonly Case[], options: TargetOptions): Promise<Bench> {
    const shapes = new Map<Case, { variables: number; rows: number }>();
    for (const found of cases) {
      const { model, observations } = await loadCase(found.source);
      shapes.set(found, { variables: model.variables.length, rows: observations.length });
    }
    return new Bench(campaign, options, cases, shapes);
  }

  /** The cases with so many variables, the fewest rows first. */
  withVariables(count: number): Case[] {
    const { cases, shapes } = this;
    return cases
      .filter((found) => shapes.get(found)!.variables === count)
      .sort((a, b) => shapes.get(a)!.rows - shapes.get(b)!.rows);
  }

  /** At these values of tau and theta 0.75, or with `all` at those of Table 1. */
  problems(cases: readonly Case[], few: readonly Setting["tau"][]): Problem[] {
    const { tau, theta } = this.options.all ? presets.table1 : { tau: few, theta: [0.75] };
    return cases.flatMap((found) =>
      settingsOf(found, { tau, theta, norm: ["inf"] }, presets.table1).map((setting) => ({ ...setting, case: found })),
    );
  }

  /** On HiGHS, and by default on one thread, with repeats. Gives a summary for each problem and thread count. */
  async measure(problems: readonly Problem[], method: Variant, plan: Plan = {}): Promise<Summary[]> {
    const { repeats, timeLimit } = this.options;
    const { stopAt, jobs = 1, ...rest } = plan;
    const trials = trialsOf(problems, {
      methods: [method],
      solvers: ["highs"],
      threads: [1],
      repeats,
      timeLimit,
      ...rest,
    });
    const stopping = trials.map((trial) => ({ ...trial, stopAt }));
    return summarise(await this.campaign.measure(stopping, processRunner(jobs, HUNG_AFTER)));
  }

  /** As `qio fit` runs it: once, on all cores. */
  measureAsShipped(problems: readonly Problem[]): Promise<Summary[]> {
    return this.measure(problems, "search", { threads: [availableParallelism()], repeats: 1 });
  }
}

/** The least of some figures; `null` where there are none, or one is missing. */
export function least(values: readonly (number | null)[]): number | null {
  return values.length === 0 || values.includes(null) ? null : Math.min(...(values as number[]));
}

export function most(values: readonly (number | null)[]): number | null {
  const negated = least(values.map((value) => value && -value));
  return negated && -negated;
}

/** A figure that could not be had misses its target, unless there was no case to measure it on. */
export function claim(
  what: string,
  [side, bound, unit]: readonly ["at least" | "at most", number, string],
  value: number | null,
  cases: readonly unknown[],
): Claim {
  const wanted = `${side} ${bound} ${unit}`;
  if (cases.length === 0) return { what, wanted, measured: "no such case", met: undefined };
  if (value === null) return { what, wanted, measured: "not reached in every run", met: false };
  const met = side === "at least" ? value >= bound : value <= bound;
  return { what, wanted, measured: `${figure(value)} ${unit}`, met };
}

export function verdictOf({ met }: Claim): string {
  return met === undefined ? "not judged" : met ? "met" : "missed";
}

import { inner } from "@quantile-io/core/internal";
import type { Verified, VerifyOptions } from "@quantile-io/solver";
import { type Edge, openSession, type Session, type Solver } from "@quantile-io/solver";
import { isSmall } from "@quantile-io/solver/internal";
import { tolerances } from "../linear/tolerances.js";
import { probeVector } from "../linear/vectors.js";
import { balance, hasFreeIntegers, type Instance, programOf } from "./forward-model.js";

/** A change of this share in each cost moves no optimum, unless it is tied with another or very nearly. */
const NUDGE = 1e-6;
/** From this many variables on, the last basis is a worse start than none for a cost that is unlike the last one. */
const MANY_VARIABLES = 20_000;
/** The least cosine between costs that are alike. */
const ALIKE = 0.5;

interface Loaded {
  instance: Instance;
  cost: Float64Array;
  readonly session: Session;
}

/** Solves one instance after another, on one loaded program for as long as the matrix stays the same. */
export class WarmForward {
  private readonly loaded: { linear?: Loaded; integer?: Loaded } = {};
  /** Relaxations whose optimum was fractional, less those whose optimum was whole. */
  private fractional = 0;

  constructor(private readonly solver: Solver) {}

  /** Minimises the cost. The answer's objective and duals are those of a positive multiple of it. */
  async solve(instance: Instance, cost: Float64Array, options: VerifyOptions = {}): Promise<Verified> {
    const factor = balance(cost);
    const balanced = cost.map((value) => value * factor);
    const { integers } = instance;
    // The search of a small program begins with the relaxation anyway.
    if (this.fractional > 0 && this.solver.load && isSmall(instance.matrix) && hasFreeIntegers(instance))
      return this.load("integer", instance, balanced).solve(options);
    // The relaxation is far quicker, and where it is infeasible or its optimum is whole, that is the answer.
    const relaxed = await this.load("linear", instance, balanced).solve({ ...options, start: undefined });
    if (integers.length === 0 || relaxed.status === "infeasible") return relaxed;
    if (relaxed.status === "stopped") return { status: "stopped" };
    const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= tolerances.noise;
    if (relaxed.status === "optimal" && integers.every((j) => isWhole(relaxed.x[j]!))) {
      for (const j of integers) relaxed.x[j] = Math.round(relaxed.x[j]!) + 0;
      this.fractional--;
      return relaxed;
    }
    this.fractional++;
    return this.load("integer", instance, balanced).solve(options);
  }

  /** Whether an optimum is the only one: it stays when the cost is nudged one way, and the opposite way. */
  async isOnlyOptimum(
    instance: Instance,
    cost: Float64Array,
    x: Float64Array,
    options: VerifyOptions = {},
  ): Promise<boolean> {
    const typical = 1 / balance(cost);
    const probe = probeVector(cost.length);
    for (const nudge of [NUDGE, -NUDGE]) {
      const nudged = cost.map((value, j) => value + nudge * probe[j]! * (Math.abs(value) || typical));
      const other = await this.solve(instance, nudged, options);
      const isSame = (value: number, j: number): boolean =>
        Math.abs(value - x[j]!) <= tolerances.slack * (1 + Math.abs(value));
      if (other.status !== "optimal" || !other.x.every(isSame)) return false;
    }
    return true;
  }

  /** The edges at the last linear optimum, unchecked; none where the backend cannot give them. */
  edges(): readonly Edge[] {
    return this.loaded.linear?.session.edges?.() ?? [];
  }

  /** Also makes the next solve a cold one. */
  dispose(): void {
    for (const kind of ["linear", "integer"] as const) this.unload(kind);
  }

  private unload(kind: "linear" | "integer"): void {
    this.loaded[kind]?.session.dispose();
    delete this.loaded[kind];
  }

  private load(kind: "linear" | "integer", instance: Instance, cost: Float64Array): Session {
    const loaded = this.loaded[kind];
    if (loaded?.instance.matrix !== instance.matrix || (cost.length >= MANY_VARIABLES && !isAlike(cost, loaded.cost))) {
      this.unload(kind);
      const program = programOf(kind === "integer" ? instance : { ...instance, integers: [] }, cost);
      this.loaded[kind] = { instance, cost, session: openSession(this.solver, program) };
      return this.loaded[kind].session;
    }
    const { session, instance: last } = loaded;
    const { lower, upper, rowLower, rowUpper } = instance;
    session.setCost(cost);
    if (lower !== last.lower || upper !== last.upper) session.setColumnLimits(lower, upper);
    if (rowLower !== last.rowLower || rowUpper !== last.rowUpper) session.setRowLimits(rowLower, rowUpper);
    Object.assign(loaded, { instance, cost });
    return session;
  }
}

function isAlike(one: Float64Array, other: Float64Array): boolean {
  return inner(one, other) >= ALIKE * Math.sqrt(inner(one, one) * inner(other, other));
}

import type { SolveOptions } from "./solver.js";

/** An answer that passed its checks. An LP's "infeasible" always has a ray. */
export type Verified = (
  | { readonly status: "optimal"; readonly x: Float64Array; readonly objective: number; readonly duals?: Float64Array }
  | { readonly status: "infeasible"; readonly ray?: Float64Array }
  | { readonly status: "unbounded" }
  | { readonly status: "stopped"; readonly x?: Float64Array; readonly objective?: number; readonly bound?: number }
) & {
  /** A warning, where the status or the bound rests on a backend's search that cannot be trusted with this program. */
  readonly doubt?: string;
};

export interface VerifyOptions extends SolveOptions {
  /** Whether an LP's "optimal" must come with checked duals, and a small integer program is proved over checked LPs. */
  readonly certify?: boolean;
}

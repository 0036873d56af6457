export type Verdict = "good" | "weak" | "poor";

/** How far a fit's cost can be trusted. */
export interface Quality {
  readonly verdict: Verdict;
  /** Plain sentences, which say what to try. */
  readonly reasons: readonly string[];
}

import type { Progress as FitProgress } from "@quantile-io/core";

/** A call other than a fit gives only `done`. */
export type Progress = Partial<FitProgress>;

/** A failure in a form that can cross to the page. */
export interface Problem {
  readonly reason: string;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  /** The text of that line. */
  readonly excerpt?: string | undefined;
}

/** What each call is given beside its arguments. */
export interface Context {
  readonly signal: AbortSignal;
  readonly onProgress: (progress: Progress) => void;
}

export type Request =
  | { readonly kind: "start"; readonly highsWasm: string }
  | { readonly kind: "call"; readonly id: number; readonly name: string; readonly input: unknown }
  | { readonly kind: "abort"; readonly id: number };

export type Reply =
  | { readonly kind: "progress"; readonly id: number; readonly progress: Progress }
  | { readonly kind: "value"; readonly id: number; readonly value: unknown }
  | { readonly kind: "problem"; readonly id: number; readonly problem: Problem };

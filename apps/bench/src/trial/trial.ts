import type { FitOptions } from "@quantile-io/algorithms";
import { type Criterion, choices, type Fit, InputError, type Method, type StopReason } from "@quantile-io/core";
import type { Case, Setting } from "../cases.js";
import type { Recheck } from "../recheck/recheck.js";

/** "search-lp" is the search with every test of support sent to the backend, in place of qio's own projection. */
export type Variant = Method | "search-lp";
export const variants: readonly Variant[] = [...choices.method, "search-lp"];

/** One run to measure. */
export interface Trial extends Setting {
  readonly case: Case;
  readonly method: Variant;
  /** A backend's name, or the package or path of an adapter. */
  readonly solver: string;
  readonly threads: number;
  /** In seconds. */
  readonly timeLimit: number;
  /** Counted from 1. */
  readonly repeat: number;
  /** Aborts the fit once its best reaches this. */
  readonly stopAt?: number;
}

/** The best so far, at a moment when it or its bound changed. */
export interface TracePoint {
  readonly seconds: number;
  readonly best: number;
  readonly upperBound?: number | undefined;
  readonly tau?: number | undefined;
}

/** Seconds count from the call of `fit`, so they leave out Node's start, reading the case and loading the backend. */
export interface Timing {
  readonly secondsToFirst: number | null;
  readonly secondsToBest: number | null;
  /** Until the bounds met. What follows only chooses among faces of the proved size. */
  readonly secondsToProof: number | null;
  /** Until the method ended, before the verification that all methods share. */
  readonly methodSeconds: number | null;
  readonly seconds: number;
  readonly solverCalls: number | null;
  /** Over all threads. */
  readonly solverSeconds: number | null;
  readonly facesTested: number | null;
  readonly work: number | null;
}

export interface Answer {
  readonly status: Fit["status"];
  readonly stopped?: StopReason | undefined;
  readonly criterion: Criterion;
  readonly size: number;
  readonly count: number;
  readonly upperBound: number;
  readonly fittedTau: number | null;
  readonly tauLowerBound?: number | undefined;
}

/** "refused" is an input error, such as a method that cannot take the case; "failed" is any other error. */
export type Failure = "refused" | "failed" | "crashed" | "hung";

/** With a failure, only the trace up to that moment is known. */
export interface Measurement extends Partial<Timing>, Partial<Omit<Answer, "status">> {
  readonly status: Answer["status"] | Failure;
  readonly message?: string | undefined;
  readonly trace: readonly TracePoint[];
  readonly peakMegabytes?: number;
  /** Absent where there is no fit to check. */
  readonly recheck?: Recheck | undefined;
}

export function fitSettings(trial: Trial): Omit<FitOptions, "solver"> {
  const { method, tau, theta, norm, timeLimit } = trial;
  const variant = method === "search-lp" ? ({ method: "search", lpOnly: true } as const) : { method };
  return { ...variant, tau, theta, norm, timeLimit };
}

export function answerOf(fit: Fit): Answer & Pick<Measurement, "message"> {
  const { status, stopped, criterion, upperBound, tau: fittedTau } = fit;
  const answer = { status, stopped, criterion, upperBound, fittedTau, message: fit.warnings.join(" ") || undefined };
  if (!("tight" in fit)) return { ...answer, size: 0, count: 0 };
  return { ...answer, size: fit.size, count: fit.tight.length, tauLowerBound: fit.tauLowerBound };
}

export function failureOf(error: unknown): Pick<Measurement, "status" | "message"> {
  const message = error instanceof Error ? error.message : String(error);
  return { status: error instanceof InputError ? "refused" : "failed", message };
}

export function describeSetting({ tau, theta, norm }: Setting): string {
  return `tau=${tau} theta=${theta}${norm === "inf" ? "" : ` norm=${norm}`}`;
}

export function describeContender({ method, solver, threads }: Pick<Trial, "method" | "solver" | "threads">): string {
  return `${method}/${solver}${threads === 1 ? "" : `/${threads} threads`}`;
}

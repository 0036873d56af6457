import { fork } from "node:child_process";
import type { FitOptions } from "@quantile-io/algorithms";
import type { ByName, Conditions, Fit, Loss, Model, Observation, StopReason, Verdict } from "@quantile-io/core";
import { describeExit, supervised, timerMs } from "../children.js";
import { builtFile } from "../machine.js";
import type { Failure } from "../trial/trial.js";

/** One fit and its predictions, as plain data. */
export interface Attempt {
  readonly model: Model;
  readonly observations: readonly Observation[];
  readonly unseen: readonly Conditions[];
  readonly options: Omit<FitOptions, "solver"> & { readonly timeLimit: number };
  readonly solver: string;
  readonly threads: number;
}

export interface Outcome {
  readonly status: Fit["status"] | Failure;
  readonly message?: string | undefined;
  readonly stopped?: StopReason | undefined;
  /** The loss that the learner used. */
  readonly chosen?: Loss | undefined;
  readonly verdict?: Verdict | undefined;
  /** Of `fit`, the verdict included. */
  readonly seconds?: number;
  readonly verdictSeconds?: number | undefined;
  readonly predictSeconds?: number;
  readonly predictions?: readonly (ByName | null)[];
}

/** Seconds beyond the time limit for loading, verifying and predicting. */
const GRACE = 60;

/** Runs an attempt in a new process, so that none profits from another's warm-up. It never rejects. */
export function runAttempt(attempt: Attempt): Promise<Outcome> {
  const patience = attempt.options.timeLimit + GRACE;
  const child = supervised(
    fork(builtFile("prediction/process.js"), {
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      timeout: timerMs(patience),
      killSignal: "SIGKILL",
    }),
  );
  return new Promise<Outcome>((resolve) => {
    child.once("message", (outcome: Outcome) => resolve(outcome));
    child.on("error", ({ message }) => resolve({ status: "crashed", message }));
    child.once("close", (code, signal) =>
      resolve(
        child.killed
          ? { status: "hung", message: `killed after ${patience} s` }
          : { status: "crashed", message: describeExit(code, signal) },
      ),
    );
    child.send(attempt);
  }).finally(() => child.kill("SIGKILL"));
}

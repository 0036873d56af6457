import { fork } from "node:child_process";
import { describeExit, supervised, timerMs } from "../children.js";
import { builtFile } from "../machine.js";
import type { Measurement, TracePoint, Trial } from "./trial.js";

/** What a trial's process tells its parent. */
export type Report =
  | { readonly stage: "loaded" }
  | { readonly stage: "running"; readonly point: TracePoint }
  | { readonly stage: "measured" | "done"; readonly known: Partial<Measurement> };

/** Seconds for loading, and again for the recheck. Neither is measured. */
const UNTIMED_LIMIT = 300;

/** Runs a trial in a process of its own, which is killed after `patience` seconds of fitting. It never rejects. */
export function runIsolated(trial: Trial, patience: number): Promise<Measurement> {
  const child = supervised(
    fork(builtFile("trial/process.js"), { execArgv: [], stdio: ["ignore", "ignore", "pipe", "ipc"] }),
  );
  const trace: TracePoint[] = [];
  let known: Partial<Measurement> = {};
  let [done, errors] = [false, ""];
  let overdue: string | undefined;
  let timer: NodeJS.Timeout | undefined;
  const allow = (seconds: number, step: string): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      overdue = `killed after ${seconds} s of ${step}`;
      child.kill("SIGKILL");
    }, timerMs(seconds));
  };

  allow(UNTIMED_LIMIT, "loading");
  child.stderr?.on("data", (text) => {
    errors = (errors + text).slice(-20_000);
  });
  child.on("error", ({ message }) => {
    errors += `\nError: ${message}`;
  });
  child.on("message", (report: Report) => {
    if (report.stage === "running") trace.push(report.point);
    else if (report.stage === "loaded") allow(patience, "fitting");
    else known = { ...known, ...report.known };
    if (report.stage === "measured") allow(UNTIMED_LIMIT, "rechecking");
    if (report.stage !== "done") return;
    done = true;
    child.kill("SIGKILL");
  });
  child.send(trial);

  return new Promise((resolve) => {
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      const cause = /^.*error.*:.*$/im.exec(errors)?.[0].slice(0, 200);
      const message = overdue ?? `${describeExit(code, signal)}${cause ? ` (${cause})` : ""}`;
      const { status } = known;
      if (status === undefined) resolve({ status: overdue ? "hung" : "crashed", message, trace });
      else resolve({ ...known, status, trace, ...(!done && { recheck: { verdict: "unfinished", detail: message } }) });
    });
  });
}

import {
  type GroupOutcome,
  type GroupSummary,
  InputError,
  type Model,
  type Observation,
  summariseGroup,
  type TableReading,
} from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import { labelNamed, labelWarnings, modelFingerprint } from "@quantile-io/io";
import { readingOf } from "@quantile-io/io/internal";
import { type FitSettings, fitGroups, type GroupResult, splitGroups, threadExecutor } from "@quantile-io/parallel";
import type { Executor, Solver } from "@quantile-io/solver";
import { countOf } from "@quantile-io/view/internal";
import { adapterOf, openSolver } from "./backends.js";
import { describeFailure, exitCodes, exitWithNoResult } from "./failure.js";
import { checkDestination } from "./files/output.js";
import { fingerprint, groupLine, openGroupLog } from "./groups/log.js";
import { openViews, type ViewFlags } from "./groups/views.js";
import { beforeTermination, interruptSignal } from "./interrupt.js";
import { isSmallJob } from "./run-fit.js";
import { note, print, showProgress, warn } from "./terminal/streams.js";
import { safe } from "./terminal/text.js";

export interface GroupFlags extends ViewFlags, TableReading {
  readonly groupBy: string;
  readonly solver: string;
  readonly threads: number;
  readonly queue?: string;
  readonly queueWait?: number;
}

type Status = GroupResult["status"];

const STATUS_WORDS: Record<Status, string> = {
  optimal: "optimal",
  feasible: "feasible",
  infeasible: "infeasible",
  unknown: "unknown",
  error: "failed",
};

/** Streams one JSON line for each group, to `--out` or standard output, and ends with the views of them all and a tally. */
export async function runGroups(
  model: Model,
  observations: readonly Observation[],
  settings: FitSettings,
  flags: GroupFlags,
): Promise<void> {
  const groupBy = labelNamed(flags.groupBy, observations);
  const names = [...splitGroups(observations, groupBy).keys()];
  const total = names.length;
  labelWarnings(groupBy, names).forEach(warn);
  const solver = await openSolver(flags.solver);
  const run = await fingerprint(model, observations, { ...settings, groupBy, solver: solver.name });
  const file = flags.out === "-" ? undefined : flags.out;
  if (file !== undefined && checkDestination(file).stats?.isFile() === false) {
    throw new InputError("groups are saved to a plain file, so that a run can resume; name one", { file });
  }
  const views = openViews(flags);
  const statuses = new Map<string, Status>();
  const summaries = new Map<string, GroupSummary>();
  const record = (outcome: GroupOutcome): void => {
    statuses.set(outcome.group, outcome.status);
    if (views) summaries.set(outcome.group, summariseGroup(outcome));
  };
  const log = file === undefined ? undefined : await openGroupLog(file, run, record);
  const write = log?.append ?? (views?.printed ? undefined : print);
  const marks = { run, modelFingerprint: modelFingerprint(model), reading: readingOf(flags) };
  const skip = new Set(statuses.keys());
  if (skip.size > 0) note(`Resuming: ${safe(file!)} already holds ${skip.size} of ${countOf(total, "group")}.`);

  const executor = await executorFor(flags, solver, isSmallJob(model, observations));
  const signal = interruptSignal();
  const began = performance.now();
  let solverFailed = false;
  try {
    for await (const result of fitGroups(model, observations, {
      ...settings,
      solver,
      groupBy,
      executor,
      skip,
      signal,
    })) {
      // A fit that Ctrl-C cut short stays out of the file, so that the next run does it in full.
      if (log && result.status !== "error" && result.stopped === "interrupted") continue;
      const outcome = result.status === "error" ? { ...result, error: describeFailure(result.error) } : result;
      write?.(groupLine(outcome, marks));
      record(outcome);
      solverFailed ||= result.status === "error" && !(result.error instanceof InputError);
      const secondsEach = (performance.now() - began) / 1000 / (statuses.size - skip.size);
      showProgress(
        `${statuses.size} of ${total} groups, about ${Math.ceil(secondsEach * (total - statuses.size))} s left`,
      );
    }
  } finally {
    await executor?.close();
    // A run that fails still shows what it has.
    const groups = names.flatMap((name) => summaries.get(name) ?? []);
    if (groups.length > 0) await views?.show({ model, groupBy, groups });
  }

  note(tally([...statuses.values()], total, file, write !== undefined));
  if (solverFailed) process.exitCode ??= exitCodes.failure;
  if (![...statuses.values()].some((status) => status === "optimal" || status === "feasible")) exitWithNoResult();
}

async function executorFor(flags: GroupFlags, solver: Solver, small: boolean): Promise<Executor | undefined> {
  if (flags.queue === undefined) {
    return small ? undefined : threadExecutor({ solver: await adapterOf(flags.solver), threads: flags.threads });
  }
  const { queueExecutor } = await import("@quantile-io/parallel/queue");
  const queue = await queueExecutor({ url: flags.queue, solver: solver.name, wait: flags.queueWait, onWarning: warn });
  // Otherwise the jobs would go on, and their rows stay in Redis until they expire.
  beforeTermination(() => queue.close());
  return queue;
}

function tally(statuses: readonly Status[], total: number, file: string | undefined, hasLines: boolean): string {
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, word]) => {
    const count = statuses.filter((other) => other === status).length;
    return count === 0 ? [] : [`${count} ${word}`];
  });
  const finished = statuses.length === total;
  const head = finished ? countOf(total, "group") : `Stopped after ${statuses.length} of ${countOf(total, "group")}`;
  const sentences = [counts.length === 0 ? `${head}.` : `${head}: ${listed(counts)}.`];
  if (statuses.includes("error") && hasLines) sentences.push('The "error" field of a failed group says why.');
  if (file !== undefined) sentences.push(finished ? `Saved to ${safe(file)}.` : "Run the same command to resume.");
  return sentences.join(" ");
}

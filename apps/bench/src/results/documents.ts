import { writeCsv } from "@quantile-io/io";
import { describeMachine, thisMachine } from "../machine.js";
import { type Cell, markdownTable, plainText } from "../markdown.js";
import { groupBy } from "../statistics.js";
import { describeRow, type Row } from "./campaign.js";
import { disagreements, wrongAnswers } from "./faults.js";
import { type Summary, summarise } from "./summary.js";

const COLUMNS: Readonly<Record<string, (entry: Summary) => Cell>> = {
  case: (entry) => entry.case,
  tau: ({ tau, fittedTau }) => (tau === "auto" && fittedTau !== null ? `auto ${fittedTau.toPrecision(5)}` : `${tau}`),
  theta: (entry) => entry.theta,
  norm: (entry) => entry.norm,
  method: (entry) => entry.method,
  solver: (entry) => entry.solver,
  threads: (entry) => entry.threads,
  status: (entry) => entry.status,
  size: (entry) => entry.size,
  count: (entry) => entry.count,
  bound: (entry) => entry.upperBound,
  reference: (entry) => entry.referenceSize,
  "first s": (entry) => entry.secondsToFirst,
  "best s": (entry) => entry.secondsToBest,
  "proof s": (entry) => entry.secondsToProof,
  "total s": (entry) => entry.seconds,
  calls: (entry) => entry.solverCalls,
  "solver %": ({ solverShare }) => (solverShare === null ? null : Math.round(100 * solverShare)),
  faces: (entry) => entry.facesTested,
  MB: (entry) => entry.peakMegabytes,
  recheck: (entry) => entry.recheck,
};

/** A column is left out where every row has this. */
const UNREMARKABLE = new Map<string, (entry: Summary) => boolean>([
  ["norm", (entry) => entry.norm === "inf"],
  ["threads", (entry) => entry.threads === 1],
  ["count", (entry) => entry.count === entry.size],
  ["reference", (entry) => entry.referenceSize === null],
]);

export function resultsTable(summaries: readonly Summary[]): string {
  const columns = Object.entries(COLUMNS).filter(([title]) => {
    const usual = UNREMARKABLE.get(title);
    return !usual || !summaries.every(usual);
  });
  const rows = summaries.map((entry) => columns.map(([, cell]) => cell(entry)));
  return markdownTable(
    columns.map(([title]) => title),
    rows,
  );
}

/** The command and the hardware. The address of a queue may hold a password, so it is left out. */
export function provenance(): string {
  return `Command: ${plainText(commandLine())}\n\nHardware: ${describeMachine(thisMachine())}.`;
}

function commandLine(): string {
  const words = process.argv.slice(2).map((word) => word.replace(/\w+:\/\/.*/s, "URL"));
  return ["npm run bench --", ...words].join(" ");
}

/** How the runs were made, and everything that went wrong in them. */
export function remarks(rows: readonly Row[], build: string): string {
  const methodsWhere = (holds: (row: Row) => boolean): string =>
    [...new Set(rows.filter(holds).map(({ method }) => method))].join(", ");
  const [older, crowded] = [methodsWhere((row) => row.build !== build), methodsWhere(({ jobs }) => jobs > 1)];
  const jobs = rows.reduce((most, row) => Math.max(most, row.jobs), 1);
  const verdicts = groupBy(rows, (row) => row.recheck?.verdict ?? "").map(
    (same) => `${same.length} ${same[0]!.recheck?.verdict ?? "without a fit"}`,
  );
  const conditions = rows.some(({ place }) => place === "queue")
    ? ["Times come from the queue's workers, whose hardware and build are not recorded."]
    : [crowded ? `Runs of ${crowded} went up to ${jobs} at a time.` : "Runs went one at a time."];
  if (older) conditions.push(`Runs of ${older} are kept from an earlier build.`);
  const notes = rows.flatMap((row) => {
    const { message, recheck } = row;
    const unfinished = recheck?.verdict === "unfinished" ? `recheck unfinished, ${recheck.detail}` : undefined;
    return [message && `${row.status}, ${message}`, unfinished].flatMap((note) =>
      note ? [`${describeRow(row)}: ${note}`] : [],
    );
  });
  const list = (title: string, items: readonly string[]): string =>
    items.length === 0 ? `${title}: none.` : `${title}:\n\n${items.map((item) => `- ${plainText(item)}`).join("\n")}`;
  return [
    `Build ${build}. ${conditions.join(" ")} Rechecks: ${verdicts.join(", ")}.`,
    list("Wrong answers", wrongAnswers(rows)),
    list("Disagreements on a proved optimum or bound", disagreements(rows)),
    ...(notes.length > 0 ? [list("Notes", [...new Set(notes)])] : []),
  ].join("\n\n");
}

/** The medians, one line for each trial. */
export function resultsCsv(summaries: readonly Summary[]): string {
  const records = summaries.map(({ runs, ...medians }) => ({ ...medians, repeats: runs.length }));
  return writeCsv([Object.keys(records[0] ?? {}), ...records.map((record) => Object.values(record))]);
}

/** The medians, each with its runs and their traces. */
export function resultsJson(rows: readonly Row[], build: string): string {
  const faults = { wrongAnswers: wrongAnswers(rows), disagreements: disagreements(rows) };
  const document = { command: commandLine(), machine: thisMachine(), build, ...faults, results: summarise(rows) };
  return `${JSON.stringify(document, null, 1)}\n`;
}

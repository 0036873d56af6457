import { figure, markdownTable } from "../markdown.js";
import { groupBy, median, ratio } from "../statistics.js";
import type { Outcome } from "./attempt.js";
import type { ClusterTiming, Measured, Run } from "./measure.js";

/** The most that the verdict may add to a fit's time, and that three clusters may multiply it by. */
const TARGETS = { verdict: 1 / 3, clusters: 5 };

const percent = (share: number | null): number | null => (share === null ? null : 100 * share);
const distinct = (values: readonly (string | undefined)[]): string => [...new Set(values.filter(Boolean))].join(", ");
const endOf = ({ status, stopped }: Outcome): string =>
  stopped ?? (status === "optimal" || status === "feasible" ? "done" : status);
const verdictAdds = ({ seconds = 0, verdictSeconds }: Outcome): number | null =>
  ratio(verdictSeconds, seconds - (verdictSeconds ?? 0));

/** A run that gave no predictions has no hits. */
const meanHits = (runs: readonly Run[]): number => runs.reduce((sum, { hits = 0 }) => sum + hits, 0) / runs.length;

function runTable(groups: readonly Run[][]): string {
  const rows = groups.map((runs) => {
    const { case: name, loss, solver } = runs[0]!;
    const middle = (of: (run: Run) => number | null | undefined): number | null => median(runs.map(of));
    return [
      ...[
        name,
        loss === "auto" ? `auto: ${distinct(runs.map(({ chosen }) => chosen))}` : (loss ?? "exact search"),
        solver,
      ],
      loss ? percent(meanHits(runs)) : null,
      loss ? percent(Math.min(...runs.map(({ hits = 0 }) => hits))) : null,
      percent(middle(({ regret }) => regret)),
      middle(({ seconds }) => seconds),
      percent(middle(verdictAdds)),
      loss ? middle(({ predictSeconds }) => predictSeconds) : null,
      ...[distinct(runs.map(({ verdict }) => verdict)), distinct(runs.map(endOf))],
    ];
  });
  const header = [
    "case",
    "loss",
    "solver",
    "hits %",
    "least",
    "regret %",
    "fit s",
    "verdict adds %",
    "predict s",
    "verdict",
    "end",
  ];
  return markdownTable(header, rows);
}

/** A row for each case and backend, with each loss's hits and seconds. */
function lossTable(runs: readonly Run[], losses: readonly string[]): string {
  const rows = groupBy(runs, (run) => [run.case, run.solver].join()).map((group) => {
    const byLoss = losses.map((loss) => group.filter((run) => run.loss === loss));
    return [
      group[0]!.case,
      group[0]!.solver,
      ...byLoss.map((own) => percent(meanHits(own))),
      ...byLoss.map((own) => median(own.map(({ seconds }) => seconds))),
    ];
  });
  const header = ["case", "solver", ...losses.map((loss) => `${loss} %`), ...losses.map((loss) => `${loss} s`)];
  return markdownTable(header, rows);
}

const timesOne = ({ one, several }: ClusterTiming): number | null => ratio(several.seconds, one.seconds);

function clusterTable(groups: readonly ClusterTiming[][]): string {
  const rows = groups.map((timings) => [
    timings[0]!.case,
    timings[0]!.byPerson ? "each person" : "each row",
    median(timings.map(({ one }) => one.seconds)),
    median(timings.map(({ several }) => several.seconds)),
    median(timings.map(timesOne)),
    distinct(timings.flatMap(({ one, several }) => [endOf(one), endOf(several)])),
  ]);
  return markdownTable(["case", "a cluster for", "one cluster, s", "three, s", "times one", "end"], rows);
}

/** The worst of some medians beside its target. One that is missing, or cut short by the time limit, meets nothing. */
function judged(what: string, figures: readonly (number | null)[], most: number): string {
  if (figures.includes(null))
    return `${what}: not measured in every case, so the target of ${figure(most)} is not judged.`;
  const worst = Math.max(...(figures as number[]));
  return `${what}: at most ${figure(worst)}. The target of ${figure(most)} is ${worst <= most ? "met" : "missed"}.`;
}

export function describePrediction({ runs, clusters }: Measured): string[] {
  const cells = groupBy(runs, (run) => [run.case, run.loss, run.solver].join());
  const timings = groupBy(clusters, (timing) => [timing.case, timing.byPerson].join());
  const uncut = (timing: ClusterTiming): number | null => (timing.several.stopped ? null : timesOne(timing));
  const faults = runs.flatMap((run) => {
    const said = [
      run.message,
      run.missing && `${run.missing} rows have no prediction`,
      run.infeasible && `${run.infeasible} predictions are infeasible`,
    ].filter(Boolean);
    return said.length === 0 ? [] : [[run.case, run.seed, run.loss, run.solver, said.join("; ")]];
  });
  const learned = runs.filter(({ loss }) => loss);
  const losses = [...new Set(learned.map(({ loss }) => loss!))];
  return [
    "Hits are the mean over the seeds, beside the least. The other figures are medians.",
    ...(losses.length > 1 ? [lossTable(learned, losses)] : []),
    runTable(cells),
    judged(
      "What the verdict adds to the rest of a fit's time",
      cells.map((group) => median(group.map(verdictAdds))),
      TARGETS.verdict,
    ),
    ...(timings.length > 0
      ? [
          clusterTable(timings),
          judged(
            "Three clusters' time over one's",
            timings.map((group) => median(group.map(uncut))),
            TARGETS.clusters,
          ),
        ]
      : []),
    ...(faults.length > 0 ? [markdownTable(["case", "seed", "loss", "solver", "fault"], faults)] : []),
  ];
}

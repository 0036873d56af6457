import type { Fit, RoutesFit } from "@quantile-io/core";
import { type Report, report } from "@quantile-io/report";
import { openSolver } from "./backends.js";
import { showProgress } from "./terminal/streams.js";

export { groupsReport } from "@quantile-io/report";

export interface ReportFlags {
  readonly solver: string;
  readonly title?: string | undefined;
  readonly per?: string | undefined;
  readonly timeLimit?: number;
}

export async function makeReport(fit: Fit | RoutesFit, flags: ReportFlags, signal?: AbortSignal): Promise<Report> {
  const solver = await openSolver(flags.solver);
  showProgress("Making the report", { atOnce: true });
  return report(fit, { solver, title: flags.title, per: flags.per, timeLimit: flags.timeLimit, signal });
}

import { type Fit, type FoundFit, InputError } from "@quantile-io/core";
import { checkTimeLimit } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { Clock, checkSolver } from "@quantile-io/solver/internal";
import { type Findings, investigate } from "./findings.js";
import type { Markup } from "./markup.js";
import { page } from "./page.js";
import { rowsOf } from "./rows.js";
import { answer, noAnswer } from "./sections/answer.js";
import { bindingSection } from "./sections/binding.js";
import { costSection } from "./sections/cost.js";
import { decisionSection } from "./sections/decision.js";
import { distancesSection } from "./sections/distances.js";
import { pathSection } from "./sections/path.js";
import { regionSection } from "./sections/region.js";
import type { ChartName, Section } from "./sections/section.js";
import { settingsSection } from "./sections/settings.js";
import { trustSection } from "./sections/trust.js";
import { widths } from "./style.js";
import { loadPainter } from "./svg/painter.js";
import { variablesOf } from "./variables.js";

export interface ReportOptions {
  readonly solver: Solver;
  /** Default "What were these decisions optimising?". */
  readonly title?: string | undefined;
  /** In seconds, for stability and the tau path. Drawing comes on top. Default 5. */
  readonly timeLimit?: number | undefined;
  /** Aborting ends the measuring. The page is still drawn. */
  readonly signal?: AbortSignal | undefined;
}

export interface Report {
  /** One file that needs no network and runs no script. */
  readonly html: string;
  /** Each of the page's charts as a standalone SVG. */
  readonly charts: Readonly<Partial<Record<ChartName, string>>>;
}

/** Explains a fit to someone who does not know the method. Where there is no fit, it says what to try. */
export async function report(fit: Fit, options: ReportOptions): Promise<Report> {
  if (!Array.isArray(fit?.observations) || !fit.model)
    throw new InputError("a report needs a fit, such as the awaited result of fit()");
  checkSolver(options?.solver);
  const { solver, timeLimit = 5, signal, title = "What were these decisions optimising?" } = options;
  checkTimeLimit(timeLimit);

  const { top, sections } =
    "cost" in fit
      ? explain(fit, await investigate(fit, solver, new Clock(timeLimit, signal)))
      : { top: noAnswer(fit), sections: [decisionSection(fit, variablesOf(fit)), settingsSection(fit)] };
  const painter = await loadPainter();
  const figures = sections.flatMap(({ figure }) => figure ?? []);
  return {
    html: await page(title, top, sections, painter),
    charts: Object.fromEntries(figures.map(({ name, chart }) => [name, painter.standalone(chart, widths.wide)])),
  };
}

function explain(fit: FoundFit, { stability, path, coneEdges }: Findings): { top: Markup; sections: Section[] } {
  const rows = rowsOf(fit);
  const variables = variablesOf(fit);
  const sections = [
    variables.length === 2 ? regionSection(fit, rows, coneEdges) : undefined,
    costSection(fit, variables),
    decisionSection(fit, variables),
    distancesSection(fit, rows),
    bindingSection(fit, rows),
    trustSection(fit, stability),
    path && pathSection(fit, path),
    settingsSection(fit),
  ];
  return { top: answer(fit, rows, variables), sections: sections.filter((section) => section !== undefined) };
}

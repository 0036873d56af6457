import { type Fit, InputError, type RoutesFit } from "@quantile-io/core";
import { Clock, checkTimeLimit, refuseUnknownOptions, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { type FoundView, leadOf, limitsOf, type NoFitView, viewOf } from "@quantile-io/view/internal";
import { type Markup, markup } from "./markup.js";
import { allMeasurements, isFlat, type Measurements, type Measuring, quickMeasurements } from "./measurements.js";
import { drawFigure, page } from "./page.js";
import { explainRoutes } from "./routes.js";
import { answer, noAnswer } from "./sections/answer.js";
import { bindingSection } from "./sections/binding.js";
import { clusterSections } from "./sections/clusters.js";
import { costSection } from "./sections/cost.js";
import { decisionSection } from "./sections/decision.js";
import { distancesSection } from "./sections/distances.js";
import { partSections } from "./sections/parts.js";
import { pathSection } from "./sections/path.js";
import { regionSection } from "./sections/region.js";
import type { ChartName, Section } from "./sections/section.js";
import { settingsSection } from "./sections/settings.js";
import { stabilitySection } from "./sections/stability.js";
import { widths } from "./style.js";
import { loadPainter } from "./svg/painter.js";
import { variablesOf } from "./variables.js";

export interface ReportOptions {
  readonly solver: Solver;
  /** Default "What were these decisions optimising?". */
  readonly title?: string | undefined;
  /** The variable or attribute in whose size the costs are given. Default: one whose sign the data settles. */
  readonly per?: string | undefined;
  /** In seconds, for the ranges, stability and the tau path. Drawing comes on top. Default 5. */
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

/** All but `id` and `heading` is HTML in which the user's text is escaped. Its layout may change between releases. */
export interface ReportSection {
  readonly id: string;
  readonly heading: string;
  readonly text: string;
  /** The chart twice, as `.wide` and `.narrow`, of which a page shows one. Empty where there is none. */
  readonly figure: string;
  readonly after: string;
}

export interface ReportParts {
  /** The top of the page, as HTML. */
  readonly answer: string;
  readonly sections: readonly ReportSection[];
  /** One for each observation of a fit that has a model and a cost. */
  readonly rows: readonly {
    /** Its line in the file, or its position counted from 1. */
    readonly number: number;
    /** "fits", "near", "outlier" or "unreachable"; or "old" where a fit that follows time does not count it. */
    readonly kind: string;
    /** Larger is odder. It is below 0 where the row has no distance. */
    readonly outlyingness: number;
  }[];
}

const TIME_LIMIT = 5;

/** Explains a fit to someone who does not know the method. Where there is no fit, it says what to try. */
export async function report(fit: Fit | RoutesFit, options: ReportOptions): Promise<Report> {
  warnOfUnknownOptions("report", options, ["solver", "title", "per", "timeLimit", "signal"]);
  checkFit(fit);
  checkSolver(options?.solver);
  const { solver, per, timeLimit = TIME_LIMIT, signal, title = "What were these decisions optimising?" } = options;
  checkTimeLimit(timeLimit);

  const measuring = { solver, per, clock: new Clock(timeLimit, signal) };
  const { top, sections } = await explanationOf(fit, measuring, allMeasurements);
  const painter = await loadPainter();
  const figures = sections.flatMap(({ figure }) => figure ?? []);
  return {
    html: await page(title, top, sections, painter),
    charts: Object.fromEntries(figures.map(({ name, chart }) => [name, painter.standalone(chart, widths.wide)])),
  };
}

/** The report in pieces, for a page that lays them out itself. It leaves out stability and the tau path. */
export async function reportParts(
  fit: Fit | RoutesFit,
  options: Pick<ReportOptions, "solver" | "per">,
): Promise<ReportParts> {
  refuseUnknownOptions("reportParts", options, ["solver", "per"]);
  checkFit(fit);
  checkSolver(options?.solver);
  const measuring = { solver: options.solver, per: options.per, clock: new Clock(TIME_LIMIT) };
  const { top, sections, rows = [] } = await explanationOf(fit, measuring, quickMeasurements);
  const painter = await loadPainter();
  return {
    answer: top.source,
    sections: sections.map(({ id, heading, text, figure, after }) => ({
      id,
      heading,
      text: markup`${text}`.source,
      figure: figure ? drawFigure(figure, painter).source : "",
      after: markup`${after}`.source,
    })),
    rows: rows.map(({ number, kind, outlyingness }) => ({ number, kind, outlyingness })),
  };
}

function checkFit(fit: Fit | RoutesFit): void {
  if (!Array.isArray(fit?.observations) || !("roads" in fit || fit.model))
    throw new InputError("a report needs a fit, such as the awaited result of fit()");
}

interface Explanation {
  readonly top: Markup;
  readonly sections: readonly Section[];
  readonly rows?: ReportParts["rows"];
}

async function explanationOf(
  fit: Fit | RoutesFit,
  measuring: Measuring,
  measure: (view: FoundView, measuring: Measuring) => Promise<Measurements>,
): Promise<Explanation> {
  if ("roads" in fit) return explainRoutes(fit, measuring);
  const view = viewOf(fit);
  return view.kind === "none" ? explainNoFit(view) : explain(view, await measure(view, measuring));
}

function explainNoFit(view: NoFitView): Explanation {
  return { top: noAnswer(view), sections: [decisionSection(view.fit, variablesOf(view.fit)), settingsSection(view)] };
}

function explain(view: FoundView, { costs, stability, path, coneEdges }: Measurements): Explanation {
  const { fit, rows, shows } = view;
  const variables = variablesOf(fit);
  const limits = shows.limits ? limitsOf(fit) : undefined;
  const sections = [
    costs?.kind === "one" && isFlat(fit) && regionSection(fit, rows, coneEdges),
    costs?.kind === "one" && costSection(fit, costs.ranges, costs.objective),
    ...(costs?.kind === "clusters" ? clusterSections(fit, costs.comparison) : []),
    ...partSections(view),
    shows.decision && decisionSection(fit, variables),
    shows.rows && distancesSection(view),
    limits && bindingSection(fit, limits, rows),
    stability && stabilitySection(fit, stability),
    path && pathSection(fit, path),
    settingsSection(view),
  ];
  return {
    top: answer(view, leadOf(view, costs, limits), variables),
    sections: sections.filter((section) => !!section),
    rows: everyRow(view),
  };
}

/** The view's rows, with those that are too old to count put back in their places. */
function everyRow({ fit, rows }: FoundView): ReportParts["rows"] {
  const counted = new Map(rows.all.map((row) => [row.observation, row]));
  return fit.observations.map((row, k) => {
    const number = rows.numbering === "Line" ? row.line! : k + 1;
    return counted.get(row) ?? { number, kind: "old", outlyingness: -1 };
  });
}

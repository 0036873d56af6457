// A saved fit, and what the report says of it.
import {
  allWeights,
  type Fit,
  type FoundFit,
  InputError,
  isFound,
  type Quality,
  type RoutesFit,
} from "@quantile-io/core";
import { isRoutesFit, readFit, readRoutesFit } from "@quantile-io/io";
import { type ReportParts, report, reportParts } from "@quantile-io/report";
import type { Backend } from "../request/request.js";
import type { Upload } from "../request/uploads.js";
import { solverOf } from "./backends.js";
import type { Context } from "./messages.js";
import { reading } from "./problems.js";
import { rememberLast } from "./remember.js";

/** A saved fit, and the backend to work on it with. */
export interface Saved {
  readonly file: Upload;
  readonly solver: Backend | undefined;
}

/** What the page shows of a fit. The rows stay here, and go a page at a time. */
export interface Overview extends Omit<ReportParts, "rows"> {
  readonly hasCost: boolean;
  readonly isLearned: boolean;
  /** What says how sure a prediction is: other costs that fit, a curved cost's intervals, or its chances. */
  readonly sureness: "agreement" | "interval" | "chance";
  /** Whether it is a fit of routes, which has roads in place of a model. */
  readonly hasRoads: boolean;
  /** The names that have a cost or a weight. */
  readonly weights: readonly string[];
  readonly quality: Quality | undefined;
  readonly stopped: Fit["stopped"];
}

export const fitIn = rememberLast((upload: Upload) =>
  reading<Fit | RoutesFit>(upload, async (bytes, file) =>
    (await isRoutesFit(bytes, { file })) ? readRoutesFit(bytes, { file }) : readFit(bytes, { file }),
  ),
);

export async function routesFitIn(upload: Upload): Promise<RoutesFit> {
  const saved = await fitIn(upload);
  if ("roads" in saved) return saved;
  throw new InputError("this is no fit of routes", { file: upload.name });
}

export async function foundFitIn(upload: Upload): Promise<FoundFit> {
  const saved = await fitIn(upload);
  if ("roads" in saved) throw new InputError("this fit of routes has no model", { file: upload.name });
  if (isFound(saved)) return saved;
  throw new InputError(`this fit is ${saved.status}, so it has no cost`, { file: upload.name });
}

const partsOf = rememberLast(async ({ file, solver }: Saved) =>
  reportParts(await fitIn(file), { solver: await solverOf(solver) }),
);

/** The report's view of each row, and what its numbers count. */
export async function numberedRows(saved: Saved): Promise<Pick<ReportParts, "rows"> & { numbering: "Line" | "Row" }> {
  const [{ observations }, { rows }] = [await fitIn(saved.file), await partsOf(saved)];
  return { rows, numbering: rows.every(({ number }, k) => number === observations[k]!.line) ? "Line" : "Row" };
}

export async function openFit(saved: Saved): Promise<Overview> {
  const opened = await fitIn(saved.file);
  const { answer, sections } = await partsOf(saved);
  const hasRoads = "roads" in opened;
  const found = !hasRoads && isFound(opened) ? opened : undefined;
  return {
    answer,
    sections,
    hasRoads,
    hasCost: hasRoads || found !== undefined,
    isLearned: hasRoads || (found?.learner ?? found?.curved) !== undefined,
    sureness: found?.curved ? "interval" : found?.curves || found?.entropy ? "chance" : "agreement",
    weights: Object.keys((hasRoads ? opened.weights : found && allWeights(found)) ?? {}),
    quality: hasRoads ? opened.quality : found?.quality,
    stopped: opened.stopped,
  };
}

/** A saved fit, and the name in whose size its costs are given. */
interface Scaled {
  readonly saved: Saved;
  readonly per: string | undefined;
}

export async function sectionsPer({ saved, per }: Scaled): Promise<ReportParts["sections"]> {
  if (per === undefined) return (await partsOf(saved)).sections;
  return (await reportParts(await fitIn(saved.file), { solver: await solverOf(saved.solver), per })).sections;
}

export async function reportPage(
  { saved, per, title }: Scaled & { title: string },
  { signal }: Context,
): Promise<Blob> {
  const { html } = await report(await fitIn(saved.file), { solver: await solverOf(saved.solver), per, title, signal });
  return new Blob([html], { type: "text/html" });
}

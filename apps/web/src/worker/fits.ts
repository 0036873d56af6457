import { type FitOptions, fit } from "@quantile-io/algorithms";
import { allWeights, type Fit, type FoundFit, InputError, type Quality } from "@quantile-io/core";
import { readAttributeTable, readCostLimits, readFit, writeFit } from "@quantile-io/io";
import { type ReportParts, report, reportParts } from "@quantile-io/report";
import { type Backend, solverOf } from "./backends.js";
import { type Files, modelIn, observationsIn, type Reading } from "./inputs.js";
import type { Context, Upload } from "./messages.js";
import { blaming, reading } from "./problems.js";
import { rememberLast } from "./remember.js";

/** Each is the `qio fit` flag of the same name. What is absent has the library's default. */
export interface Settings
  extends Pick<
    FitOptions,
    | "theta"
    | "tau"
    | "norm"
    | "scale"
    | "method"
    | "faces"
    | "nonnegative"
    | "unobserved"
    | "constants"
    | "loss"
    | "clusters"
    | "relax"
    | "timeLimit"
    | "seed"
  > {
  readonly solver?: Backend;
}

export interface FitRequest {
  readonly files: Files;
  readonly options: Reading;
  readonly settings: Settings;
}

/** A saved fit, and the backend to work on it with. */
export interface Saved {
  readonly file: Upload;
  readonly solver: Backend | undefined;
}

/** What the page shows of a fit. The rows stay here, and go a page at a time. */
export interface Overview extends Omit<ReportParts, "rows"> {
  readonly hasCost: boolean;
  /** The names that have a cost or a weight. */
  readonly weights: readonly string[];
  readonly quality: Quality | undefined;
  readonly stopped: Fit["stopped"];
}

/** Fits as `qio fit` does, and gives what its `--out` would save. */
export async function fitInputs({ files, options, settings }: FitRequest, context: Context): Promise<Blob> {
  const { encoding, decimal, attributes, features, clusterBy } = options;
  const { model } = await modelIn(files.model!, encoding);
  const { observations } = await observationsIn(files.model!, files.decisions!, options);
  const attributeTable =
    files.attributeTable &&
    (await reading(files.attributeTable, (bytes, file) =>
      readAttributeTable(bytes, model, { file, encoding, decimal }),
    ));
  const terms = { attributes, attributeTable, features, constants: settings.constants };
  const costLimits =
    files.costLimits &&
    (await reading(files.costLimits, (bytes, file) => readCostLimits(bytes, model, { file, encoding, terms })));
  const solver = await solverOf(settings.solver);
  const table = files.decisions!.length === 1 ? files.decisions![0] : undefined;
  const result = await blaming(
    ({ input }) => (input === "observations" ? table : input && files[input]),
    () => fit(model, observations, { ...settings, ...terms, ...context, costLimits, clusterBy, solver }),
  );
  return new Blob([...writeFit(result)], { type: "application/json" });
}

const fitIn = rememberLast((upload: Upload) => reading(upload, (bytes, file) => readFit(bytes, { file })));

export async function foundFitIn(upload: Upload): Promise<FoundFit> {
  const saved = await fitIn(upload);
  if ("cost" in saved) return saved;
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
  const found = "cost" in opened ? opened : undefined;
  return {
    answer,
    sections,
    hasCost: found !== undefined,
    weights: found ? Object.keys(allWeights(found)) : [],
    quality: found?.quality,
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

export async function reportPage({ saved, per }: Scaled, { signal }: Context): Promise<Blob> {
  const { html } = await report(await fitIn(saved.file), { solver: await solverOf(saved.solver), per, signal });
  return new Blob([html], { type: "text/html" });
}

import { type ByName, type Conditions, entry, type Model } from "@quantile-io/core";
import { checkArgument } from "@quantile-io/core/internal";
import { writeCsv } from "./write-csv.js";

/** What a row of the CSV shows of one of `predictEach`'s results. */
export interface PredictionRow {
  readonly status: string;
  readonly decision?: ByName;
  readonly cluster?: number;
  readonly clusters?: readonly { readonly share: number; readonly decision: ByName | null }[];
  readonly chance?: number;
  readonly chances?: ByName;
  readonly spread?: { readonly agreement: number; readonly lowest: ByName; readonly highest: ByName };
  readonly interval?: { readonly low: ByName; readonly high: ByName };
}

/** Predictions beside the conditions that they answer. */
export interface PredictedRows<Prediction extends PredictionRow = PredictionRow> {
  readonly model: Model;
  readonly conditions: readonly Conditions[];
  readonly predictions: readonly Prediction[];
  readonly withSpread: boolean;
  /** Adds the ends of each variable's interval. */
  readonly withIntervals?: boolean;
  /** Adds the chance that each variable is 1. */
  readonly withChances?: boolean;
  /** The fit's. A row with this label has one line, for its likeliest decision. Others have one for each cluster. */
  readonly clusterBy?: string;
  /** For each row, its conditions that lie far outside what the fit saw. They get a column where there are any. */
  readonly outside?: readonly (readonly { readonly name: string }[])[];
}

/** CSV in chunks, which reads back as a decisions table: each row's conditions, status and decision, then its spread. */
export function* writePredictions(rows: PredictedRows): Iterable<string> {
  checkArgument("writePredictions", "model", rows?.model, "a model");
  const { model, conditions, predictions, withSpread, withIntervals, withChances, clusterBy, outside = [] } = rows;
  const names = model.variables.map(({ name }) => name);
  const withRhs = new Set(
    conditions.flatMap(({ limits = {} }) => Object.keys(limits).filter((key) => "rhs" in limits[key]!)),
  );
  const given = conditions.map((row) => new Map(cellsOf(row, withRhs)));
  const headers = new Set<string>();
  for (const cells of given) for (const header of cells.keys()) headers.add(header);
  const taken = new Set([...names, ...headers]);
  // The caller's names come first, so a column of ours gives way to them.
  const own = (header: string): string => (taken.has(header) ? own(`_${header}`) : header);
  const lines = predictions.map((prediction, k) =>
    linesOf(prediction, clusterBy === undefined || entry(conditions[k]!.labels, clusterBy) === undefined),
  );
  const extras = (["cluster", "share", "chance"] as const).filter((key) =>
    lines.flat().some((line) => line[key] !== undefined),
  );
  const ranges = withSpread ? names.flatMap((name) => [own(`${name} lowest`), own(`${name} highest`)]) : [];
  const hasOutside = outside.some(({ length }) => length > 0);
  yield writeCsv([
    [
      ...headers,
      own("status"),
      ...extras.map(own),
      ...names,
      ...(withChances ? names.map((name) => own(`${name} chance`)) : []),
      ...(withIntervals ? names.flatMap((name) => [own(`${name} low`), own(`${name} high`)]) : []),
      ...(withSpread ? [own("agreement"), ...ranges] : []),
      ...(hasOutside ? [own("outside")] : []),
    ],
  ]);

  for (const [k, ofRow] of lines.entries()) {
    yield writeCsv(
      ofRow.map(({ status, decision, spread, interval, cluster, share, chance, chances }) => {
        // People count clusters from 1.
        const figures = { cluster: cluster === undefined ? undefined : cluster + 1, share, chance };
        const ends = (name: string) => [entry(spread?.lowest, name), entry(spread?.highest, name)];
        return [
          ...[...headers].map((header) => given[k]!.get(header)),
          status,
          ...extras.map((key) => figures[key]),
          ...names.map((name) => entry(decision, name)),
          ...(withChances ? names.map((name) => entry(chances, name)) : []),
          ...(withIntervals ? names.flatMap((name) => [entry(interval?.low, name), entry(interval?.high, name)]) : []),
          ...(withSpread ? [spread?.agreement, ...names.flatMap(ends)] : []),
          ...(hasOutside ? [outside[k]?.map(({ name }) => name).join(" ")] : []),
        ];
      }),
    );
  }
}

function linesOf(prediction: PredictionRow, byCluster: boolean): (PredictionRow & { readonly share?: number })[] {
  const { status, clusters, spread, interval } = prediction;
  if (status !== "optimal") return [{ status }];
  if (!clusters || !byCluster) return [prediction];
  return clusters.map(({ share, decision }, cluster) =>
    decision ? { status, cluster, share, decision, spread, interval } : { status: "unbounded", cluster, share },
  );
}

/** A table cannot have both `oven.rhs` and `oven.upper`, so a lifted limit goes under the first for those in `withRhs`. */
function* cellsOf(
  { labels = {}, limits = {}, attributes = {}, features = {} }: Conditions,
  withRhs: ReadonlySet<string>,
): Generator<[string, string | number]> {
  yield* Object.entries(labels);
  for (const [key, { coefficients = {}, ...sides }] of Object.entries(limits)) {
    for (const [side, value] of Object.entries(sides)) {
      yield [
        `${key}.${value === null && withRhs.has(key) ? "rhs" : side}`,
        value ?? (side === "lower" ? "-Infinity" : "Infinity"),
      ];
    }
    for (const [name, value] of Object.entries(coefficients)) yield [`${key}.coef.${name}`, value];
  }
  for (const [attribute, amounts] of Object.entries(attributes)) {
    for (const [name, amount] of Object.entries(amounts)) yield [`${name}.${attribute}`, amount];
  }
  yield* Object.entries(features);
}

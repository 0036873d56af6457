import type { ByName, FoundFit } from "@quantile-io/core";
import { evenSample, extremesOf, median, vectorOf } from "@quantile-io/core/internal";

/** A standard deviation that outliers and a common shift do not move. NaN entries are ignored. */
export function scatterOf(values: ArrayLike<number>): number {
  const centre = median(values);
  const gaps = new Array<number>(values.length);
  for (let k = 0; k < gaps.length; k++) gaps[k] = Math.abs(values[k]! - centre);
  return 1.4826 * median(gaps);
}

const MOST_ROWS = 1000;

/**
 * Each observed variable's noise, where one decision serves all rows: the scatter of the rows around their own median,
 * so that a fit that is far from them does not pass its error off as noise.
 */
export function noiseAtVertex({ model, observations, dimension }: FoundFit): ByName | undefined {
  if (dimension > 0 || observations.some(({ limits }) => limits !== undefined)) return undefined;
  const rows = evenSample(observations, MOST_ROWS);
  const vectors = rows.map(({ values }) => vectorOf(model, values));
  const column = new Float64Array(rows.length);
  return Object.fromEntries(
    model.variables.flatMap(({ name }, j) => {
      for (let k = 0; k < column.length; k++) column[k] = vectors[k]![j]!;
      const scatter = scatterOf(column);
      return Number.isNaN(scatter) ? [] : [[name, Number(scatter.toPrecision(4))]];
    }),
  );
}

type Named = readonly [name: string, noise: number];

/** The least and the most noisy of the variables that one tau measures alike. */
export function noiseExtremes({
  scale,
  noise,
  observations,
}: FoundFit): { quietest: Named; noisiest: Named; ratio: number } | undefined {
  const names = Object.keys(noise ?? {}).filter((name) => noise![name]! > 0);
  // A few rows' scatter is itself uncertain by a large factor.
  if (scale !== "none" || observations.length < 8 || names.length === 0) return undefined;
  const sizes = names.map((name) => noise![name]!);
  const [least, most] = extremesOf(sizes);
  const quietest: Named = [names[sizes.indexOf(least)]!, least];
  const noisiest: Named = [names[sizes.lastIndexOf(most)]!, most];
  return { quietest, noisiest, ratio: noisiest[1] / quietest[1] };
}

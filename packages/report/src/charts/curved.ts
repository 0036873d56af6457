import { type CurvedCost, entry, type FoundFit, type Observation } from "@quantile-io/core";
import { costWord, extremesOf, signOf } from "@quantile-io/core/internal";
import { curvedNames } from "@quantile-io/view/internal";
import type { Chart } from "../svg/painter.js";
import { MOST_NAMED } from "./dots.js";
import { type Series, seriesOf } from "./series.js";

/** Each variable's marginal cost, over the amounts of it that were recorded. */
export function marginalChart({ model, observations }: FoundFit, curved: CurvedCost): Chart {
  const aside = new Set(curved.outliers);
  const rows = observations.filter((_, k) => !aside.has(k));
  const slope = signOf(model);
  const series = curvedNames(model, curved).flatMap((name): Series | [] => {
    const amounts = rows.flatMap((row) => amountIn(row, name) ?? []);
    if (amounts.length === 0 || curved.resting?.includes(name)) return [];
    return {
      name,
      points: extremesOf(amounts).map((x) => [x, curved.cost[name]! + slope * curved.curvature[name]! * x]),
    };
  });
  const word = costWord(model);
  const shown = series.length > MOST_NAMED ? `, for ${MOST_NAMED} of the variables` : "";
  return seriesOf({
    title: `The ${word} of one more unit, over the amounts that were recorded${shown}`,
    x: { label: "Amount" },
    y: { label: `Marginal ${word}` },
    series: series.slice(0, MOST_NAMED),
  });
}

/** Recorded amounts against the predictions for their rows. A perfect fit lies on the diagonal. */
export function recordedChart({ observations }: FoundFit, { examples, outliers }: CurvedCost): Chart {
  const aside = new Set(outliers);
  const pointsOf = (isAside: boolean): [number, number][] =>
    examples
      .filter(({ row }) => aside.has(row) === isAside)
      .flatMap(({ row, decision }) =>
        Object.entries(decision).map(([name, value]): [number, number] => [
          value,
          amountIn(observations[row]!, name) ?? Number.NaN,
        ]),
      );
  const [kept, apart] = [pointsOf(false), pointsOf(true)];
  const ends = extremesOf([0, ...[...kept, ...apart].map(([predicted]) => predicted)]);
  const series: Series[] = [
    { name: "Rows that fit", points: kept, style: "points" },
    { name: "Rows set aside", points: apart, style: "points" },
    { name: "Equal", points: ends.map((end) => [end, end]), dashed: true },
  ];
  return seriesOf({
    title: "Recorded amounts, against the predictions for a sample of the rows",
    x: { label: "Predicted" },
    y: { label: "Recorded" },
    series: series.filter(({ points }) => points.length > 0),
  });
}

const amountIn = ({ values }: Observation, name: string): number | undefined => entry(values, name) ?? undefined;

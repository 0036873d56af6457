import type { FoundFit } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import { seenCurves } from "@quantile-io/view/internal";
import type { Chart } from "../svg/painter.js";
import { seriesOf } from "./series.js";

/** What an attribute's amount adds to each option's cost, beyond what its lowest amount does. */
export function curveChart(fit: FoundFit, attribute: string): Chart {
  return seriesOf({
    title: `What ${attribute} adds to the ${costWord(fit.model)}`,
    x: { label: attribute },
    y: { label: "Log of the odds, from the lowest amount" },
    series: seenCurves(fit, attribute).map(({ option = "all options", points }) => ({
      name: option,
      points,
      style: "line-points",
    })),
  });
}

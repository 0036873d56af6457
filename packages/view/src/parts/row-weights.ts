import type { FoundFit } from "@quantile-io/core";
import { countOf, formatNumber } from "../words/numbers.js";
import { quoted } from "../words/sentences.js";
import type { Part } from "./part.js";

export function rowWeightsPart({ observations, weightColumn }: FoundFit): Part | undefined {
  if (observations[0]?.weight === undefined) return undefined;
  const total = observations.reduce((sum, { weight }) => sum + weight!, 0);
  const source = weightColumn === undefined ? "their weights" : quoted(weightColumn);
  return {
    id: "row-weights",
    heading: "The rows' weights",
    sentences: [
      `By ${source}, the ${countOf(observations.length, "row")} stand for ${formatNumber(total)} decisions. The fit, its tolerance and its verdict count decisions, and not rows.`,
    ],
  };
}

import type { ByName, FoundFit, LearnerRecord } from "@quantile-io/core";
import { countOf, formatNumber, formatShare } from "../terminal/numbers.js";
import { STOP_WORDS } from "./search.js";

/** What the learner explained, at what noise, and by which loss. */
export function learningInWords(fit: FoundFit, learner: LearnerRecord): string[] {
  const { observations, noise = {}, stopped } = fit;
  const explained = observations.filter((row) => row.explained).length;
  const rows = `${formatNumber(explained)} of ${countOf(observations.length, "row")}`;
  const size = noiseInWords(noise, learner);
  const whose = (fit.clusters?.length ?? 0) > 1 ? "their cluster's" : "their";
  return [
    size
      ? `${rows} lie within the noise of ${whose} best decision. The noise is ${size}${fit.quality?.verdict === "poor" ? ", but includes the fit's own misses" : ""}.`
      : `${rows} match ${whose} best decision exactly.`,
    learner.reason ?? `The loss is ${learner.loss}, as given.`,
    ...(stopped ? [`Learning ended early: ${STOP_WORDS[stopped]}.`] : []),
  ];
}

/** `undefined` where there is none. */
function noiseInWords(noise: ByName, { proportionalNoise }: LearnerRecord): string | undefined {
  const sizes = Object.entries(noise)
    .filter(([, size]) => size > 0)
    .sort((a, b) => a[1] - b[1]);
  if (sizes.length === 0) return undefined;
  const shares = Object.values(proportionalNoise)
    .filter((share) => share > 0)
    .sort((a, b) => a - b);
  if (2 * shares.length > sizes.length)
    return `about ${formatShare(Number(shares[shares.length >> 1]!.toPrecision(1)))} of each value`;
  const [[quietest, least], [noisiest, most]] = [sizes[0]!, sizes.at(-1)!];
  if (most < 2 * least) return `about ${formatNumber(sizes[sizes.length >> 1]![1], 2)}`;
  return `between ${formatNumber(least, 2)} (${quietest}) and ${formatNumber(most, 2)} (${noisiest})`;
}

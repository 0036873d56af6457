import type { FoundFit } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { formatNumber } from "../words/numbers.js";
import { quoted } from "../words/sentences.js";

/** The learner's noise in brief. `phrase` follows "the noise is". */
export interface Noise {
  readonly phrase: string;
  readonly value: string;
  readonly remark: string;
}

/** Sizes within this factor of each other are given as one. */
const ALIKE = 2;

/** `undefined` where the rows are exact, or the noise was not estimated. */
export function noiseOf({ noise = {}, learner }: FoundFit): Noise | undefined {
  const sizes = Object.entries(noise)
    .filter(([, size]) => size > 0)
    .sort((a, b) => a[1] - b[1]);
  if (sizes.length === 0) return undefined;
  const shares = Object.values(learner?.proportionalNoise ?? {})
    .filter((share) => share > 0)
    .sort((a, b) => a - b);
  if (2 * shares.length > sizes.length) {
    const value = percent(Number(shares[shares.length >> 1]!.toPrecision(1)), { decimals: 1 });
    return { phrase: `${/^\d/.test(value) ? "about " : ""}${value} of each value`, value, remark: "of each value" };
  }
  const [[quietest, least], [noisiest, most]] = [sizes[0]!, sizes.at(-1)!];
  if (most < ALIKE * least) {
    const value = formatNumber(sizes[sizes.length >> 1]![1], 2);
    return { phrase: `about ${value}`, value, remark: "in each variable" };
  }
  const [low, high] = [formatNumber(least, 2), formatNumber(most, 2)];
  return {
    phrase: `between ${low} for ${quoted(quietest)} and ${high} for ${quoted(noisiest)}`,
    value: `≤ ${high}`,
    remark: "each variable has its own",
  };
}

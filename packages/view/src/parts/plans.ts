// Plans of many 0s and 1s: which variables are likely, and how well the chances held on rows that the fit did not see.
import type { ChanceBand, EntropyRecord, FoundFit } from "@quantile-io/core";
import { percent, weightWord } from "@quantile-io/core/internal";
import { countOf, formatNumber } from "../words/numbers.js";
import { quoted, type Sentence, sentencesOf } from "../words/sentences.js";
import type { Part } from "./part.js";

const MOST_LINES = 15;
/** A band of chances is off where it misses by this much, and by three standard errors. */
const FAR_OFF = 0.1;

export function planParts(fit: FoundFit): Part[] {
  const { entropy } = fit;
  return entropy
    ? [likeliestPart(fit, entropy), ...(entropy.calibration.length > 0 ? [calibrationPart(entropy)] : [])]
    : [];
}

function likeliestPart(fit: FoundFit, { chances, calibration }: EntropyRecord): Part {
  const ranked = Object.entries(chances).sort((a, b) => b[1] - a[1]);
  const ones = ranked.reduce((sum, [, chance]) => sum + chance, 0);
  const [name, chance] = ranked[0]!;
  const words = `${weightWord(fit)}s`;
  // Hundreds of costs that the ridge holds say less than the chances that they lead to.
  const hasWeights = fit.standardErrors !== undefined;
  return {
    id: "plans",
    heading: "The likeliest parts of a plan",
    lead: [
      `A plan takes about ${formatNumber(Math.round(ones))} of the ${countOf(ranked.length, "variable")}, so the fit gives each variable its chance, and predicts the plan with the most expected overlap.`,
    ],
    sentences: [`On average over the rows, ${quoted(name)} is the likeliest, at ${percent(chance)}.`],
    table: {
      header: ["variable", "chance"],
      rows: ranked.slice(0, MOST_LINES).map(([name, chance]) => [name, percent(chance)]),
    },
    facts: [
      ["Method", `The ${words} were chosen so that the chances match the recorded plans (the Fenchel-Young loss)`],
      [
        "Ridge",
        `${formatNumber(fit.learner?.ridge ?? 0, 2)}${calibration.length > 0 ? ", chosen on held-out rows" : ""}`,
      ],
    ],
    replaces: ["account", "decision", "limits", "rows", "stability", ...(hasWeights ? [] : ["cost" as const])],
  };
}

function calibrationPart({ calibration }: EntropyRecord): Part {
  const gap = ({ chance, share }: ChanceBand): number => Math.abs(chance - share);
  const isOff = (band: ChanceBand): boolean =>
    gap(band) > Math.max(FAR_OFF, 3 * Math.sqrt((band.chance * (1 - band.chance)) / band.count));
  const [worst] = calibration.filter(isOff).sort((a, b) => gap(b) - gap(a));
  const inWords = ({ chance, share }: ChanceBand): Sentence =>
    `On rows that the fit did not see, variables with a chance near ${percent(chance)} were taken ${percent(share)} of the time`;
  const highest = calibration.at(-1);
  return {
    id: "calibration",
    heading: "How well the chances hold",
    sentences: sentencesOf(
      worst ? `${inWords(worst)}, so read the chances as rough.` : highest && `${inWords(highest)}.`,
    ),
    table: {
      header: ["chance", "cases", "expected", "taken"],
      rows: calibration
        .toReversed()
        .map(({ from, to, count, chance, share }) => [
          `${percent(from)} to ${percent(to)}`,
          formatNumber(Math.round(count)),
          percent(chance),
          percent(share),
        ]),
    },
  };
}

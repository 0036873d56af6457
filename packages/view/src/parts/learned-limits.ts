import type { FoundFit, LearnedLimit } from "@quantile-io/core";
import { formatNumber } from "../words/numbers.js";
import { quoted, quotedList, sentencesOf } from "../words/sentences.js";
import { rangeInWords } from "./curved.js";
import type { Cell, Part } from "./part.js";

const MOST_NAMES = 3;
const DIGITS = 3;

export function learnedLimitsPart({ learnedLimits }: Pick<FoundFit, "learnedLimits">): Part | undefined {
  const limits = Object.entries(learnedLimits ?? {});
  if (limits.length === 0) return undefined;
  const found = limits.flatMap(([name, { value }]) =>
    value === null ? [] : `${quoted(name)} is about ${formatNumber(value, DIGITS)}`,
  );
  const idle = limits.filter(([, { value }]) => value === null).map(([name]) => name);
  return {
    id: "learned-limits",
    heading: "The limits that were learned",
    lead: sentencesOf(found.length > 0 && found.length <= MOST_NAMES && `The limit ${found.join(", and ")}.`),
    table: {
      header: ["learned limit", "value", "95% range"],
      rows: limits.map(([name, limit]) => [name, limit.value, rangeOf(limit)]),
    },
    sentences: sentencesOf(
      idle.length > 0 &&
        `${quotedList(idle, MOST_NAMES)} never ${idle.length === 1 ? "holds" : "hold"} a decision back, so only one end is known. Predictions use what the model states, or that end if it is wider.`,
    ),
  };
}

function rangeOf({ lowest, highest }: LearnedLimit): Cell {
  if (lowest === null) return highest === null ? null : `at most ${formatNumber(highest)}`;
  return highest === null ? `at least ${formatNumber(lowest)}` : rangeInWords({ lower: lowest, upper: highest });
}

import type { FoundFit } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { countOf } from "../words/numbers.js";
import { quoted, type Sentence, sentencesOf } from "../words/sentences.js";
import { hasOneDecision, type Row, type Rows, widestGap } from "./rows.js";

export interface Outliers {
  /** What makes a row an outlier, such as "beyond the noise". */
  readonly rule: string;
  readonly sentences: readonly Sentence[];
  /** The rows that do not fit, the farthest first. */
  readonly farthest: readonly Row[];
  /** What a row's `multiple` counts; absent where the rows are exact. */
  readonly unit: "noise" | "tolerance" | undefined;
  /** Whether all are equally far, as missed choices are, which leaves nothing to rank. */
  readonly tied: boolean;
}

/** With fewer variables or rows than these, it is chance that one variable has most of the widest gaps. */
const LEAST = { variables: 5, rows: 20 };

export function outliersOf(fit: FoundFit, rows: Rows): Outliers {
  const { all, count, exact, judged } = rows;
  const unit = exact ? undefined : fit.learner ? "noise" : "tolerance";
  const rule = unit ? `beyond ${!fit.learner && fit.autoTau ? "twice " : ""}the ${unit}` : "not matching";
  const farthest = all
    .filter(({ kind }) => kind !== "fits")
    .sort((a, b) => b.outlyingness - a.outlyingness || a.number - b.number);
  const unmeasured = all.filter(({ kind, observation }) => kind === "unreachable" && observation.unmeasured).length;
  const impossible = count.unreachable - unmeasured;
  const none = rows.widened
    ? "No row stands out, but only because the fit misses most rows widely."
    : `No outliers: ${exact ? "every row that was measured matches" : `no row lies ${rule}`}.`;
  const sentences = sentencesOf(
    judged && (count.outlier === 0 ? none : `${countOf(count.outlier, "outlier")}${exact ? "" : `, ${rule}`}.`),
    impossible > 0 && `For ${countOf(impossible, "row")}, the row's own limits rule out the fit.`,
    unmeasured > 0 && `For ${countOf(unmeasured, "row")}, the time ran out before the distance was measured.`,
    hasOneDecision(fit, rows) && !exact && dominantVariable(fit, farthest),
  );
  const measured = farthest.filter(({ kind }) => kind !== "unreachable");
  const tied = exact && measured.length > 1 && measured[0]!.outlyingness === measured.at(-1)!.outlyingness;
  return { rule, sentences, farthest, unit, tied };
}

/** Warns where one variable's units decide which rows fit. */
function dominantVariable(fit: FoundFit, beyond: readonly Row[]): Sentence | undefined {
  if (fit.scale === "spread" || fit.model.variables.length < LEAST.variables || beyond.length < LEAST.rows) {
    return undefined;
  }
  const counts = new Map<string | undefined, number>();
  for (const row of beyond) {
    const name = widestGap(fit, row)?.name;
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const [name, count] = [...counts].reduce((most, next) => (next[1] > most[1] ? next : most));
  if (name === undefined || 2 * count <= beyond.length) return undefined;
  return `${quoted(name)} is the widest gap in ${percent(count / beyond.length)} of the rows beyond the tolerance; \`scale: spread\` weighs the variables alike.`;
}

import { type Fit, type FoundFit, isFound, type NoFit } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import type { Account } from "./found/account.js";
import { learnedAccount, unlearnedAccount } from "./found/learned.js";
import { type Outliers, outliersOf } from "./found/outliers.js";
import { isUnlearned, type Rows, rowsOf } from "./found/rows.js";
import { searchedAccount, searchFacts } from "./found/searched.js";
import { cutShortOf } from "./found/trust.js";
import { type Failure, failureOf } from "./no-fit.js";
import type { Fact, Part, Topic } from "./parts/part.js";
import { partsOf } from "./parts/parts.js";
import { countOf } from "./words/numbers.js";
import { quoted, quotedList, type Sentence } from "./words/sentences.js";

export interface NoFitView extends Failure {
  readonly kind: "none";
  readonly fit: NoFit;
  readonly facts: readonly Fact[];
}

export interface FoundView {
  /** Found by the search for a face; by the learner, with one decision maker or several; or only guessed. */
  readonly kind: "searched" | "learned" | "clusters" | "guessed";
  readonly fit: FoundFit;
  /** Comes before all else. It is empty where the run finished. */
  readonly cutShort: readonly Sentence[];
  readonly account: Account;
  readonly rows: Rows;
  readonly outliers: Outliers;
  readonly parts: readonly Part[];
  readonly shows: Readonly<Record<Topic, boolean>>;
  readonly facts: readonly Fact[];
}

/** What a fit means. A terminal, a report and an app only lay it out. */
export type FitView = NoFitView | FoundView;

const MOST_COST_LIMITS = 6;

export function viewOf(fit: FoundFit): FoundView;
export function viewOf(fit: NoFit): NoFitView;
export function viewOf(fit: Fit): FitView;
export function viewOf(fit: Fit): FitView {
  if (!isFound(fit)) return { kind: "none", fit, ...failureOf(fit), facts: factsOf(fit, searchFacts(fit)) };
  const kind = kindOf(fit);
  const rows = rowsOf(fit);
  const outliers = outliersOf(fit, rows);
  const account = accountOf(fit, rows, outliers);
  const parts = partsOf(fit);
  const shows = topicsOf(fit, kind);
  for (const topic of parts.flatMap(({ replaces = [] }) => replaces)) shows[topic] = false;
  const facts = factsOf(fit, [...account.facts, ...parts.flatMap(({ facts = [] }) => facts)]);
  return { kind, fit, cutShort: cutShortOf(fit), account, rows, outliers, parts, shows, facts };
}

function kindOf(fit: FoundFit): FoundView["kind"] {
  if ((fit.clusters?.length ?? 0) > 1) return "clusters";
  return fit.learner ? "learned" : isUnlearned(fit) ? "guessed" : "searched";
}

function accountOf(fit: FoundFit, rows: Rows, outliers: Outliers): Account {
  if (fit.learner) return learnedAccount(fit, fit.learner, rows, outliers);
  return isUnlearned(fit) ? unlearnedAccount(fit) : searchedAccount(fit, rows, outliers);
}

function topicsOf(
  { terms, integer, quality, tight, observations }: FoundFit,
  kind: FoundView["kind"],
): Record<Topic, boolean> {
  const oneCost = kind !== "clusters";
  // A cost that varies by row is fitted without the rows' faces.
  const hasFaces = !terms || tight.length > 0 || observations.some((row) => row.tight);
  return {
    account: true,
    cost: true,
    // A cost that varies has no one best decision.
    decision: oneCost && !terms,
    // Which option is at 0 or 1 says nothing that the choices themselves do not.
    limits: oneCost && hasFaces && !integer && !(terms && quality?.hits),
    rows: true,
    // Stability is measured in one tau for all variables, by which the learner does not go.
    stability: kind === "searched",
  };
}

function factsOf({ model, observations, costLimits = [] }: Fit, method: readonly Fact[]): Fact[] {
  const size = `${countOf(model.variables.length, "variable")} and ${countOf(model.constraints.length, "constraint")}`;
  const varies = observations.some(({ limits }) => limits);
  const limits = quotedList(
    costLimits.map(({ name }) => name),
    MOST_COST_LIMITS,
  );
  const facts: Fact[] = [
    ["Name", model.name ? quoted(model.name) : ""],
    ["Model", `${size}, to ${model.sense === "maximize" ? "maximise a gain" : "minimise a cost"}`],
    ["Data", `${countOf(observations.length, "row")}${varies ? ", with their own limits" : ""}`],
    ...method,
    [`Limits on the ${costWord(model)}s`, limits],
  ];
  return facts.filter(([, text]) => text !== "");
}

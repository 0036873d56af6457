import type { Fit } from "@quantile-io/core";
import type { FoundView, NoFitView, Sentence } from "@quantile-io/view/internal";
import { type Content, type Markup, markup } from "../markup.js";
import { counted, numeral } from "../numbers.js";
import { byAmount, type VariableFacts } from "../variables.js";
import { listOf, named, paragraph, sentence, tiles } from "./section.js";
import { verdictBox } from "./verdict.js";

/** The top of the page: all that a reader in a hurry needs. */
export function answer(view: FoundView, lead: readonly Sentence[], variables: readonly VariableFacts[]): Markup {
  const { fit, cutShort, account, shows } = view;
  return markup`${[
    paragraph(cutShort, "warning"),
    verdictBox(fit),
    paragraph(lead, "lead"),
    shows.account && [paragraph(account.sentences), bestDecision(view, variables)],
    shows.account && account.figures.length > 0 && tiles(account.figures),
    warnings(fit),
  ]}`;
}

const MOST_AMOUNTS = 4;

function bestDecision({ fit, kind, rows, shows }: FoundView, variables: readonly VariableFacts[]): Content {
  if (kind !== "searched" || !shows.decision || rows.ownLimits || fit.dimension > 0 || !fit.decision) return false;
  const amounts = (of: readonly VariableFacts[]): Content =>
    listOf(
      of.map(({ name, decision }) => markup`${named(name)} = ${numeral(decision!)}`),
      MOST_AMOUNTS,
    );
  if (variables.length <= MOST_AMOUNTS) return markup`<p>That decision is ${amounts(variables)}.</p>`;
  const used = byAmount(variables).filter(({ decision }) => decision !== 0);
  if (used.length === 0) return markup`<p>That decision is 0 of everything.</p>`;
  const largest = used.sort((a, b) => Math.abs(b.decision!) - Math.abs(a.decision!)).slice(0, MOST_AMOUNTS - 1);
  return markup`<p>That decision uses ${numeral(used.length)} of the ${counted(variables.length, "variable")}, led by ${amounts(largest)}.</p>`;
}

export function noAnswer({ fit, headline, reason, remedies }: NoFitView): Markup {
  const items = remedies.map((remedy) => markup`<li>${sentence(remedy)}</li>`);
  return markup`<p class="lead"><strong>${headline}</strong> ${sentence(reason)}</p>${items.length > 0 && markup`<p>What to try:</p><ul>${items}</ul>`}${warnings(fit)}`;
}

export function warnings(fit: Pick<Fit, "warnings">): Content {
  return fit.warnings.map((warning) => markup`<p class="warning"><strong>Note.</strong> ${sentence(warning)}</p>`);
}

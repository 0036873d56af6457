import type { Comparison, FoundFit, Quality } from "@quantile-io/core";
import { meaningOfVerdict } from "@quantile-io/view/internal";
import { type Content, markup } from "../markup.js";
import { counted, percent } from "../numbers.js";
import { colours } from "../svg/palette.js";
import { sentence } from "./section.js";

/** The verdict, its reasons, and the figures behind it. */
export function verdictBox(quality: Quality, fit: Pick<FoundFit, "clusters">): Content {
  const { verdict, reasons, errors, hits, rows, unseen } = quality;
  const meaning = meaningOfVerdict(quality, fit);
  const compared = hits ?? errors;
  const measure = hits
    ? "Choices predicted exactly. Longer is better."
    : "A typical row's error, as a share of the variables' ranges. Shorter is better.";
  return markup`<div class="verdict ${verdict}"><p class="lead"><strong>Verdict: ${verdict}.</strong> ${meaning}</p>${reasons.map((reason) => markup`<p>${sentence(reason)}</p>`)}${compared && markup`${bars(compared, hits ? 1 : 0)}<small>${measure} Measured on ${counted(rows ?? 0, "row")}${unseen && ", each left out of the fit that predicted it"}.</small>`}</div>`;
}

/** The page's policy forbids inline styles, so a bar's length is an attribute of a drawing. */
function bars({ fit, arbitrary, guess }: Comparison, least: number): Content {
  const longest = Math.max(fit, arbitrary, guess, least) || 1;
  const bar = (name: string, value: number, colour: string): Content =>
    markup`<dt>${name}</dt><dd><svg width="100%" height="12" aria-hidden="true"><rect width="${((100 * value) / longest).toFixed(1)}%" height="12" fill="${colour}"/></svg></dd><dd class="number">${percent(value)}</dd>`;
  return markup`<dl class="baselines">${[
    bar("This fit", fit, colours.blue),
    bar("Copying similar rows", guess, colours.rule),
    bar("An arbitrary objective", arbitrary, colours.rule),
  ]}</dl>`;
}

import { type ComparisonView, comparisonOf, type Judged, verdictOf } from "@quantile-io/view/internal";
import { type Content, markup } from "../markup.js";
import { colours } from "../svg/palette.js";
import { paragraph, sentence } from "./section.js";

/** The verdict, its reasons, and the figures behind it. */
export function verdictBox(fit: Judged): Content {
  if (!fit.quality) return false;
  const { verdict, meaning, reasons } = verdictOf(fit.quality, fit);
  const comparison = comparisonOf(fit.quality);
  return markup`<div class="verdict ${verdict}"><p class="lead"><strong>Verdict: ${verdict}.</strong> ${meaning}</p>${reasons.map((reason) => paragraph([reason]))}${comparison && baselines(comparison)}</div>`;
}

/** The page's policy forbids inline styles, so a bar's length is an attribute of a drawing. */
function baselines({ bars, full, caption }: ComparisonView): Content {
  const drawn = bars.map(
    ({ name, value, text }, at) =>
      markup`<dt>${sentence(name)}</dt><dd><svg width="100%" height="12" aria-hidden="true"><rect width="${((100 * value) / full).toFixed(1)}%" height="12" fill="${at === 0 ? colours.blue : colours.rule}"/></svg></dd><dd class="number">${text}</dd>`,
  );
  return markup`<dl class="baselines">${drawn}</dl><small>${caption}</small>`;
}

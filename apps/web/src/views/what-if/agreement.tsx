import type { Spread } from "@quantile-io/algorithms";
import type { Verdict } from "@quantile-io/core";
import { percent } from "@quantile-io/report";
import type { JSX } from "preact";
import { Share } from "../../parts/share.js";
import { SAMPLES } from "./wording.js";

const VERDICTS: Record<Verdict, string> = { good: "Good fit", weak: "Weak fit", poor: "Poor fit" };

/** `spread` is absent while it is worked out. */
export function Agreement({
  spread,
  verdict,
}: {
  spread: Spread | undefined;
  verdict: Verdict | undefined;
}): JSX.Element {
  return (
    <div class="agreement">
      <div>
        <h3>How sure is it?</h3>
        {verdict && <span class={`badge ${verdict}`}>{VERDICTS[verdict]}</span>}
      </div>
      <Share share={spread?.agreement ?? 0} />
      <p role="status" aria-busy={!spread}>
        {spread ? (
          <>
            Of {SAMPLES} other objectives that also fit the data, <strong>{percent(spread.agreement)}</strong> give this
            decision.
            {spread.unbounded > 0 && ` For ${percent(spread.unbounded)} there is no best decision.`}
          </>
        ) : (
          `Trying ${SAMPLES} other objectives that also fit the data…`
        )}
        {verdict && verdict !== "good" && ` The fit itself is ${verdict}, so its predictions are in doubt.`}
      </p>
    </div>
  );
}

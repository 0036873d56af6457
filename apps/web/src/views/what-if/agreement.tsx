import type { Spread } from "@quantile-io/algorithms";
import type { Verdict } from "@quantile-io/core";
import { percent } from "@quantile-io/report";
import type { ComponentChildren, JSX } from "preact";
import { Share } from "../../parts/share.js";
import { SAMPLES } from "./wording.js";

const VERDICTS: Record<Verdict, string> = { good: "Good fit", weak: "Weak fit", poor: "Poor fit" };

interface Props {
  readonly verdict: Verdict | undefined;
  /** The length of a bar above the words. */
  readonly share?: number;
  readonly isBusy?: boolean;
  readonly children: ComponentChildren;
}

/** How far a prediction can be relied on: what its children say of it, and the fit's own verdict. */
export function Sureness({ verdict, share, isBusy, children }: Props): JSX.Element {
  return (
    <div class="agreement">
      <div>
        <h3>How sure is it?</h3>
        {verdict && <span class={`badge ${verdict}`}>{VERDICTS[verdict]}</span>}
      </div>
      {share !== undefined && <Share share={share} />}
      <p role="status" aria-busy={isBusy}>
        {children}
        {verdict && verdict !== "good" && ` The fit itself is ${verdict}, so its predictions are in doubt.`}
      </p>
    </div>
  );
}

/** `spread` is absent while it is worked out. */
export function Agreement({
  spread,
  verdict,
}: {
  spread: Spread | undefined;
  verdict: Verdict | undefined;
}): JSX.Element {
  return (
    <Sureness verdict={verdict} share={spread?.agreement ?? 0} isBusy={!spread}>
      {spread ? (
        <>
          Of {SAMPLES} other objectives that also fit the data, <strong>{percent(spread.agreement)}</strong> give this
          decision.
          {spread.unbounded > 0 && ` For ${percent(spread.unbounded)} there is no best decision.`}
        </>
      ) : (
        `Trying ${SAMPLES} other objectives that also fit the data…`
      )}
    </Sureness>
  );
}

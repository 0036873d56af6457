import type { Spread } from "@quantile-io/algorithms";
import type { ByName, Verdict } from "@quantile-io/core";
import { numeral, percent } from "@quantile-io/report";
import type { JSX } from "preact";
import { listed } from "../../words.js";
import { type Optimum, SAMPLES } from "./outcome.js";

const MOST_CHANCES = 5;
const VERDICTS: Record<Verdict, string> = { good: "Good fit", weak: "Weak fit", poor: "Poor fit" };

function Share({ share }: { readonly share: number }): JSX.Element {
  return (
    <span class="track" aria-hidden="true">
      <span style={{ width: `${100 * share}%` }} />
    </span>
  );
}

/** A choice is the names of what is chosen, and anything else its amounts. */
function inBrief(decision: ByName | null): string {
  if (decision === null) return "no best decision";
  const used = Object.entries(decision).filter(([, value]) => value !== 0);
  const isChoice = used.every(([, value]) => value === 1);
  return (
    listed(
      used.map(([name, value]) => (isChoice ? name : `${numeral(value, 3)} ${name}`)),
      4,
    ) || "nothing"
  );
}

/** Where people choose by chance or belong to several clusters, what else they may decide. */
export function Chances({ decision, chance, alternatives, clusters, cluster }: Optimum): JSX.Element {
  const list = (heading: string, lines: readonly (readonly [string, number])[]): JSX.Element => (
    <section class="chances" aria-label={heading}>
      <h3>{heading}</h3>
      {lines.map(([text, share], at) => (
        <p key={at}>
          <bdi>{text}</bdi>
          <Share share={share} />
          <span class="number">{percent(share)}</span>
        </p>
      ))}
    </section>
  );
  const likeliest = alternatives && [{ decision, chance: chance! }, ...alternatives].slice(0, MOST_CHANCES);
  return (
    <>
      {cluster !== undefined && <small>This person belongs to cluster {cluster + 1}.</small>}
      {likeliest &&
        list(
          "The chance of each decision",
          likeliest.map((one) => [inBrief(one.decision), one.chance]),
        )}
      {clusters &&
        list(
          "Each cluster's decision and share",
          clusters.map((one, at) => [`${at + 1}: ${inBrief(one.decision)}`, one.share]),
        )}
    </>
  );
}

/** `spread` is absent while it is worked out. */
export function Sureness({
  spread,
  verdict,
}: {
  spread: Spread | undefined;
  verdict: Verdict | undefined;
}): JSX.Element {
  return (
    <div class="sureness">
      <div>
        <h3>How sure is it?</h3>
        {verdict && <span class={`badge ${verdict}`}>{VERDICTS[verdict]}</span>}
      </div>
      <Share share={spread?.agreement ?? 0} />
      <p role="status" aria-busy={!spread}>
        {spread ? (
          <>
            Of {SAMPLES} other costs that also fit the data, <strong>{percent(spread.agreement)}</strong> give this
            decision.
            {spread.unbounded > 0 && ` For ${percent(spread.unbounded)} there is no best decision.`}
          </>
        ) : (
          `Trying ${SAMPLES} other costs that also fit the data…`
        )}
        {verdict && verdict !== "good" && ` The fit itself is ${verdict}, so its predictions are in doubt.`}
      </p>
    </div>
  );
}

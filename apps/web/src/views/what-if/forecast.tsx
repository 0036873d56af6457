import { useSignal } from "@preact/signals";
import type { Spread } from "@quantile-io/algorithms";
import { type ByName, entry } from "@quantile-io/core";
import { numeral, percent } from "@quantile-io/report";
import type { JSX } from "preact";
import { Notice, ProblemNotice, Warnings } from "../../parts/notice.js";
import { Pager } from "../../parts/pager.js";
import { VerdictBadge } from "../../parts/verdict.js";
import { useCall } from "../../state/latest.js";
import type { Result } from "../../state/result.js";
import { download } from "../../state/uploads.js";
import type { Scenario } from "../../worker/scenario.js";
import { SAMPLES, whyNoDecision, whyUnfamiliar } from "./outcome.js";

const PAGE = 12;

interface Amounts {
  readonly variables: readonly string[];
  readonly decision: ByName;
  /** The decision before any change. */
  readonly before: ByName | undefined;
  readonly spread: Spread | undefined;
}

/** A bar for each variable. A tick marks where it was, and a whisker what other costs that fit would choose. */
function Bars({ variables, decision, before, spread }: Amounts): JSX.Element {
  const from = useSignal(0);
  const all = variables.map((name) => {
    const value = entry(decision, name)!;
    const [was, low, high] = [before, spread?.lowest, spread?.highest].map((other) => entry(other, name) ?? value);
    return { name, value, was: was!, low: low!, high: high!, moved: numeral(value) !== numeral(was!) };
  });
  // In a long list, what moves comes first, then what is used.
  const interest = ({ moved, value }: (typeof all)[number]): number => (moved ? 2 : value === 0 ? 0 : 1);
  if (all.length > PAGE) all.sort((a, b) => interest(b) - interest(a));
  const shown = all.slice(from.value, from.value + PAGE);
  const ends = shown.flatMap(({ was, low, high }) => [was, low, high]);
  const [least, most] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const place = (value: number): number => (100 * (value - least)) / (most - least || 1);
  const span = (a: number, b: number) => ({
    left: `${place(Math.min(a, b))}%`,
    right: `${100 - place(Math.max(a, b))}%`,
  });

  return (
    <>
      <ul class="amounts" aria-label="Predicted amounts">
        {shown.map(({ name, value, was, low, high, moved }) => (
          <li key={name}>
            <bdi>{name}</bdi>
            <span class="plot" aria-hidden="true">
              <span class="bar" style={span(0, value)} />
              {low < high && <span class="whisker" style={span(low, high)} />}
              {moved && <span class="tick" style={{ left: `${place(was)}%` }} />}
            </span>
            <span class="figure">
              <b>{numeral(value)}</b>
              <span class="change">{moved && `${value > was ? "+" : ""}${numeral(value - was, 3)}`}</span>
              <small>{low < high && `${numeral(low, 3)} to ${numeral(high, 3)}`}</small>
            </span>
          </li>
        ))}
      </ul>
      <Pager from={from} size={PAGE} total={all.length} />
      <p class="key" aria-hidden="true">
        {shown.some(({ moved }) => moved) && <span class="key-tick">Before your changes</span>}
        {shown.some(({ low, high }) => low < high) && <span class="key-whisker">Other costs that fit</span>}
      </p>
    </>
  );
}

function Sureness({ spread, result }: { spread: Spread; result: Result }): JSX.Element {
  const { agreement, unbounded } = spread;
  const verdict = result.quality?.verdict;
  return (
    <div class="sureness">
      <div>
        <h3>How sure is it?</h3>
        {verdict && <VerdictBadge verdict={verdict} />}
      </div>
      <span class="track" aria-hidden="true">
        <span style={{ width: `${100 * agreement}%` }} />
      </span>
      <p>
        Of {SAMPLES} other costs that also fit the data, <strong>{percent(agreement)}</strong> give this decision.
        {unbounded > 0 && ` For ${percent(unbounded)} there is no best decision.`}
        {verdict && verdict !== "good" && ` The fit itself is ${verdict}, so take any prediction with care.`}
      </p>
    </div>
  );
}

export function Forecast({ result, scenario }: { readonly result: Result; readonly scenario: Scenario }): JSX.Element {
  const { saved } = result;
  const unchanged = useCall("predictOne", { saved, scenario: { ...scenario, changes: {} }, samples: 0 });
  const { value, problem, pending } = useCall("predictOne", { saved, scenario, samples: SAMPLES });
  const before = unchanged.value?.cases[0]?.prediction;
  const now = value?.cases[0];
  return (
    <section class="card forecast" aria-label="Prediction" aria-busy={pending || unchanged.pending}>
      <div class="card-head">
        <h2>The predicted decision</h2>
        <button
          type="button"
          class="quiet"
          aria-disabled={!value || pending}
          onClick={() => value && !pending && download("what-if.csv", value.csv)}
        >
          Download
        </button>
      </div>
      {problem && <ProblemNotice problem={problem} />}
      {!value && !problem && <p>Predicting…</p>}
      {value && now?.prediction.status === "optimal" && (
        <>
          <Bars
            variables={value.variables}
            decision={now.prediction.decision}
            spread={now.prediction.spread}
            before={before?.status === "optimal" ? before.decision : undefined}
          />
          <div role="status">
            {now.prediction.spread && <Sureness spread={now.prediction.spread} result={result} />}
          </div>
        </>
      )}
      {now && now.prediction.status !== "optimal" && (
        <Notice tone="warning">
          <p role="status">{whyNoDecision(now)}</p>
        </Notice>
      )}
      <Warnings warnings={(now?.prediction.status === "optimal" && [whyUnfamiliar(now) ?? []].flat()) || []} />
    </section>
  );
}

import type { JSX } from "preact";
import { Notice, ProblemNotice } from "../../parts/notice.js";
import { download, stemOf } from "../../request/uploads.js";
import { useCall } from "../../state/latest.js";
import type { Result } from "../../state/result.js";
import type { Predictions } from "../../worker/predictions.js";
import type { Optimum } from "../../worker/predictor.js";
import type { Scenario } from "../../worker/scenario.js";
import { Agreement, Sureness } from "./agreement.js";
import { Bars } from "./bars.js";
import { Chances } from "./chances.js";
import { inBrief, SAMPLES } from "./wording.js";

const SURENESS = {
  interval: "Expect nine in ten recorded amounts to lie in the range under each number.",
  chance: "Each chance above says how often to expect that outcome under these conditions.",
};

function optimumIn(predictions: Predictions | undefined): Optimum | undefined {
  const prediction = predictions?.predictions[0];
  return prediction?.status === "optimal" ? prediction : undefined;
}

export function PredictionCard({
  result,
  scenario,
}: {
  readonly result: Result;
  readonly scenario: Scenario;
}): JSX.Element {
  const { saved, quality, sureness } = result;
  const unchanged = useCall("predictOne", {
    saved,
    scenario: { start: scenario.start, person: scenario.person, changes: {} },
    samples: 0,
  });
  // The decision follows a slider at once. Solving for the other objectives takes longer, and starts afresh at each move.
  const { value, problem, pending } = useCall("predictOne", { saved, scenario, samples: 0 });
  const sampled = useCall(
    "predictOne",
    { saved, scenario, samples: sureness === "agreement" ? SAMPLES : 0 },
    "interrupt",
  );
  const complete = sampled.pending ? undefined : sampled.value;
  const [optimum, spread] = [optimumIn(value), optimumIn(complete)?.spread];
  const caution = value?.cautions[0];
  const fault = problem ?? sampled.problem;

  return (
    <>
      <section class="card prediction" aria-label="Prediction" aria-busy={pending || unchanged.pending}>
        <div class="card-head">
          <h2>The predicted decision</h2>
          <button
            type="button"
            class="quiet"
            aria-disabled={!complete}
            onClick={() => complete && download(`${stemOf(saved.file)}-what-if.csv`, complete.csv)}
          >
            Download
          </button>
        </div>
        {fault && <ProblemNotice problem={fault} />}
        {!value && !problem && <p>Predicting…</p>}
        {value && optimum && (
          <>
            <Bars
              variables={value.variables}
              decision={optimum.decision}
              whiskers={
                optimum.interval
                  ? { ...optimum.interval, meaning: "Where 90% of recorded values lie" }
                  : spread && { low: spread.lowest, high: spread.highest, meaning: "Other objectives that fit" }
              }
              chances={optimum.alternatives ? undefined : optimum.chances}
              before={optimumIn(unchanged.value)?.decision}
            />
            <Chances {...optimum} />
            {sureness !== "agreement" ? (
              <Sureness verdict={quality?.verdict}>{SURENESS[sureness]}</Sureness>
            ) : (
              !sampled.problem && <Agreement spread={spread} verdict={quality?.verdict} />
            )}
          </>
        )}
        {caution && (
          <Notice tone="warning">
            <p role="status">{caution}</p>
          </Notice>
        )}
      </section>
      {value && (
        <p class="in-brief" aria-hidden="true">
          Predicted: <bdi>{optimum ? inBrief(optimum.decision) : "no best decision"}</bdi>
        </p>
      )}
    </>
  );
}

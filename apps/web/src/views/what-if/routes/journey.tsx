import { numeral } from "@quantile-io/report";
import type { JSX } from "preact";
import { NameSelect } from "../../../parts/name-select.js";
import { Notice, ProblemNotice, Sentence, Warnings } from "../../../parts/notice.js";
import { amend } from "../../../state/kept.js";
import { useCall } from "../../../state/latest.js";
import type { Result } from "../../../state/result.js";
import { journey } from "../../../state/viewing.js";
import { routeInWords } from "../../../words.js";
import type { JourneyAnswer } from "../../../worker/routes/journey.js";
import { Sureness } from "../agreement.js";
import { ClusterChances } from "../chances.js";
import { Roads } from "./roads.js";

function Route({ prediction, before, totals }: JourneyAnswer): JSX.Element {
  if (prediction.status !== "optimal") {
    return (
      <Notice tone="warning">
        <p role="status">
          <Sentence text={prediction.status === "infeasible" ? `There is no route: ${prediction.reason}` : "Stopped"} />
        </p>
      </Notice>
    );
  }
  return (
    <>
      <p class="route" role="status">
        <bdi>{routeInWords(prediction.path, Infinity)}</bdi>
      </p>
      {before && (
        <small>
          Before your changes: <bdi>{routeInWords(before, Infinity)}</bdi>
        </small>
      )}
      <dl class="totals">
        {totals.map(({ name, now, before }) => (
          <div key={name}>
            <dt>
              <bdi>{name}</bdi>
            </dt>
            <dd>
              <b>{numeral(now)}</b> {numeral(now) !== numeral(before) && <small>was {numeral(before)}</small>}
            </dd>
          </div>
        ))}
      </dl>
      <ClusterChances
        cluster={prediction.cluster}
        clusters={prediction.clusters?.map(({ share, path }) => ({ share, text: routeInWords(path) }))}
      />
    </>
  );
}

/** One journey under a fit of routes, with the means to change the roads on its way. */
export function JourneyWhatIf({ result: { saved, quality } }: { readonly result: Result }): JSX.Element {
  const names = useCall("journeyNames", saved).value;
  const { value: answer, problem, pending } = useCall("predictJourney", { saved, question: journey.value });
  const reset = (): void => amend(journey, { changes: {} });
  const fault = problem && (
    <ProblemNotice problem={problem}>
      <button type="button" onClick={reset}>
        Reset the roads
      </button>
    </ProblemNotice>
  );
  if (!names || !answer) return fault || <p>Predicting…</p>;

  const { prediction } = answer;
  const pick = (field: "from" | "to" | "person", label: string, among: readonly string[], none?: string) => (
    <span class="pair person">
      {label}
      <NameSelect
        label={label}
        names={among}
        none={none}
        value={(journey.value[field] ?? answer[field]) || undefined}
        onPick={(name) => amend(journey, { [field]: name })}
      />
    </span>
  );
  return (
    <div class="what-if">
      <section class="card journey" aria-label="Journey">
        <div class="card-head">
          <h2>The journey</h2>
          <button type="button" class="quiet" onClick={reset}>
            Reset the roads
          </button>
        </div>
        <div class="filters">
          {pick("from", "From", names.nodes)}
          {pick("to", "To", names.nodes)}
          {names.people.length > 0 && pick("person", "Who travels", names.people, "Someone new")}
        </div>
        <small>These are the roads on the way. Close one or change it, and the route follows.</small>
        <Roads roads={answer.roads} attributes={answer.totals.map(({ name }) => name)} />
      </section>
      <section class="card prediction" aria-label="Prediction" aria-busy={pending}>
        <div class="card-head">
          <h2>The predicted route</h2>
        </div>
        <Route {...answer} />
        <Warnings warnings={answer.warnings} />
        <Sureness verdict={quality?.verdict}>This is the cheapest route under the fitted weights.</Sureness>
      </section>
      <p class="in-brief" aria-hidden="true">
        Predicted: <bdi>{prediction.status === "optimal" ? routeInWords(prediction.path) : "no route"}</bdi>
      </p>
    </div>
  );
}

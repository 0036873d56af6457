import { entry } from "@quantile-io/core";
import type { JSX } from "preact";
import { NameSelect } from "../../parts/name-select.js";
import { ProblemNotice } from "../../parts/notice.js";
import { NumberInput } from "../../parts/number-input.js";
import { amend } from "../../state/kept.js";
import { useCall } from "../../state/latest.js";
import type { Result } from "../../state/result.js";
import { scenario } from "../../state/viewing.js";
import type { ScenarioStart } from "../../worker/scenario.js";
import { Cases } from "./cases.js";
import { PredictionCard } from "./prediction.js";
import { JourneyWhatIf } from "./routes/journey.js";
import { Sliders } from "./sliders.js";
import { inBrief } from "./wording.js";

function StartingPoint({ from }: { readonly from: ScenarioStart }): JSX.Element {
  const { row, numbering, people, categories } = from;
  const startAt = (start: number | undefined): void => {
    scenario.value = { start, changes: {} };
  };
  const choosePerson = (person: string): void => {
    scenario.value = { ...scenario.value, person };
  };
  const labels = Object.entries(row?.labels ?? {}).flatMap(([name, text]) => (text === "" ? [] : `${name} ${text}`));
  const label = `Start from ${numbering.toLowerCase()}`;
  return (
    <div class="field">
      <span class="pair">
        {label}
        <NumberInput label={label} placeholder="None" value={row?.number} onInput={startAt} />
        of the data
      </span>
      <small>
        {row
          ? `Recorded${labels.length > 0 ? ` (${labels.join(", ")})` : ""}: ${inBrief(row.recorded)}.`
          : "With none, the limits are the model's own."}
      </small>
      {people.length > 0 && (
        <span class="pair person">
          Who decides
          <NameSelect
            label="Who decides"
            names={people}
            value={scenario.value.person === "" ? undefined : (scenario.value.person ?? row?.person)}
            none="Someone new"
            onPick={choosePerson}
          />
        </span>
      )}
      {categories.map(({ label, names }) => (
        <span key={label} class="pair person">
          <bdi>{label}</bdi>
          <NameSelect
            label={label}
            names={names}
            value={entry(scenario.value.categories, label) ?? entry(row?.labels, label)}
            onPick={(name) => amend(scenario, { categories: { ...scenario.value.categories, [label]: name } })}
          />
        </span>
      ))}
    </div>
  );
}

function ScenarioWhatIf({ result }: { readonly result: Result }): JSX.Element {
  const { value: from, problem } = useCall("scenario", { saved: result.saved, start: scenario.value.start });
  const reset = (): void => {
    scenario.value = { start: scenario.value.start, changes: {} };
  };
  return (
    <>
      {problem && <ProblemNotice problem={problem} />}
      {from && (
        <div class="what-if">
          <section class="card" aria-label="Conditions">
            <div class="card-head">
              <h2>The conditions</h2>
              <button type="button" class="quiet" onClick={reset}>
                Reset
              </button>
            </div>
            <StartingPoint from={from} />
            <Sliders quantities={from.quantities} />
          </section>
          <PredictionCard result={result} scenario={scenario.value} />
        </div>
      )}
    </>
  );
}

export function WhatIfView({ result }: { readonly result: Result }): JSX.Element {
  return (
    <div class="stack">
      <div class="heading">
        <div>
          <h1>What if?</h1>
          <p>Change the conditions, and see what the same people would decide.</p>
        </div>
      </div>
      {result.hasRoads ? <JourneyWhatIf result={result} /> : <ScenarioWhatIf result={result} />}
      <Cases {...result} />
    </div>
  );
}

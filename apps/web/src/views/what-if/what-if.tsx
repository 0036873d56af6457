import type { Signal } from "@preact/signals";
import type { JSX } from "preact";
import { ProblemNotice } from "../../parts/notice.js";
import { NumberInput } from "../../parts/number-input.js";
import { useCall } from "../../state/latest.js";
import type { Result } from "../../state/result.js";
import type { Scenario, ScenarioStart } from "../../worker/scenario.js";
import { Cases } from "./cases.js";
import { Forecast } from "./forecast.js";
import { Sliders } from "./sliders.js";

function StartingPoint({ from, scenario }: { from: ScenarioStart; scenario: Signal<Scenario> }): JSX.Element {
  const { row, numbering, hasPeople } = from;
  const startAt = (start: number | undefined): void => {
    scenario.value = { ...scenario.value, start, changes: {} };
  };
  const labels = Object.entries(row?.labels ?? {}).filter(([, text]) => text !== "");
  const label = `Start from ${numbering.toLowerCase()}`;
  return (
    <div class="field">
      <span class="pair">
        {label}
        <NumberInput label={label} placeholder="None" value={row?.number} onInput={startAt} />
        of the data
      </span>
      <small>
        {row ? labels.map((pair) => pair.join(" ")).join(", ") : "With none, the limits are the model's own."}
      </small>
      {hasPeople && row && (
        <label class="check">
          <input
            type="checkbox"
            checked={scenario.value.stranger}
            onChange={({ currentTarget }) => {
              scenario.value = { ...scenario.value, stranger: currentTarget.checked };
            }}
          />
          Someone new decides, in place of that person
        </label>
      )}
    </div>
  );
}

export function WhatIfView({ result }: { readonly result: Result }): JSX.Element {
  const { scenario } = result;
  const { value: from, problem } = useCall("scenario", { saved: result.saved, start: scenario.value.start });
  const reset = (): void => {
    scenario.value = { ...scenario.value, changes: {} };
  };
  return (
    <div class="stack">
      <div class="heading">
        <div>
          <h1>What if?</h1>
          <p>Change the circumstances, and see what the same people would decide.</p>
        </div>
      </div>
      {problem && <ProblemNotice problem={problem} />}
      {from && (
        <div class="what-if">
          <section class="card" aria-label="Circumstances">
            <div class="card-head">
              <h2>The circumstances</h2>
              <button type="button" class="quiet" onClick={reset}>
                Reset
              </button>
            </div>
            {from.rowsDiffer && <StartingPoint from={from} scenario={scenario} />}
            <Sliders fields={from.fields} scenario={scenario} />
          </section>
          <Forecast result={result} scenario={scenario.value} />
        </div>
      )}
      {from && <Cases {...result} />}
    </div>
  );
}

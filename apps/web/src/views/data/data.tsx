import { counted } from "@quantile-io/report";
import type { JSX } from "preact";
import { fitCommand } from "../../command.js";
import { examples } from "../../examples.js";
import { CommandLine } from "../../parts/command-line.js";
import { FileButton } from "../../parts/file-button.js";
import { ProblemNotice, Warnings } from "../../parts/notice.js";
import { example, files, inspection, pickExample, request, setFiles, settings } from "../../state/inputs.js";
import { job, openSaved, startFit } from "../../state/result.js";
import { namesOf } from "../../words.js";
import type { ModelFacts } from "../../worker/inputs.js";
import { Columns } from "./columns.js";
import { SettingsForm } from "./settings.js";

function modelInWords({ sense, variables, integers, constraints }: ModelFacts): string {
  const whole = integers === 0 ? "" : integers === variables.length ? " (whole numbers)" : ` (${integers} whole)`;
  const aim = sense === "maximize" ? "A gain is maximised." : "A cost is minimised.";
  return `${counted(variables.length, "variable")}${whole} and ${counted(constraints, "constraint")}. ${aim}`;
}

interface SlotProps {
  readonly slot: "model" | "decisions";
  readonly step: number;
  readonly title: string;
  readonly wanted: string;
  /** What was read, once it has been. */
  readonly facts: string | undefined;
}

function Slot({ slot, step, title, wanted, facts }: SlotProps): JSX.Element {
  const upload = namesOf([files.value[slot] ?? []].flat());
  const { pending } = inspection.value;
  const waiting =
    slot === "decisions" && !inspection.value.value?.model
      ? "It is read once there is a model."
      : "It could not be read.";
  return (
    <FileButton
      label={title}
      class={upload ? "slot filled" : "slot"}
      multiple={slot === "decisions"}
      onChoose={(chosen) => setFiles(slot === "model" ? { model: chosen[0] } : { decisions: chosen })}
    >
      <span class={upload && facts ? "step done" : "step"} aria-hidden="true">
        {upload && facts ? "" : step}
      </span>
      <span class="slot-text">
        <strong>{upload ? <bdi>{upload}</bdi> : title}</strong>
        <span>{upload ? (facts ?? (pending ? "Reading…" : waiting)) : wanted}</span>
      </span>
      <span class="button">{upload ? "Change" : "Choose a file"}</span>
    </FileButton>
  );
}

function Examples(): JSX.Element {
  return (
    <section aria-label="Examples">
      <h2 class="overline">Or try an example</h2>
      <div class="examples">
        {examples.map((one) => (
          <button type="button" key={one.title} class="example" onClick={() => pickExample(one)}>
            <small>{one.topic}</small>
            <strong>{one.title}</strong>
            <span>{one.story}</span>
          </button>
        ))}
      </div>
    </section>
  );
}

function FitPanel(): JSX.Element {
  const { value, pending } = inspection.value;
  const ready = !pending && value?.rows !== undefined && !job.value;
  const submit = (event: Event): void => {
    event.preventDefault();
    if (ready) void startFit(request.value);
  };
  return (
    <form id="fit" class="card side" aria-label="Settings" onSubmit={submit}>
      <button type="submit" class="primary large" aria-disabled={!ready}>
        Fit
      </button>
      <SettingsForm />
      <CommandLine commands={[fitCommand(request.value)]} />
    </form>
  );
}

export function InputsView(): JSX.Element {
  const { model, decisions } = files.value;
  const { value: found, problem = found?.problem } = inspection.value;
  const begun = model !== undefined || decisions !== undefined;
  const rows = found?.rows === undefined ? undefined : counted(found.rows, "decision");
  return (
    <>
      {begun ? (
        <div class="heading">
          <div>
            <h1>{example.value?.title ?? "Your data"}</h1>
            <p>{example.value?.story ?? "Check how it was understood, then press Fit."}</p>
          </div>
          <button type="button" onClick={() => pickExample(undefined)}>
            Start again
          </button>
        </div>
      ) : (
        <div class="hero">
          <h1>What were they optimising?</h1>
          <p>
            Give qio the limits that people worked within, and the decisions that they made. It finds what they were
            aiming at, says how far to trust that, and predicts what they will do next.
          </p>
        </div>
      )}
      <div class="slots">
        <Slot
          slot="model"
          step={1}
          title="The model"
          wanted="The limits, as an LP, MPS or JSON file"
          facts={found?.model && modelInWords(found.model)}
        />
        <Slot
          slot="decisions"
          step={2}
          title="The decisions"
          wanted="A table in CSV, Excel or JSON, or solution files"
          facts={rows && `${rows} in ${counted(found?.columns?.length ?? 0, "column")}.`}
        />
      </div>
      {!begun && (
        <p class="aside">
          You can drop files anywhere on this page, or{" "}
          <FileButton label="A saved fit" class="link" onChoose={([file]) => openSaved(file, settings.value.solver)}>
            open a saved fit
          </FileButton>
          . Nothing is sent anywhere.
        </p>
      )}
      {begun && (
        <div class="columns">
          <div class="stack">
            {problem && <ProblemNotice problem={problem} />}
            <Warnings warnings={found?.warnings ?? []} />
            {found?.model && found.columns && (
              <Columns
                key={decisions?.[0]?.id}
                model={found.model}
                columns={found.columns}
                missing={found.missing ?? []}
              />
            )}
          </div>
          {model && decisions && <FitPanel />}
        </div>
      )}
      {!(model && decisions) && <Examples />}
    </>
  );
}

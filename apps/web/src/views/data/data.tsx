import { listed } from "@quantile-io/core/internal";
import type { JSX } from "preact";
import { fitCommand } from "../../command.js";
import { examples } from "../../examples.js";
import { CommandLine } from "../../parts/command-line.js";
import { FileButton } from "../../parts/file-button.js";
import { Notice, ProblemNotice, Sentence, Warnings } from "../../parts/notice.js";
import { appliedRequest } from "../../request/applied.js";
import { example, files, inspection, options, pickExample, replaced, request, settings } from "../../state/inputs.js";
import { job, openSaved, startFit } from "../../state/result.js";
import { Attributes } from "./attributes.js";
import { Columns } from "./columns.js";
import { KindQuestion } from "./kinds.js";
import { ModelEditor } from "./model-editor.js";
import { RestingRoles, Unrecorded } from "./role-notices.js";
import { SettingsForm } from "./settings.js";
import { Slots } from "./slots.js";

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
  const { applied, offered, missing = [] } = value ?? {};
  return (
    <form id="fit" class="card side" aria-label="Settings" onSubmit={submit}>
      <button type="submit" class="primary large" aria-disabled={!ready}>
        Fit
      </button>
      <SettingsForm />
      {applied && <CommandLine commands={[fitCommand(appliedRequest(request.value, { applied, offered, missing }))]} />}
    </form>
  );
}

function Undo(): JSX.Element | null {
  if (!replaced.value) return null;
  const { names, restore } = replaced.value;
  return (
    <Notice tone="info">
      <p>
        The earlier <bdi>{listed(names, 2)}</bdi> {names.length === 1 ? "was" : "were"} put away.
      </p>
      <button type="button" onClick={restore}>
        Undo
      </button>
    </Notice>
  );
}

/** What was made of the files, and the means to correct it. */
function Understanding(): JSX.Element {
  const { model, decisions } = files.value;
  const { value: found, problem = found?.problem } = inspection.value;
  const isOfModel = model !== undefined && found !== undefined && found.model === undefined;
  const hasModel = model !== undefined || found?.kind !== undefined;
  return (
    <div class="stack">
      {!model && <KindQuestion />}
      {problem && !isOfModel && <ProblemNotice problem={problem} />}
      {(model || found?.rows !== undefined) && <ModelEditor problem={isOfModel ? problem : undefined} />}
      {found?.understanding && (
        <Notice tone="info">
          <p>
            <Sentence text={found.understanding} />
          </p>
        </Notice>
      )}
      <Warnings warnings={found?.warnings ?? []} />
      <RestingRoles names={found?.resting ?? []} />
      <Attributes offered={found?.attributes ?? []} isAllByDefault={found?.kind !== undefined} />
      <Unrecorded missing={found?.missing ?? []} />
      {hasModel && found?.tables && (
        <Columns key={decisions?.[0]?.id} model={found.model} kind={found.kind} tables={found.tables} />
      )}
    </div>
  );
}

export function InputsView(): JSX.Element {
  const { model, decisions, roads } = files.value;
  const begun = (model ?? decisions ?? roads) !== undefined;
  const isPosed = decisions !== undefined && (model !== undefined || options.value.kind !== undefined);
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
            Give qio a spreadsheet of decisions that people made. It finds what they were aiming at, says how far to
            trust that, and predicts what they will do next.
          </p>
        </div>
      )}
      <Slots />
      <Undo />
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
        <div class={isPosed ? "columns" : undefined}>
          <Understanding />
          {isPosed && <FitPanel />}
        </div>
      )}
      {!decisions && <Examples />}
    </>
  );
}

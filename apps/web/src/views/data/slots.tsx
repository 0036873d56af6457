import { counted } from "@quantile-io/report";
import type { JSX } from "preact";
import { FileButton } from "../../parts/file-button.js";
import type { Upload } from "../../request/uploads.js";
import { files, inspection, options, setFiles } from "../../state/inputs.js";
import { namesOf } from "../../words.js";
import type { ModelFacts } from "../../worker/model.js";

function modelInWords({ sense, variables, integers, constraints }: ModelFacts): string {
  const whole = integers === 0 ? "" : integers === variables.length ? " (whole numbers)" : ` (${integers} whole)`;
  const aim = sense === "maximize" ? "A gain is maximised." : "A cost is minimised.";
  return `${counted(variables.length, "variable")}${whole} and ${counted(constraints, "constraint")}. ${aim}`;
}

interface Props {
  readonly title: string;
  readonly step: number;
  readonly uploads: readonly Upload[];
  /** What was read, once it has been. */
  readonly facts: string | undefined;
  /** What to say until then. */
  readonly waiting: string;
  readonly multiple?: boolean;
  onChoose(uploads: readonly [Upload, ...Upload[]]): void;
  onRemove?(): void;
}

function Slot({ title, step, uploads, facts, waiting, multiple, onChoose, onRemove }: Props): JSX.Element {
  const isFilled = uploads.length > 0;
  return (
    <div class={isFilled || facts ? "slot filled" : "slot"}>
      <FileButton label={title} class="slot-file" multiple={multiple} onChoose={onChoose}>
        <span class={facts ? "step done" : "step"} aria-hidden="true">
          {facts ? "" : step}
        </span>
        <span class="slot-text">
          <strong>{isFilled ? <bdi>{namesOf(uploads)}</bdi> : title}</strong>
          <span>{facts ?? waiting}</span>
        </span>
        <span class="button">{isFilled ? "Change" : "Choose a file"}</span>
      </FileButton>
      {isFilled && onRemove && (
        <button type="button" class="quiet" aria-label={`Remove ${title.toLowerCase()}`} onClick={onRemove}>
          Remove
        </button>
      )}
    </div>
  );
}

/** The two places for files: the decisions, and the model or the roads. */
export function Slots(): JSX.Element {
  const { model, decisions, roads } = files.value;
  const wantsRoads = !model && options.value.kind === "routes";
  const { value: found, pending } = inspection.value;
  const unread = (why: string): string => (pending ? "Reading…" : why);
  const canReadRoads = roads !== undefined && found?.tables !== undefined;
  const [isReady, until] = wantsRoads
    ? [canReadRoads, "It is read once the roads can be."]
    : model
      ? [found?.model !== undefined, "It is read once the model can be."]
      : [found?.kind !== undefined, "Say below what kind of decisions it holds."];
  const whyNotRead = isReady ? "It could not be read." : until;
  const facts = found?.model && modelInWords(found.model);
  return (
    <div class="slots">
      <Slot
        title={wantsRoads && !decisions ? "The trips" : "The decisions"}
        step={1}
        uploads={decisions ?? []}
        multiple
        facts={
          decisions && found?.rows !== undefined
            ? `${counted(found.rows, found.roads === undefined ? "decision" : "trip")}.`
            : undefined
        }
        waiting={
          decisions
            ? unread(whyNotRead)
            : wantsRoads
              ? "A row for each trip, with its nodes or roads in a column called path"
              : "A spreadsheet, a table in CSV or JSON, or solution files"
        }
        onChoose={(chosen) => setFiles({ decisions: chosen })}
      />
      {wantsRoads ? (
        <Slot
          title="The roads"
          step={2}
          uploads={roads ? [roads] : []}
          facts={found?.roads === undefined ? undefined : `${counted(found.roads, "road")}.`}
          waiting={
            roads
              ? unread("They are read together with the trips.")
              : "A row for each road, with from, to and attributes such as minutes"
          }
          onChoose={([chosen]) => setFiles({ roads: chosen })}
          onRemove={() => setFiles({ roads: undefined })}
        />
      ) : (
        <Slot
          title="The model"
          step={2}
          uploads={model ? [model] : []}
          facts={facts && (model ? facts : `Made from the table: ${facts}`)}
          waiting={model ? unread("It could not be read.") : "If you have one: the limits, as an LP, MPS or JSON file"}
          onChoose={([chosen]) => setFiles({ model: chosen })}
          onRemove={() => setFiles({ model: undefined })}
        />
      )}
    </div>
  );
}

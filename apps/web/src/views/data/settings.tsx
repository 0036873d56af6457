import { batch } from "@preact/signals";
import type { JSX } from "preact";
import { furtherFields, labelOf, mainFields, readingFields, roadsFields, tripsFields } from "../../fields.js";
import { Fields, FoldedFields } from "../../parts/field.js";
import { FileButton } from "../../parts/file-button.js";
import { files, inspection, options, setFiles, settings } from "../../state/inputs.js";
import { amend } from "../../state/kept.js";
import { UnknownLimitPicker } from "./unknown-limits.js";

function ExtraFile({
  slot,
  hint,
}: {
  readonly slot: "attributeTable" | "costLimits";
  readonly hint: string;
}): JSX.Element {
  const upload = files.value[slot];
  return (
    <div class="field">
      <span>{labelOf(slot)}</span>
      <span class="pair">
        <FileButton label={labelOf(slot)} takesDrops onChoose={([chosen]) => setFiles({ [slot]: chosen })}>
          <bdi>{upload?.name ?? "Choose a file"}</bdi>
        </FileButton>
        {upload && (
          <button type="button" class="quiet" onClick={() => setFiles({ [slot]: undefined })}>
            Remove
          </button>
        )}
      </span>
      <small>{hint}</small>
    </div>
  );
}

function resetSettings(): void {
  batch(() => {
    settings.value = { unobserved: settings.value.unobserved };
    amend(options, Object.fromEntries([...readingFields, ...roadsFields].map(({ name }) => [name, undefined])));
  });
}

export function SettingsForm(): JSX.Element {
  const { attributeTable, costLimits } = files.value;
  const { offered, kind, model, problem } = inspection.value.value ?? {};
  const [main, further] = [mainFields, furtherFields].map((fields) =>
    fields.filter(({ name }) => offered?.includes(name) ?? true),
  );
  const reading = kind === "routes" ? [...roadsFields, ...tripsFields] : readingFields;
  const ofSettings = { values: settings.value, onChange: (values: typeof settings.value) => amend(settings, values) };
  const isAnySet =
    [...main!, ...further!].some(({ name }) => settings.value[name] !== undefined) ||
    reading.some(({ name }) => options.value[name] !== undefined);
  return (
    <div class="fields">
      <Fields fields={main!} {...ofSettings} />
      <FoldedFields
        title="More settings"
        fields={further!}
        after={{ learnLimits: model && <UnknownLimitPicker limits={model.limits} /> }}
        alsoSet={offered ? 0 : [attributeTable, costLimits].filter(Boolean).length}
        {...ofSettings}
      >
        {!offered && (
          <>
            <ExtraFile slot="attributeTable" hint="A row for each variable, a column for each attribute." />
            <ExtraFile slot="costLimits" hint="One to a line, such as gas >= 2 hydro." />
          </>
        )}
      </FoldedFields>
      <FoldedFields
        title="Reading the table"
        fields={reading}
        fault={problem?.reason}
        values={options.value}
        onChange={(values) => amend(options, values)}
      />
      {isAnySet && (
        <button type="button" onClick={resetSettings}>
          Reset the settings
        </button>
      )}
    </div>
  );
}

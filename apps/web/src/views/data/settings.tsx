import type { Signal } from "@preact/signals";
import type { JSX } from "preact";
import { type Field, furtherFields, labelOf, mainFields, readingFields } from "../../fields.js";
import { FileButton } from "../../parts/file-button.js";
import { NumberInput } from "../../parts/number-input.js";
import { files, options, setFiles, settings } from "../../state/inputs.js";

interface ControlProps<Values> {
  readonly field: Field<keyof Values & string>;
  readonly values: Signal<Values>;
}

function Control<Values>({ field, values }: ControlProps<Values>): JSX.Element {
  const { name, label, hint } = field;
  const value: unknown = values.value[name];
  const set = (next: unknown): void => {
    values.value = { ...values.value, [name]: next };
  };
  if (field.kind === "check") {
    return (
      <label class="check">
        <input
          type="checkbox"
          checked={value === true}
          onChange={(event) => set(event.currentTarget.checked || undefined)}
        />
        {label}
      </label>
    );
  }
  const [id, hintId] = [`field-${name}`, hint && `hint-${name}`];
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {field.kind === "choice" ? (
        <select
          id={id}
          aria-describedby={hintId}
          onChange={(event) => set(field.choices[event.currentTarget.selectedIndex]![0])}
          value={String(value)}
        >
          {field.choices.map(([choice, text]) => (
            <option key={text} value={String(choice)}>
              {text}
            </option>
          ))}
        </select>
      ) : field.kind === "number" ? (
        <NumberInput
          id={id}
          describedBy={hintId}
          placeholder={field.placeholder}
          value={value as number | undefined}
          onInput={set}
        />
      ) : (
        <input
          type="text"
          id={id}
          placeholder={field.placeholder}
          value={String(value ?? "")}
          onChange={(event) => set(event.currentTarget.value.trim() || undefined)}
        />
      )}
      {hint && <small id={hintId}>{hint}</small>}
    </div>
  );
}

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
        <FileButton label={labelOf(slot)} onChoose={([chosen]) => setFiles({ [slot]: chosen })}>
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

export function SettingsForm(): JSX.Element {
  return (
    <div class="fields">
      {mainFields.map((field) => (
        <Control key={field.name} field={field} values={settings} />
      ))}
      <details open={files.value.attributeTable || files.value.costLimits ? true : undefined}>
        <summary>More settings</summary>
        <div class="fields">
          <ExtraFile slot="attributeTable" hint="A row for each variable, a column for each attribute." />
          <ExtraFile slot="costLimits" hint="One to a line, such as gas >= 2 hydro." />
          {furtherFields.map((field) => (
            <Control key={field.name} field={field} values={settings} />
          ))}
        </div>
      </details>
      <details>
        <summary>Reading the table</summary>
        <div class="fields">
          {readingFields.map((field) => (
            <Control key={field.name} field={field} values={options} />
          ))}
        </div>
      </details>
    </div>
  );
}

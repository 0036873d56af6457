import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Field } from "../fields.js";
import { NumberInput } from "./number-input.js";

interface Props<Values> {
  readonly fields: readonly Field<keyof Values & string>[];
  readonly values: Values;
  /** What to show under a field, by its name. */
  readonly after?: Readonly<Record<string, ComponentChildren>>;
  onChange(values: Values): void;
}

function Control({
  field,
  value,
  set,
  children,
}: {
  field: Field<string>;
  children: ComponentChildren;
  value: unknown;
  set(value: unknown): void;
}): JSX.Element {
  const { name, label, hint } = field;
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
  const setText = (text: string): void => {
    const names = text.split(",").flatMap((one) => one.trim() || []);
    set(text.trim() === "" ? undefined : field.kind === "names" ? names : text.trim());
  };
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
          aria-describedby={hintId}
          placeholder={field.placeholder}
          defaultValue={[value ?? []].flat().join(", ")}
          key={String(value)}
          onChange={(event) => setText(event.currentTarget.value)}
        />
      )}
      {children}
      {hint && <small id={hintId}>{hint}</small>}
    </div>
  );
}

export function Fields<Values>({ fields, values, after, onChange }: Props<Values>): JSX.Element {
  return (
    <>
      {fields.map((field) => (
        <Control
          key={field.name}
          field={field}
          value={values[field.name]}
          set={(value) => onChange({ ...values, [field.name]: value })}
        >
          {after?.[field.name]}
        </Control>
      ))}
    </>
  );
}

/** Fields that are folded away. Any that are set are counted on the fold, so that none acts unseen. */
export function FoldedFields<Values>(
  props: Props<Values> & {
    readonly title: string;
    readonly children?: ComponentChildren;
    readonly alsoSet?: number;
    readonly fault?: string;
  },
): JSX.Element {
  const { title, fields, values, children, alsoSet = 0, fault } = props;
  const count = alsoSet + fields.filter(({ name }) => values[name] !== undefined).length;
  const fold = useRef<HTMLDetailsElement>(null);
  // A message that asks for one of these fields must not leave the user to hunt for it.
  useEffect(() => {
    if (fields.some(({ name }) => fault?.includes(`\`${name}`))) fold.current!.open = true;
  }, [fault]);
  return (
    <details ref={fold}>
      <summary>
        {title} {count > 0 && <span class="tag warning">{count} set</span>}
      </summary>
      <div class="fields">
        {children}
        <Fields {...props} />
      </div>
    </details>
  );
}

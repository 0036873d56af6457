import { useSignal } from "@preact/signals";
import type { JSX } from "preact";

interface Props {
  readonly value: number | undefined;
  readonly id?: string;
  readonly label?: string;
  readonly placeholder?: string | undefined;
  readonly describedBy?: string | undefined;
  /** It gets `undefined` for an empty box. */
  onInput(value: number | undefined): void;
}

/** While it has the focus it shows what was typed, so that "1." and "-" survive on the way to a number. */
export function NumberInput({ value, id, label, placeholder, describedBy, onInput }: Props): JSX.Element {
  const typed = useSignal<string | undefined>(undefined);
  return (
    <input
      type="number"
      step="any"
      id={id}
      aria-label={label}
      aria-describedby={describedBy}
      placeholder={placeholder}
      value={typed.value ?? value ?? ""}
      onInput={({ currentTarget }) => {
        typed.value = currentTarget.value;
        onInput(Number.isFinite(currentTarget.valueAsNumber) ? currentTarget.valueAsNumber : undefined);
      }}
      onBlur={() => {
        typed.value = undefined;
      }}
    />
  );
}

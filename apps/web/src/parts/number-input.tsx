import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { readTyped } from "../typed-number.js";

interface Props {
  readonly value: number | undefined;
  readonly id?: string;
  readonly label?: string;
  readonly placeholder?: string | undefined;
  readonly describedBy?: string | undefined;
  /** It gets `undefined` for an empty box, and nothing while the text is no number. */
  onInput(value: number | undefined): void;
}

/** A box of text, since a browser's own box of numbers drops a decimal comma and reads "2,5" as 25. */
export function NumberInput({ value, id, label, placeholder, describedBy, onInput }: Props): JSX.Element {
  // What was typed shows while the box has the focus, so that "1." survives on the way to a number, and while it is at fault.
  const typed = useSignal<string | undefined>(undefined);
  const box = useRef<HTMLInputElement>(null);
  const fault = typed.value === undefined ? undefined : readTyped(typed.value).fault;
  // The browser then holds back the form.
  useLayoutEffect(() => box.current!.setCustomValidity(fault ?? ""), [fault]);
  useLayoutEffect(() => {
    if (document.activeElement !== box.current) typed.value = undefined;
  }, [value]);
  return (
    <>
      <input
        type="text"
        class="number-box"
        ref={box}
        id={id}
        autocomplete="off"
        aria-label={label}
        aria-describedby={describedBy}
        aria-invalid={fault !== undefined}
        placeholder={placeholder}
        value={typed.value ?? value ?? ""}
        onInput={({ currentTarget }) => {
          typed.value = currentTarget.value;
          const read = readTyped(currentTarget.value);
          if (read.fault === undefined) onInput(read.value);
        }}
        onBlur={() => {
          if (fault === undefined) typed.value = undefined;
        }}
        onInvalid={({ currentTarget }) => currentTarget.closest("details")?.setAttribute("open", "")}
      />
      {fault && (
        <small class="fault" role="status">
          {fault}
        </small>
      )}
    </>
  );
}

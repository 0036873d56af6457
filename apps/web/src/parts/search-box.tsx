import type { JSX } from "preact";

export function SearchBox(props: { label: string; value: string; onInput(text: string): void }): JSX.Element {
  const { label, value, onInput } = props;
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={(event) => onInput(event.currentTarget.value)}
    />
  );
}

import { numeral } from "@quantile-io/report";
import type { JSX } from "preact";

interface Props {
  /** What the items are, such as "Rows". */
  readonly of: string;
  /** The position of the first item shown. */
  readonly from: number;
  readonly size: number;
  readonly total: number;
  onMove(from: number): void;
}

/** Long lists go a page at a time, so that the page holds no more than a screen or two of them. */
export function Pager({ of, from, size, total, onMove }: Props): JSX.Element | null {
  if (total <= size && from === 0) return null;
  const last = size * Math.max(0, Math.ceil(total / size) - 1);
  const step = (label: string, to: number): JSX.Element => {
    const target = Math.max(0, Math.min(last, to));
    return (
      <button type="button" aria-disabled={target === from} onClick={() => onMove(target)}>
        {label}
      </button>
    );
  };
  return (
    <fieldset class="pager" aria-label={`Pages of ${of.toLowerCase()}`}>
      <span role="status">
        {of} {numeral(from + 1)} to {numeral(Math.min(total, from + size))} of {numeral(total)}
      </span>
      {last > size && step("First", 0)}
      {step("Previous", from - size)}
      {step("Next", from + size)}
      {last > size && step("Last", last)}
    </fieldset>
  );
}

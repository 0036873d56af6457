import type { Signal } from "@preact/signals";
import { numeral } from "@quantile-io/report";
import type { JSX } from "preact";

interface Props {
  /** The position of the first item shown. */
  readonly from: Signal<number>;
  readonly size: number;
  readonly total: number;
}

/** Long lists go a page at a time, so that the page holds no more than a screen or two of them. */
export function Pager({ from, size, total }: Props): JSX.Element | null {
  if (total <= size && from.value === 0) return null;
  const last = size * Math.max(0, Math.ceil(total / size) - 1);
  const step = (label: string, to: number): JSX.Element => {
    const target = Math.max(0, Math.min(last, to));
    const go = (): void => {
      from.value = target;
    };
    return (
      <button type="button" aria-disabled={target === from.value} onClick={go}>
        {label}
      </button>
    );
  };
  return (
    <div class="pager">
      <span role="status">
        {numeral(from.value + 1)} to {numeral(Math.min(total, from.value + size))} of {numeral(total)}
      </span>
      {last > size && step("First", 0)}
      {step("Previous", from.value - size)}
      {step("Next", from.value + size)}
      {last > size && step("Last", last)}
    </div>
  );
}

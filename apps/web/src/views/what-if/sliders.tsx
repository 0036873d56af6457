import { type Signal, useSignal } from "@preact/signals";
import { numeral } from "@quantile-io/report";
import type { JSX } from "preact";
import { NumberInput } from "../../parts/number-input.js";
import { Pager } from "../../parts/pager.js";
import type { Quantity } from "../../worker/quantities.js";
import type { Scenario } from "../../worker/scenario.js";

const PAGE = 12;
const GROUPS: readonly Quantity["group"][] = ["Features", "Attributes", "Limits", "Bounds"];

/** A slider's ends and step: round numbers, with room on both sides of what the rows saw. */
function trackOf({ value, whole, seen = [value, value] }: Quantity): { min: number; max: number; step: number } {
  const [low, high] = seen;
  const room = (high - low) / 2 || Math.abs(value) || 1;
  const step = Math.max(whole ? 1 : 0, 10 ** Math.floor(Math.log10((high - low + 2 * room) / 20)));
  const least = low >= 0 ? Math.max(0, low - room) : low - room;
  const round = (end: number): number => Number((step * Math.round(end / step)).toPrecision(12));
  return { min: round(least), max: round(high + room), step };
}

interface SliderProps {
  readonly quantity: Quantity;
  readonly changed: number | undefined;
  onChange(value: number | undefined): void;
}

function Slider({ quantity, changed, onChange }: SliderProps): JSX.Element {
  const { name, detail, label, seen } = quantity;
  const value = changed ?? quantity.value;
  return (
    <div class={value === quantity.value ? "slider" : "slider changed"}>
      <span>
        <bdi>{name}</bdi> <small>{detail}</small>
        {seen && (
          <small class={value < seen[0] || value > seen[1] ? "seen outside" : "seen"}>
            {numeral(seen[0])} to {numeral(seen[1])} in the data
          </small>
        )}
      </span>
      <input
        type="range"
        aria-label={`${label}, slider`}
        {...trackOf(quantity)}
        value={value}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
      <NumberInput label={label} value={value} onInput={onChange} />
    </div>
  );
}

export function Sliders({
  quantities,
  scenario,
}: {
  quantities: readonly Quantity[];
  scenario: Signal<Scenario>;
}): JSX.Element {
  const sought = useSignal("");
  const from = useSignal(0);
  const change = (at: number, value: number | undefined): void => {
    const { [at]: _, ...others } = scenario.value.changes;
    const isChange = value !== undefined && value !== quantities[at]!.value;
    scenario.value = { ...scenario.value, changes: isChange ? { ...others, [at]: value } : others };
  };
  const words = sought.value.toLowerCase().split(" ");
  const matching = [...quantities.entries()]
    .filter(([, { label }]) => words.every((word) => label.toLowerCase().includes(word)))
    .sort(([, a], [, b]) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group));
  const shown = matching.slice(from.value, from.value + PAGE);

  return (
    <div class="sliders">
      {quantities.length > PAGE && (
        <input
          type="search"
          aria-label="Find by name"
          placeholder="Find by name"
          value={sought}
          onInput={(event) => {
            from.value = 0;
            sought.value = event.currentTarget.value;
          }}
        />
      )}
      {shown.flatMap(([at, quantity], place) => [
        quantity.group !== shown[place - 1]?.[1].group && (
          <h3 key={quantity.group} class="overline">
            {quantity.group}
          </h3>
        ),
        <Slider
          key={at}
          quantity={quantity}
          changed={scenario.value.changes[at]}
          onChange={(value) => change(at, value)}
        />,
      ])}
      {matching.length === 0 && (
        <p>{quantities.length > 0 ? "Nothing has that name." : "The model has no limit to change."}</p>
      )}
      <Pager from={from} size={PAGE} total={matching.length} />
    </div>
  );
}

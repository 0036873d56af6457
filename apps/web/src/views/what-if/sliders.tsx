import { numeral } from "@quantile-io/report";
import type { JSX } from "preact";
import { NumberInput } from "../../parts/number-input.js";
import { Pager } from "../../parts/pager.js";
import { SearchBox } from "../../parts/search-box.js";
import { amend } from "../../state/kept.js";
import { scenario, sliderQuery } from "../../state/viewing.js";
import type { Quantity } from "../../worker/quantities.js";

const PAGE = 12;
const GROUPS: readonly Quantity["group"][] = ["Features", "Attributes", "Limits", "Bounds"];
const HEADINGS = { Bounds: "Force or cap one variable" } as Partial<Record<Quantity["group"], string>>;

/** A slider's ends and step: round numbers, with room on both sides of its first value and of what the rows saw. */
function trackOf({ value, whole, seen, recorded }: Quantity): { min: number; max: number; step: number } {
  const known = [value ?? [], seen ?? recorded ?? []].flat();
  const [low, high] = known.length > 0 ? [Math.min(...known), Math.max(...known)] : [0, 0];
  if (whole && low >= 0 && high <= 1) return { min: 0, max: 1, step: 1 };
  const room = (high - low) / 2 || Math.abs(high) || 1;
  const step = Math.max(whole ? 1 : 0, 10 ** Math.floor(Math.log10((high - low + 2 * room) / 20)));
  const least = low >= 0 ? Math.max(0, low - room) : low - room;
  const round = (end: number): number => Number((step * Math.round(end / step)).toPrecision(12));
  return { min: round(least), max: round(high + room), step };
}

/** A learned limit has more decimals than its box has room for. */
const shortened = (value: number): number => (Math.abs(value) < 1e5 ? Number(value.toPrecision(6)) : Math.round(value));

interface SliderProps {
  readonly quantity: Quantity;
  readonly changed: number | undefined;
  onChange(value: number | undefined): void;
}

function Slider({ quantity, changed, onChange }: SliderProps): JSX.Element {
  const { name, detail, label, seen, value: first } = quantity;
  const value = changed ?? first ?? undefined;
  const track = trackOf(quantity);
  // Without a bound, the knob rests at the end where it limits least.
  const rest = first ?? (detail === "at least" ? track.min : track.max);
  // The first value may lie between two steps, so the nearest step stands for it.
  const slide = (to: number): void => onChange(Math.abs(to - rest) <= track.step / 2 ? undefined : to);
  return (
    <div class={changed === undefined ? "slider" : "slider changed"}>
      <span>
        <bdi>{name}</bdi> <small>{detail}</small>
        {seen && (
          <small class={value === undefined || value < seen[0] || value > seen[1] ? "seen outside" : "seen"}>
            {numeral(seen[0])} to {numeral(seen[1])} in the data
          </small>
        )}
      </span>
      <input
        type="range"
        aria-label={`${label}, slider`}
        {...track}
        value={value ?? rest}
        onInput={(event) => slide(event.currentTarget.valueAsNumber)}
      />
      <NumberInput
        label={label}
        placeholder="None"
        value={changed ?? (first === null ? undefined : shortened(first))}
        onInput={onChange}
      />
    </div>
  );
}

export function Sliders({ quantities }: { readonly quantities: readonly Quantity[] }): JSX.Element {
  const { sought, from } = sliderQuery.value;
  const change = (at: number, value: number | undefined): void => {
    const { [at]: _, ...others } = scenario.value.changes;
    const isChange = value !== undefined && value !== quantities[at]!.value;
    amend(scenario, { changes: isChange ? { ...others, [at]: value } : others });
  };
  const words = sought.toLowerCase().split(" ");
  const matching = [...quantities.entries()]
    .filter(([, { label }]) => words.every((word) => label.toLowerCase().includes(word)))
    .sort(([, a], [, b]) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group));
  const shown = matching.slice(from, from + PAGE);

  return (
    <div class="sliders">
      {quantities.length > PAGE && (
        <SearchBox
          label="Find by name"
          value={sought}
          onInput={(text) => amend(sliderQuery, { sought: text, from: 0 })}
        />
      )}
      {shown.flatMap(([at, quantity], place) => [
        quantity.group !== shown[place - 1]?.[1].group && (
          <h3 key={quantity.group} class="overline">
            {HEADINGS[quantity.group] ?? quantity.group}
          </h3>
        ),
        <Slider
          key={at}
          quantity={quantity}
          changed={scenario.value.changes[at]}
          onChange={(value) => change(at, value)}
        />,
      ])}
      {matching.length === 0 && <p>Nothing has that name.</p>}
      <Pager
        of="Conditions"
        from={from}
        size={PAGE}
        total={matching.length}
        onMove={(to) => amend(sliderQuery, { from: to })}
      />
    </div>
  );
}

import { useSignal } from "@preact/signals";
import { type ByName, entry } from "@quantile-io/core";
import { numeral, percent } from "@quantile-io/report";
import type { JSX } from "preact";
import { Pager } from "../../parts/pager.js";

const PAGE = 12;

interface Amounts {
  readonly variables: readonly string[];
  readonly decision: ByName;
  /** The decision before any change. */
  readonly before: ByName | undefined;
  /** The chance that each variable is 1. */
  readonly chances: ByName | undefined;
  readonly whiskers: { readonly low: ByName; readonly high: ByName; readonly meaning: string } | undefined;
}

/** A bar for each variable. A tick marks where it was, and a whisker where else it may lie. */
export function Bars({ variables, decision, before, whiskers, chances }: Amounts): JSX.Element {
  const from = useSignal(0);
  const all = variables.map((name) => {
    const value = entry(decision, name)!;
    const [was, low, high] = [before, whiskers?.low, whiskers?.high].map((other) => entry(other, name) ?? value);
    const chance = entry(chances, name);
    return { name, value, chance, was: was!, low: low!, high: high!, moved: numeral(value) !== numeral(was!) };
  });
  // In a long list, what moves comes first, then what is used.
  const interest = ({ moved, value }: (typeof all)[number]): number => (moved ? 2 : value === 0 ? 0 : 1);
  if (all.length > PAGE) all.sort((a, b) => interest(b) - interest(a) || (b.chance ?? 0) - (a.chance ?? 0));
  const shown = all.slice(from.value, from.value + PAGE);
  const ends = shown.flatMap(({ was, low, high }) => [was, low, high]);
  const [least, most] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const place = (value: number): number => (100 * (value - least)) / (most - least || 1);
  const span = (a: number, b: number) => ({
    left: `${place(Math.min(a, b))}%`,
    right: `${100 - place(Math.max(a, b))}%`,
  });

  return (
    <>
      <ul class="amounts" aria-label="Predicted amounts">
        {shown.map(({ name, value, chance, was, low, high, moved }) => (
          <li key={name}>
            <bdi>{name}</bdi>
            <span class="plot" aria-hidden="true">
              <span class="bar" style={span(0, value)} />
              {low < high && <span class="whisker" style={span(low, high)} />}
              {moved && <span class="tick" style={{ left: `${place(was)}%` }} />}
            </span>
            <span class="figure">
              <b>{numeral(value)}</b>
              <span class="change">{moved && `${value > was ? "+" : ""}${numeral(value - was, 3)}`}</span>
              <small>
                {low < high && `${numeral(low, 3)} to ${numeral(high, 3)}`}
                {chance !== undefined && `${percent(chance)} likely to be 1`}
              </small>
            </span>
          </li>
        ))}
      </ul>
      <Pager of="Variables" from={from.value} size={PAGE} total={all.length} onMove={(to) => (from.value = to)} />
      <p class="key" aria-hidden="true">
        {shown.some(({ moved }) => moved) && <span class="key-tick">Before your changes</span>}
        {shown.some(({ low, high }) => low < high) && <span class="key-whisker">{whiskers!.meaning}</span>}
      </p>
    </>
  );
}

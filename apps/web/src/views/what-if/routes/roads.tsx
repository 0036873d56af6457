import { useSignal } from "@preact/signals";
import { entry } from "@quantile-io/core";
import type { JSX } from "preact";
import { NumberInput } from "../../../parts/number-input.js";
import { Pager } from "../../../parts/pager.js";
import { Scroller } from "../../../parts/scroller.js";
import { amend } from "../../../state/kept.js";
import { journey } from "../../../state/viewing.js";
import type { ListedRoad, RoadChange } from "../../../worker/routes/journey.js";

const PAGE = 12;

function RoadRow({ road, attributes }: { road: ListedRoad; attributes: readonly string[] }): JSX.Element {
  const { position, isTaken } = road;
  // A road with no name of its own is called "a>b", which reads as one word and as one-way.
  const name = road.name.replace(`${road.from}>${road.to}`, `${road.from} – ${road.to}`);
  const change = journey.value.changes[position] ?? {};
  const set = (more: RoadChange): void =>
    amend(journey, { changes: { ...journey.value.changes, [position]: { ...change, ...more } } });
  const setAmount = (attribute: string, amount: number | undefined): void => {
    const { [attribute]: _, ...others } = change.attributes ?? {};
    set({ attributes: amount === undefined ? others : { ...others, [attribute]: amount } });
  };
  return (
    <tr class={isTaken ? "taken" : undefined}>
      <th scope="row">
        <bdi>{name}</bdi>
        {!isTaken && <small>not taken</small>}
      </th>
      <td>
        <input
          type="checkbox"
          aria-label={`Close ${name}`}
          checked={change.closed === true}
          onChange={(event) => set({ closed: event.currentTarget.checked })}
        />
      </td>
      {attributes.map((attribute) => {
        const [first, changed] = [entry(road.attributes, attribute) ?? 0, entry(change.attributes, attribute)];
        return (
          <td key={attribute} class={changed === undefined || changed === first ? undefined : "changed"}>
            <NumberInput
              label={`${attribute} of ${name}`}
              value={changed ?? first}
              onInput={(amount) => setAmount(attribute, amount)}
            />
          </td>
        );
      })}
    </tr>
  );
}

/** The roads on a journey's way, each of which can be closed or given other amounts. */
export function Roads(props: { roads: readonly ListedRoad[]; attributes: readonly string[] }): JSX.Element {
  const { roads, attributes } = props;
  const wanted = useSignal(0);
  const from = wanted.value < roads.length ? wanted.value : 0;
  return (
    <>
      <Scroller label="Roads on the way">
        <table class="roads">
          <thead>
            <tr>
              {["Road", "Closed", ...attributes].map((name, at) => (
                <th key={at} scope="col">
                  <bdi>{name}</bdi>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {roads.slice(from, from + PAGE).map((road) => (
              <RoadRow key={road.position} road={road} attributes={attributes} />
            ))}
          </tbody>
        </table>
      </Scroller>
      <Pager of="Roads" from={from} size={PAGE} total={roads.length} onMove={(to) => (wanted.value = to)} />
    </>
  );
}

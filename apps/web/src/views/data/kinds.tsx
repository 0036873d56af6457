import type { JSX } from "preact";
import { chooseKind } from "../../state/chosen-files.js";
import { options } from "../../state/inputs.js";

const KINDS = [
  {
    kind: "choice",
    title: "A choice among options",
    story: "Each time, someone took one of several options, such as a way to travel, a brand or a supplier.",
  },
  {
    kind: "shares",
    title: "Shares of a total",
    story: "Each row splits a total among its columns, such as hours, a budget, acres or megawatts.",
  },
  {
    kind: "routes",
    title: "Routes",
    story: "Each row is a trip through a network. This takes a second table, which lists the roads.",
  },
];

/** For a table that has no model. */
export function KindQuestion(): JSX.Element {
  return (
    <section class="card" aria-label="Kind of decisions">
      <h2>What kind of decisions does this table hold?</h2>
      <div class="examples kinds">
        {KINDS.map(({ kind, title, story }) => (
          <button
            type="button"
            key={kind}
            class="example"
            aria-pressed={options.value.kind === kind}
            onClick={() => chooseKind(kind)}
          >
            <strong>{title}</strong>
            <span>{story}</span>
          </button>
        ))}
      </div>
      <small>For any other kind, give a model: a file that lists the limits which people worked within.</small>
    </section>
  );
}

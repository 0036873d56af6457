import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { NameSelect } from "./name-select.js";
import { Sentence } from "./notice.js";
import { Pager } from "./pager.js";

const PAGE = 10;

interface Entry {
  readonly header: string;
  readonly readAs: string | undefined;
  readonly cells?: readonly string[];
  readonly problem?: string | undefined;
}

export function ColumnName({ header, cells = [] }: Pick<Entry, "header" | "cells">): JSX.Element {
  return (
    <div class="column-name">
      <bdi>{header || "(no header)"}</bdi>
      <small>
        <bdi>{cells.filter((cell) => cell !== "").join(",  ")}</bdi>
      </small>
    </div>
  );
}

interface Props {
  readonly entries: readonly Entry[];
  /** Each name on offer, and its words. */
  readonly uses: ReadonlyMap<string, string>;
  readonly none: string;
  /** It gets "" for none. */
  onPick(header: string, readAs: string): void;
}

/** Names from a table, each with a list of what it may stand for. */
export function Meanings({ entries, uses, none, onPick }: Props): JSX.Element {
  const from = useSignal(0);
  return (
    <>
      <ul class="column-list">
        {entries.slice(from.value, from.value + PAGE).map(({ header, readAs, cells, problem }) => (
          <li key={header} class="column plain">
            <ColumnName header={header} cells={cells} />
            <NameSelect
              label={`Read ${header} as`}
              names={[...uses.keys()]}
              words={uses}
              value={readAs}
              none={none}
              onPick={(name) => onPick(header, name)}
            />
            {problem && (
              <p>
                <Sentence text={problem} />
              </p>
            )}
          </li>
        ))}
      </ul>
      <Pager of="Names" from={from.value} size={PAGE} total={entries.length} onMove={(to) => (from.value = to)} />
    </>
  );
}

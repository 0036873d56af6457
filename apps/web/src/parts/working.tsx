import { percent } from "@quantile-io/report";
import type { JSX } from "preact";

/** A line that stands in for an answer while it is worked out. */
export function Working({ doing, done }: { readonly doing: string; readonly done: number | undefined }): JSX.Element {
  return (
    <p class="working">
      <span role="status">{doing}…</span> {done !== undefined && `${percent(done)} done`}
    </p>
  );
}

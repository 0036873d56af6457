import type { JSX } from "preact";

/** A bar filled to a share between 0 and 1. The number must stand beside it. */
export function Share({ share }: { readonly share: number }): JSX.Element {
  return (
    <span class="track" aria-hidden="true">
      <span style={{ width: `${100 * share}%` }} />
    </span>
  );
}

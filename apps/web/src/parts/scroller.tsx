import type { ComponentChildren, JSX } from "preact";

/** A table that scrolls sideways where it is too wide, by keyboard too. */
export function Scroller(props: { readonly label: string; readonly children: ComponentChildren }): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard can scroll only what it can focus
    <section class="scroller" aria-label={props.label} tabIndex={0}>
      {props.children}
    </section>
  );
}

import type { JSX } from "preact";

export function NothingYet(): JSX.Element {
  return (
    <div class="empty">
      <h1>There is no fit yet</h1>
      <p>Give a table of decisions, or pick an example, and press Fit.</p>
      <a class="button primary" href="#data">
        Choose the data
      </a>
    </div>
  );
}

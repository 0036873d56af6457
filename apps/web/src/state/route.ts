import { signal } from "@preact/signals";

export const viewNames = {
  data: "Data",
  result: "Result",
  rows: "Rows",
  "what-if": "What if",
  score: "Score",
  idea: "The idea",
};
export type View = keyof typeof viewNames;

const named = (): View => {
  const name = location.hash.slice(1);
  return Object.hasOwn(viewNames, name) ? (name as View) : "data";
};

/** It follows the address, so that the browser's Back button works. */
export const view = signal(named());
addEventListener("hashchange", () => {
  view.value = named();
});

export function show(next: View): void {
  location.hash = next;
}

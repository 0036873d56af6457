import type { Quality, Verdict } from "@quantile-io/core";
import type { JSX } from "preact";

const WORDS: Record<Verdict, string> = { good: "Good fit", weak: "Weak fit", poor: "Poor fit" };

export function VerdictBadge({ verdict }: Pick<Quality, "verdict">): JSX.Element {
  return <span class={`badge ${verdict}`}>{WORDS[verdict]}</span>;
}

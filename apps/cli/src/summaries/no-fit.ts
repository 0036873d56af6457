import type { NoFit } from "@quantile-io/core";
import { viewOf } from "@quantile-io/view/internal";
import { paragraph } from "../terminal/text.js";

export function summariseNoFit(fit: NoFit): string {
  const { headline, reason, remedies } = viewOf(fit);
  const head = paragraph([headline, reason]);
  if (remedies.length === 0) return head;
  return `${head}\n\nTry one of these:\n${remedies.map((remedy) => paragraph([remedy], "  ")).join("\n")}`;
}

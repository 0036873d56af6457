import type { Fit } from "@quantile-io/core";

export const hasOwnTaus = ({ observations }: Fit): boolean => observations.some(({ tau }) => tau !== undefined);

/** How distance is measured, to follow "the distance is". */
export function distanceInWords({ norm, scale }: Fit): string {
  const how = {
    inf: "the largest gap in any one variable",
    1: "the sum of the gaps in all variables",
    2: "the length of a straight line",
  }[norm];
  return scale === "spread" ? `${how}, with each variable counted in units of its usual spread` : how;
}

/** The same, to follow "within 2 of the best decision". */
export function measureInWords({ norm, scale }: Fit): string {
  const how = { inf: "in every variable", 1: "summed over the variables", 2: "in a straight line" }[norm];
  return scale === "spread" ? `${how}, with each in units of its own spread` : how;
}

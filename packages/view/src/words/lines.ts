import type { FoundFit } from "@quantile-io/core";

/** Whether each row has a line of its own, as the rows of one file do. */
export const areToldByLine = ({ observations }: FoundFit): boolean =>
  observations.every(({ line }, k) => line !== undefined && line > (observations[k - 1]?.line ?? 0));

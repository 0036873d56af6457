import type { Conditions } from "@quantile-io/core";
import { labelIn, plainName } from "../rows/column.js";

type Labelled = Pick<Conditions, "labels">;

interface Clustered {
  readonly clusterBy?: string | undefined;
  readonly observations?: readonly (Labelled & { readonly cluster?: number | null })[];
}

/** Gives the position of a row's cluster, where the fit knows its person: by the exact name, or else in any case or spacing. */
export function knownClusters({ clusterBy, observations = [] }: Clustered): (row: Labelled) => number | undefined {
  if (clusterBy === undefined) return () => undefined;
  const exact = new Map(observations.map((row) => [String(labelIn(row, clusterBy)), row.cluster]));
  const plain = new Map([...exact].map(([person, cluster]) => [plainName(person), cluster]));
  return (row) => {
    const person = labelIn(row, clusterBy)?.toString();
    if (person === undefined) return undefined;
    return (exact.has(person) ? exact.get(person) : plain.get(plainName(person))) ?? undefined;
  };
}

import type { ClusterComparison } from "@quantile-io/algorithms";
import { clusterFit, entry, type FoundFit } from "@quantile-io/core";
import { listed, percent, weightWord } from "@quantile-io/core/internal";
import { quoted, type Sentence, sentencesOf } from "../words/sentences.js";
import { welcomeSign } from "./names.js";
import { type CostLine, costLines, keyTo, scaleInWords } from "./ranges.js";

export interface ClustersView {
  /** The costs or weights that part the clusters most come first. Each has a line for each cluster that ranged it. */
  readonly contrasts: readonly { readonly label: string; readonly lines: readonly (CostLine | undefined)[] }[];
  /** The people in each cluster, by name. Empty unless the fit knows who decided. */
  readonly people: readonly (readonly string[])[];
  readonly lead: readonly Sentence[];
  /** How to read the contrasts. */
  readonly key: readonly Sentence[];
}

const MOST_SHARES = 5;

export function clustersOf(fit: FoundFit, { ranges }: ClusterComparison): ClustersView {
  const clusters = fit.clusters!;
  const word = weightWord(fit);
  const byCluster = ranges.map((found, at) => costLines(clusterFit(fit, at), found));
  const units = [...new Set(ranges.map(({ per }) => per))];
  // A unit that all share is 1 in each, or -1, so it comes last.
  const isUnit = ({ name }: CostLine): number => Number(units.length === 1 && name === units[0]);
  const first = byCluster[0]!.toSorted((a, b) => isUnit(a) - isUnit(b));
  const contrasts = first.map(({ label }) => ({
    label,
    lines: byCluster.map((own) => own.find((line) => line.label === label)),
  }));
  const shares = listed(
    clusters.map(({ share }) => percent(share)),
    MOST_SHARES,
  );
  return {
    contrasts,
    people: clusters.map((_, at) => peopleIn(fit, at)),
    lead: sentencesOf(
      `The rows fall into ${clusters.length} clusters, each with its own ${word}s, in shares of ${shares}.`,
      units.length === 1 && contrasts[0] && widestDifference(fit, contrasts[0], units[0]!),
    ),
    key: sentencesOf(
      `The clusters differ most in the first of these ${word}s.`,
      scaleInWords(fit, units),
      ...keyTo(fit, first),
      fit.clusterBy !== undefined &&
        `Rows with the same ${quoted(fit.clusterBy)} stay together, and count once in the shares.`,
    ),
  };
}

function peopleIn({ clusterBy, observations }: FoundFit, position: number): string[] {
  if (clusterBy === undefined) return [];
  const names = observations.flatMap(({ cluster, labels }) => (cluster === position && entry(labels, clusterBy)) || []);
  return [...new Set(names)].sort(new Intl.Collator("en", { numeric: true }).compare);
}

function widestDifference(
  fit: FoundFit,
  { lines }: ClustersView["contrasts"][number],
  unit: string,
): Sentence | undefined {
  const welcome = lines.map((line) => welcomeSign(fit) * (line?.fitted ?? Number.NaN));
  const [most, least] = [Math.max(...welcome), Math.min(...welcome)];
  const { name, feature } = lines[0]!;
  if (!(most > least) || feature || name === unit) return undefined;
  return `Measured against ${quoted(unit)}, ${quoted(name)} is most welcome in cluster ${welcome.indexOf(most) + 1} and least in cluster ${welcome.indexOf(least) + 1}.`;
}

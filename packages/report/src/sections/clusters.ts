import type { ClusterComparison } from "@quantile-io/algorithms";
import { clusterFit, type FoundFit } from "@quantile-io/core";
import { weightWord } from "@quantile-io/core/internal";
import { clustersOf } from "@quantile-io/view/internal";
import { dotsOf } from "../charts/dots.js";
import { type Content, markup } from "../markup.js";
import { numeral, percent } from "../numbers.js";
import { rangesTable } from "./cost.js";
import { folded, named, type Section, sentence, table } from "./section.js";

const MOST_DRAWN = 8;
const MOST_LABELS = 3;
const MOST_UNFOLDED = 3;
const MOST_PEOPLE_UNFOLDED = 20;
/** Where sizes differ by more than this, one scale would hide the smaller. */
const MOST_UNEVEN = 20;

function members(people: readonly string[]): Content {
  if (people.length === 0) return undefined;
  const names = people.map((name, at) => [at > 0 && ", ", named(name)]);
  return people.length > MOST_PEOPLE_UNFOLDED
    ? folded(`Its ${numeral(people.length)} people`, markup`<p>${names}</p>`)
    : markup`<p>Its people: ${names}.</p>`;
}

/** How the clusters differ, and then what the data settles about each. */
export function clusterSections(fit: FoundFit, comparison: ClusterComparison): Section[] {
  const { rows, labels, ranges } = comparison;
  const { contrasts, key, people } = clustersOf(fit, comparison);
  const clusters = fit.clusters!;
  const word = weightWord(fit);
  const positions = [...clusters.keys()];
  const typical = (at: number): Content =>
    labels[at]!.slice(0, MOST_LABELS).map(
      ({ column, value, share, elsewhere }) =>
        markup`<span class="label">${named(column)} = ${named(value)} <small>(${percent(share)}; ${percent(elsewhere)} elsewhere)</small></span> `,
    );
  const overview = table(positions, [
    { header: "Cluster", cell: (at) => at + 1 },
    { header: "Share", numeric: true, cell: (at) => percent(clusters[at]!.share) },
    { header: "Rows", numeric: true, cell: (at) => numeral(rows[at]!) },
    {
      header: "Verdict",
      cell: (at) => clusters[at]!.quality && markup`<span class="tag">${clusters[at]!.quality!.verdict}</span>`,
    },
    labels.some((found) => found.length > 0) && { header: "Mostly", cell: typical },
  ]);

  const parts = positions.map((at) => clusterFit(fit, at));
  const drawn = contrasts.slice(0, MOST_DRAWN).map(({ label: name, lines }) => {
    const values = lines.map((line) => line?.fitted ?? Number.NaN);
    return { name, values, size: Math.max(0, ...values.map((value) => Math.abs(value) || 0)) };
  });
  const sizes = drawn.map(({ size }) => size).filter((size) => size > 0);
  const oneScale = Math.max(...sizes) <= MOST_UNEVEN * Math.min(...sizes);
  const dots = drawn.map(({ name, values, size }) => ({
    name,
    values: oneScale ? values : values.map((value) => value / (size || 1)),
  }));
  const axis = oneScale ? `Fitted ${word}` : `Fitted ${word}, over the largest in its row`;
  const chart = dotsOf(
    `The ${word}s that part the clusters most`,
    axis,
    positions.map((at) => `Cluster ${at + 1}`),
    dots,
  );

  const details = positions.map((at) => {
    const remarks = [...(clusters[at]!.quality?.reasons ?? []), ...ranges[at]!.notes];
    const figures = rangesTable(parts[at]!, ranges[at]!);
    return markup`<h3>Cluster ${at + 1}</h3>${members(people[at]!)}<p>${remarks.map((text) => [sentence(text), " "])}</p>${at < MOST_UNFOLDED ? figures : folded(`Table of its ${word}s and their ranges`, figures)}`;
  });
  return [
    {
      id: "clusters",
      heading: "How the clusters differ",
      text: markup`<p>Each cluster is a group of rows that one set of ${word}s explains.</p>${overview}`,
      figure: {
        name: "cost",
        chart,
        caption: sentence(key.join(" ")),
      },
    },
    { id: "cost", heading: `Each cluster's ${word}s`, text: details },
  ];
}

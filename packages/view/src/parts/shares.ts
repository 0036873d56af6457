import type { ExpectedShares } from "@quantile-io/algorithms";
import { entry } from "@quantile-io/core";
import type { Part } from "./part.js";

const points = (share: number): string => (100 * share).toFixed(1);

/** Expected shares, and then their elasticities where there are any. */
export function sharesParts({ rows, shares, changed, elasticities }: ExpectedShares): Part[] {
  const options = Object.keys(shares);
  const compared = (option: string): string[] => {
    const change = changed![option]! - shares[option]!;
    return [`${points(changed![option]!)}%`, `${change < 0 ? "" : "+"}${points(change)}`];
  };
  const expected: Part = {
    id: "shares",
    heading: "Expected shares",
    sentences: [
      `A share is an option's mean chance over the ${rows === 1 ? "one row" : `${rows} rows`}.`,
      ...(changed ? ["The change from the first table to the second is in percentage points."] : []),
    ],
    table: {
      header: ["option", "share", ...(changed ? ["in the second table", "change"] : [])],
      rows: options.map((option) => [option, `${points(shares[option]!)}%`, ...(changed ? compared(option) : [])]),
    },
  };
  if (!elasticities) return [expected];
  const responses = Object.entries(elasticities).flatMap(([attribute, byOption]) =>
    Object.entries(byOption).map(([raised, own]) => [
      `${raised}.${attribute}`,
      ...options.map((option) => entry(own, option) ?? null),
    ]),
  );
  const sentences = [
    "An elasticity is the percentage by which a share changes when one amount rises by 1% in every row.",
  ];
  return [
    expected,
    {
      id: "elasticities",
      heading: "Elasticities",
      sentences,
      table: { header: ["1% more of", ...options], rows: responses },
    },
  ];
}

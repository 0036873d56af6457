import { type ByName, entry, type LearnedCost } from "@quantile-io/core";

/** The standard errors on either side of a 95% confidence interval. */
const Z = 1.96;

/**
 * Fieller's interval for a weight over the size of another: the ratios r at which `name - r × |per|` is within Z standard
 * errors of 0. It has no ends where `per` itself may be 0.
 */
export function ratioInterval(
  { standardErrors, covariance }: LearnedCost,
  weights: ByName,
  name: string,
  per: string,
): [number, number] {
  const [top, bottom] = [entry(weights, name)!, entry(weights, per)!];
  const variance = (of: string): number => (entry(standardErrors, of) ?? Infinity) ** 2;
  const a = bottom ** 2 - Z ** 2 * variance(per);
  if (name === per) return a > 0 ? [Math.sign(top), Math.sign(top)] : [-1, 1];
  if (!(a > 0) || variance(name) === Infinity) return [-Infinity, Infinity];

  const shared = entry(entry(covariance, name), per);
  // Without a covariance, the interval holds for either extreme of it.
  const most = Math.sqrt(variance(name) * variance(per));
  const ends = (shared === undefined ? [-most, most] : [shared]).flatMap((together) => {
    const b = Math.sign(bottom) * (top * bottom - Z ** 2 * together);
    const root = Math.sqrt(Math.max(0, b ** 2 - a * (top ** 2 - Z ** 2 * variance(name))));
    return [(b - root) / a, (b + root) / a];
  });
  return [Math.min(...ends), Math.max(...ends)];
}

import type { Listing } from "./listing.js";
import { firstRowsOf, type Partition, refine } from "./partition.js";

/** A local time in the small hours, or just before midnight, of a month in which clocks go back somewhere. */
const nightInAutumn = [
  /^\d{4}[-/](?:0[2-49]|1[01])[-/]\d\d[T ](?:0?[0-3]|2[34]):\d\d(?::\d\d(?:\.\d+)?)?$/,
  /^\d\d?\.(?:0?[2-49]|1[01])\.\d{4},? (?:0?[0-3]|2[34]):\d\d(?::\d\d)?$/,
  /^(?:(?:0?[2-49]|1[01])\/\d\d?|\d\d?\/(?:0?[2-49]|1[01]))\/\d{4},? (?:0?[0-3]|2[34]):\d\d(?::\d\d)?(?: AM)?$/,
];
/** The repeated hour holds this many decisions if there is one each minute. */
const mostRepeats = 60;

/**
 * When summer time ends an hour comes twice, and a local time cannot tell the two apart. Where such a time has each of
 * its names exactly twice, this gives the second of each to a decision of its own.
 */
export function splitRepeatedHours(
  listing: Listing,
  decisions: Partition,
  names: Partition,
  keys: readonly number[],
): { readonly decisions: Partition; readonly time: string; readonly line: number | undefined } | undefined {
  const cells = refine(decisions, names);
  if (cells.count === listing.length) return undefined;
  const counts = new Int32Array(cells.count);
  const turns = cells.parts.map((cell) => counts[cell]!++);
  const repeated = new Set(decisions.parts.filter((_, row) => turns[row]! > 0));
  if (!decisions.parts.every((decision, row) => !repeated.has(decision) || counts[cells.parts[row]!] === 2)) {
    return undefined;
  }
  const firsts = firstRowsOf(decisions);
  const timeOf = (decision: number): string | undefined => {
    const texts = keys.map((column) => listing.text(firsts[decision]!, column));
    // The date and the time may have a column each.
    const joined = texts.slice(1).map((text, at) => `${texts[at]} ${text}`);
    return [...texts, ...joined].find((text) => nightInAutumn.some((pattern) => pattern.test(text)));
  };
  const times = Array.from(repeated, timeOf);
  const years = new Set(times.map((time) => /\d{4}/.exec(time ?? "")?.[0]));
  const isRare = repeated.size < decisions.count && new Set(times).size <= mostRepeats * years.size;
  if (!isRare || times.includes(undefined)) return undefined;
  const split = refine(decisions, { parts: turns, count: 2 });
  return { decisions: split, time: times[0]!, line: listing.lines[turns.indexOf(1)] };
}

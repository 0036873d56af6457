/** What a number format shows of a date and time. */
export interface DateFormat {
  readonly hasDate: boolean;
  readonly hasSeconds: boolean;
  readonly hasFractions: boolean;
  /** Whether hours run on past 24, as in `[h]:mm`. */
  readonly isDuration: boolean;
}

const builtInTimes = new Map([
  [18, "h:mm"],
  [19, "h:mm:ss"],
  [20, "h:mm"],
  [21, "h:mm:ss"],
  [45, "mm:ss"],
  [46, "[h]:mm:ss"],
  [47, "mm:ss.0"],
]);
/** Ranges of ids. All but the first are those of East Asian and Thai locales. */
const builtInDates = [
  [14, 22],
  [27, 36],
  [50, 58],
  [71, 81],
] as const;

/** Nothing for the format of a plain number. `code` is the workbook's own spelling of it, if it gives one. */
export function dateFormatOf(id: number, code: string | undefined): DateFormat | undefined {
  const builtIn = builtInTimes.get(id) ?? (builtInDates.some(([from, to]) => id >= from && id <= to) ? "y" : "");
  // Quoted text, escaped and padding characters, colours and locales hold letters that stand for nothing.
  const marks = (code ?? builtIn).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard|a[m]?\/p[m]?/gi, "");
  if (!/[ymdhs]/i.test(marks) || /[#?]|(?<![.0])0/.test(marks)) return undefined;
  return {
    hasDate: /[yd]/i.test(marks) || !/[hs]/i.test(marks),
    hasSeconds: /s/i.test(marks),
    hasFractions: /s\.0/i.test(marks),
    isDuration: marks.includes("["),
  };
}

const dayLength = 86_400_000;
/** Day 0 of each system. The first counts 29 February 1900, so it is right from March of that year. */
const epochs = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) } as const;
export type DateSystem = keyof typeof epochs;

/**
 * A count of days as ISO 8601 text. A fraction of a day cannot hold most times exactly, and a filled series drifts
 * further, so it is rounded to the second unless the cell shows less.
 */
export function dateText(days: number, format: DateFormat, system: DateSystem): string {
  const unit = format.hasFractions ? 1 : 1000;
  const elapsed = Math.round((days * dayLength) / unit) * unit;
  const moment = new Date(epochs[system] + elapsed);
  if (Number.isNaN(moment.getTime())) return String(days);
  const text = withoutZeroFraction(moment.toISOString());
  const isTimeAlone = !format.hasDate && elapsed >= 0 && (format.isDuration || elapsed <= dayLength);
  if (!isTimeAlone) return text.replace(/T00:00:00$/, "");
  const time = String(Math.floor(elapsed / 3_600_000)).padStart(2, "0") + text.slice(text.indexOf(":"));
  return format.hasSeconds ? time : time.replace(/:00$/, "");
}

/** The text of a cell that holds its date in ISO 8601 already. */
export function isoDateText(text: string): string {
  return withoutZeroFraction(text).replace(/T00:00:00$/, "");
}

function withoutZeroFraction(text: string): string {
  return text.replace(/(?:\.0+)?Z?$/, "");
}

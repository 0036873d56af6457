// One cell's date, as people and spreadsheets spell it. The machine's time zone plays no part.

/** In days since 1970, under each order of day and month. NaN where the text is no date in that order. */
export interface DateReadings {
  readonly dayFirst: number;
  readonly monthFirst: number;
}

const DAY_MS = 86_400_000;
const MINUTES_IN_DAY = 1440;
/** A year of two digits below this is in the 2000s, as in POSIX. */
const CENTURY_PIVOT = 69;
const LANGUAGES = ["en", "de", "fr", "es", "it", "nl", "pt"];

const CLOCK =
  /(?:^|[t_,]|(?<=\d{4}):|,? (?:at )?)(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)? ?(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?(?: \(.*\)| [a-z]{3,4})?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;

export function readDate(cell: string): DateReadings {
  const text = withoutAccents(cell).replace(/\s+/g, " ").trim().replace(WEEKDAY, "");
  const clock = CLOCK.exec(text);
  const date = clock ? text.slice(0, clock.index).trim() : text;
  const share = clock ? shareOfDay(clock) : 0;
  const [, first, second, year] = /^(\d\d?)(?:[-/ ]|\. ?)(\d\d?)(?:[-/ ]|\. ?)(\d{4}|\d\d)\.?$/.exec(date) ?? [];
  if (year) {
    const [a, b] = [Number(first), Number(second)];
    return { dayFirst: dayOf(yearOf(year), b, a) + share, monthFirst: dayOf(yearOf(year), a, b) + share };
  }
  const day = clock && date === "" ? 0 : unambiguousDay(date);
  return { dayFirst: day + share, monthFirst: day + share };
}

function withoutAccents(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/[\p{M}\p{Cf}]/gu, "")
    .toLowerCase();
}

function shareOfDay([, hour, minute = "0", second = "0", half, sign, zoneHours, zoneMinutes = "0"]: string[]): number {
  if (Number(hour) > (half ? 12 : 24) || Number(minute) > 59) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const zone = sign ? Number(`${sign}1`) * (60 * Number(zoneHours) + Number(zoneMinutes)) : 0;
  return (60 * hours + Number(minute) + Number(second.replace(",", ".")) / 60 - zone) / MINUTES_IN_DAY;
}

/** A week, a month or a quarter stands for its first day. */
const SPELLINGS: readonly (readonly [RegExp, (...parts: string[]) => number])[] = [
  [/^(\d{4})(?:[-/ 年m]|\. ?)(\d\d?)(?:(?:[-/ 月]|\. ?)(\d\d?))?[.日月]?$/, (y, m, d = "1") => dayOf(+y, +m, +d)],
  [/^((?:19|20)\d\d)(\d\d)(\d\d)?$/, (y, m, d = "1") => dayOf(+y, +m, +d)],
  [/^(\d\d?)[-/](\d{4})$/, (m, y) => dayOf(+y, +m, 1)],
  [/^(\d{4})[- ]?w(\d\d?)(?:-(\d))?$/, (y, week, weekday = "1") => weekOf(+y, +week) + +weekday - 1],
  [/^(\d{4})[- ]?q([1-4])$/, (y, quarter) => dayOf(+y, 3 * +quarter - 2, 1)],
  [/^q([1-4])[-/ ]?(\d{4})$/, (quarter, y) => dayOf(+y, 3 * +quarter - 2, 1)],
  [
    /^(\d\d?)(?:st|nd|rd|th|er)?[-/. ]*(?:of |de )?([a-z]+)[-/., ]*(?:de )?(\d{4}|\d\d)$/,
    (d, m, y) => dayOf(yearOf(y), monthOf(m), +d),
  ],
  [/^([a-z]+)[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d\d)$/, (m, d, y) => dayOf(yearOf(y), monthOf(m), +d)],
  [/^(\d{4})[-/ ]([a-z]+)\.?(?:[-/ ](\d\d?))?$/, (y, m, d = "1") => dayOf(+y, monthOf(m), +d)],
  [/^([a-z]+)(?:[-/., ]*(\d{4})|[-']+(\d\d))$/, (m, long, short) => dayOf(yearOf(long ?? short), monthOf(m), 1)],
];

function unambiguousDay(date: string): number {
  for (const [pattern, read] of SPELLINGS) {
    const match = pattern.exec(date);
    if (match) return read(...match.slice(1));
  }
  return Number.NaN;
}

function yearOf(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < CENTURY_PIVOT ? 2000 : 1900);
}

function dayOf(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / DAY_MS : Number.NaN;
}

/** The Monday of an ISO week. The first week holds the 4th of January, and day 0 was a Thursday. */
function weekOf(year: number, week: number): number {
  const fourth = dayOf(year, 1, 4);
  return week >= 1 && week <= 53 ? 7 * Math.floor((fourth + 3) / 7) - 3 + 7 * (week - 1) : Number.NaN;
}

const monthNames = new Map<string, string[]>();

/** From 1, by a month's name or its first three letters or more. NaN where it is none, or could be two. */
function monthOf(word: string): number {
  if (word === "mrz" || word === "mrt") return 3;
  for (const language of word.length < 3 ? [] : LANGUAGES) {
    if (!monthNames.has(language)) {
      const { format } = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
      const names = Array.from({ length: 12 }, (_, month) => withoutAccents(format(Date.UTC(2000, month))));
      monthNames.set(language, names);
    }
    const months = monthNames.get(language)!.flatMap((name, at) => (name.startsWith(word) ? at + 1 : []));
    if (months.length === 1) return months[0]!;
  }
  return Number.NaN;
}

// A column of times: numbers, numbered periods such as "week 12", or dates, which become days since 1970.
import type { Column } from "./column.js";
import { type DateReadings, readDate } from "./dates.js";

export interface Times {
  readonly times: readonly number[];
  /** Whether they are dates, so that their unit is the day. */
  readonly dated: boolean;
}

export function timesOf(column: Column, warn: (warning: string) => void): Times {
  const { cells } = column;
  const numbers = column.numbers();
  const isNumber = numbers.map(Number.isFinite);
  const couldBeDates = cells.every((cell) => /^(?:19|20)\d{4}(?:\d\d)?$/.test(cell));
  if (!couldBeDates && isNumber.every(Boolean)) return { times: numbers, dated: false };

  const readings = cells.map(readDate);
  const unread = readings.findIndex(({ dayFirst, monthFirst }) => Number.isNaN(dayFirst) && Number.isNaN(monthFirst));
  if (unread < 0) return { times: inOneOrder(column, readings, warn), dated: true };
  if (couldBeDates) return { times: numbers, dated: false };
  const periods = numberedPeriods(cells);
  if (periods) return { times: periods, dated: false };
  if (isNumber.filter(Boolean).length > cells.length / 2)
    throw column.error(isNumber.indexOf(false), "which is not a number, as most of its times are; correct it");
  throw column.error(unread, "which is not a date; write it as 2024-01-31, or give a number in every row");
}

function numberedPeriods(cells: readonly string[]): number[] | undefined {
  const parts = cells.map((cell) => /^(\p{L}+)[-_. ]*(\d+)$/u.exec(cell.toLowerCase()));
  return parts.every((part) => part && part[1] === parts[0]![1]) ? parts.map((part) => Number(part![2])) : undefined;
}

/** All dates put the day first or all the month. Where no date shows which, the more regular series is taken. */
function inOneOrder(column: Column, readings: readonly DateReadings[], warn: (warning: string) => void): number[] {
  const dayFirst = readings.map((reading) => reading.dayFirst);
  const monthFirst = readings.map((reading) => reading.monthFirst);
  const [showsDay, showsMonth] = [monthFirst.findIndex(Number.isNaN), dayFirst.findIndex(Number.isNaN)];
  if (showsDay >= 0 && showsMonth >= 0) {
    const [earlier, later] = [Math.min(showsDay, showsMonth), Math.max(showsDay, showsMonth)];
    const [here, there] = later === showsDay ? ["day", "month"] : ["month", "day"];
    const other = `${column.placeOf(earlier)} has "${column.cells[earlier]}", with the ${there} first`;
    throw column.error(later, `with the ${here} first, but ${other}; use one order throughout`);
  }
  if (showsMonth >= 0) return monthFirst;
  const example = dayFirst.findIndex((day, k) => day !== monthFirst[k]);
  if (showsDay >= 0 || example < 0) return dayFirst;

  const hasDots = /^\d+\./.test(column.cells[example]!);
  const times = hasDots || longestGap(dayFirst) <= longestGap(monthFirst) ? dayFirst : monthFirst;
  const date = new Date(Math.floor(times[example]!) * 86_400_000);
  const spelt = date.toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
  warn(
    `In "${column.name}", day and month could be swapped. "${column.cells[example]}" is read as ${spelt}; if that is wrong, write dates as 2024-01-31.`,
  );
  return times;
}

function longestGap(times: readonly number[]): number {
  const sorted = Float64Array.from(times).sort();
  return sorted.reduce((most, time, at) => Math.max(most, time - (sorted[at - 1] ?? time)), 0);
}

import { flagOf } from "./fields.js";
import type { FitRequest, Saved } from "./worker/fits.js";

/** For a POSIX shell. */
const quoted = (word: string): string => (/^[\w./,=:+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
const path = (name: string): string => quoted(name.startsWith("-") ? `./${name}` : name);

function flagsOf(values: object): string[] {
  return Object.entries(values).flatMap(([name, value]: [string, unknown]) => {
    const flag = flagOf(name);
    if (value === undefined) return [];
    if (typeof value === "boolean") return `--${value ? "" : "no-"}${flag}`;
    if (Array.isArray(value)) return value.length === 0 ? [] : `--${flag} ${quoted(value.join(","))}`;
    if (typeof value !== "object" || value === null) return `--${flag} ${quoted(String(value))}`;
    return Object.entries(value).map(([from, to]) => `--${flag} ${quoted(`${from}=${to}`)}`);
  });
}

/** A command in pieces, between which a line may break. */
export type Command = readonly string[];

export function fitCommand({ files, options, settings }: FitRequest): Command {
  const others = { attributeTable: files.attributeTable?.name, costLimits: files.costLimits?.name };
  const flags = flagsOf({ ...options, ...others, ...settings, out: "fit.json" });
  return ["qio fit", path(files.model!.name), ...files.decisions!.map(({ name }) => path(name)), ...flags];
}

export function reportCommand({ file, solver }: Saved, per: string | undefined): Command {
  return ["qio report", path(file.name), ...flagsOf({ per, solver, out: "report.html" })];
}

export function predictCommand({ file, solver }: Saved, table: string, samples: number): Command {
  return ["qio predict", path(file.name), path(table), ...flagsOf({ samples, solver })];
}

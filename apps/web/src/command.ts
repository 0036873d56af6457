import { flagOf } from "@quantile-io/core/internal/options";
import type { Files, FitRequest } from "./request/request.js";
import { stemOf } from "./request/uploads.js";
import type { LaterTable } from "./worker/later-tables.js";
import type { Saved } from "./worker/saved.js";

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

export const fitName = ({ decisions }: Files): string => `${stemOf(decisions![0]!)}-fit.json`;
export const reportName = ({ file }: Saved): string => `${stemOf(file)}-report.html`;
export const reportTitle = ({ file }: Saved): string => `What were the decisions in “${stemOf(file)}” optimising?`;

export function fitCommand({ files, options, settings }: FitRequest): Command {
  const others = { attributeTable: files.attributeTable?.name, costLimits: files.costLimits?.name };
  const flags = flagsOf({ ...options, ...others, ...settings, out: fitName(files) });
  const paths = [files.model ?? files.roads ?? [], ...files.decisions!].flat().map(({ name }) => path(name));
  return ["qio fit", ...paths, ...flags];
}

export function reportCommand(saved: Saved, per: string | undefined): Command {
  const flags = flagsOf({ per, solver: saved.solver, out: reportName(saved) });
  return ["qio report", path(saved.file.name), ...flags];
}

/** `qio predict` or `qio score`. */
export function applyCommand(
  name: string,
  { file, solver }: Saved,
  { upload, options }: LaterTable,
  more: object = {},
): Command {
  return [`qio ${name}`, path(file.name), path(upload.name), ...flagsOf({ ...options, ...more, solver })];
}

import type { Stats } from "node:fs";
import type { Place } from "@quantile-io/core";

export type Role = NonNullable<Place["input"]>;

/** A file that this run has read. */
export interface Source {
  readonly file: string;
  readonly roles: readonly Role[];
  readonly stats: Stats;
}

// One process runs one command, so what it has read is kept once: for errors to name, and for outputs to avoid.
const sources: Source[] = [];

export function remember(source: Source): void {
  sources.push(source);
}

/** The file that last supplied this input. */
export function fileOf(role: Role | undefined): string | undefined {
  return role && sources.findLast(({ roles }) => roles.includes(role))?.file;
}

/** The name under which this very file was read, through whatever link. */
export function sourceWith({ dev, ino }: Stats): string | undefined {
  return sources.find(({ stats }) => stats.isFile() && stats.dev === dev && stats.ino === ino)?.file;
}

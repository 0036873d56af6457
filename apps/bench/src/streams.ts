import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@quantile-io/core";
import { printable } from "./markdown.js";

/** Progress and warnings go to standard error, so that standard output holds only results. */
export function note(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function saveFiles(folder: string, files: Readonly<Record<string, string>>): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  note(`Saved in ${folder}: ${Object.keys(files).join(", ")}`);
}

/** For a case's files, which unlike results may be the user's own. */
export function refuseToReplace(folder: string, names: readonly string[]): void {
  const taken = names.map((name) => join(folder, name)).find((file) => existsSync(file));
  if (taken) throw new InputError("this file exists; remove it, or give another --out", { file: taken });
}

import * as fs from "node:fs";
import { dirname, format, join, parse } from "node:path";
import { withoutTermination } from "../interrupt.js";

/** Replaces a file in one step, by way of a draft beside it. */
export function replace(target: string, chunks: Iterable<string>, mode: number | undefined): void {
  const draft = join(dirname(target), `.qio-${process.pid}-${Date.now()}.tmp`);
  withoutTermination(() => {
    const descriptor = fs.openSync(draft, "wx", mode);
    try {
      try {
        for (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}

/** Copies fit.json to fit.earlier.json, or to fit.earlier-2.json where that is taken, and gives the copy's path. */
export function keepEarlier(path: string): string {
  const { dir, name, ext } = parse(path);
  for (let count = 1; ; count++) {
    const copy = format({ dir, name: `${name}.earlier${count === 1 ? "" : `-${count}`}`, ext });
    try {
      fs.copyFileSync(path, copy, fs.constants.COPYFILE_EXCL);
      return copy;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

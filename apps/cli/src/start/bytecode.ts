// Bytecode is kept inside the installed package, so only those who may change the code can change it. Where that folder
// cannot be written, each run compiles what it needs.
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { isMainThread } from "node:worker_threads";

// An import of "node:fs" would also load its streams and promises.
const fs: typeof import("node:fs") = createRequire(import.meta.url)("node:fs");

const FOLDER = fileURLToPath(new URL("../node_modules/.cache/qio", import.meta.url));

/** The script that `wrap` makes of a file's text. */
export function compiled(filename: string, wrap: (source: string) => string): Script {
  const source = fs.readFileSync(filename);
  const code = wrap(source.toString());
  // The tag changes with V8's version and flags. V8 compares only the length of the source, so the file begins with it.
  const path = join(FOLDER, `${basename(filename)}.${cachedDataVersionTag()}`);
  const kept = unlessRefused(() => fs.readFileSync(path));
  if (kept?.subarray(0, source.length).equals(source)) {
    const script = new Script(code, { filename, cachedData: kept.subarray(source.length) });
    if (!script.cachedDataRejected) return script;
  }
  if (!isMainThread || !unlessRefused(openFolder)) return new Script(code, { filename });

  // Every function is compiled, so that the bytecode serves whichever command comes next.
  setFlagsFromString("--no-lazy");
  const script = new Script(code, { filename });
  setFlagsFromString("--lazy");
  const draft = `${path}.${process.pid}`;
  unlessRefused(() => {
    try {
      fs.writeFileSync(draft, Buffer.concat([source, script.createCachedData()]), { flush: true });
      fs.renameSync(draft, path);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
  return script;
}

function openFolder(): true {
  fs.mkdirSync(FOLDER, { recursive: true });
  fs.accessSync(FOLDER, fs.constants.W_OK);
  return true;
}

/** `undefined` where the file system refuses, since a run needs no bytecode. */
function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Error && "code" in error) return undefined;
    throw error;
  }
}

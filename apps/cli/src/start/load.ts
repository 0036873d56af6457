// Runs the command's CommonJS chunks from V8's bytecode, since compiling them is a quarter of a small fit's time. Node 20
// has no compile cache of its own, and takes bytecode only for scripts.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compiled } from "./bytecode.js";

interface Module {
  exports: Record<string, unknown>;
}

const modules = new Map<string, Module>();

/** A script cannot `import()`, so the build has it call `importModule`. */
const PARAMETERS = "exports, require, module, __filename, __dirname, importModule";

const require = createRequire(import.meta.url);

/** The exports of a chunk, which lies beside this file, or of a CommonJS package that is all in one file. */
export function load(specifier: string): Module["exports"] {
  const path = require.resolve(specifier);
  const known = modules.get(path);
  if (known) return known.exports;
  const module: Module = { exports: {} };
  modules.set(path, module);
  const run = compiled(path, (source) => `(function (${PARAMETERS}) {${source}\n})`).runInThisContext();
  run.call(module.exports, module.exports, requireModule, module, path, dirname(path), importModule);
  return module.exports;
}

function requireModule(specifier: string): unknown {
  return specifier.endsWith(".chunk.cjs") ? load(specifier) : require(specifier);
}

async function importModule(specifier: string): Promise<unknown> {
  return specifier === "highs" ? { default: load(specifier) } : import(specifier);
}

import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "@quantile-io/core";
import { checkArgument } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";

/**
 * The file URL of a module, or `undefined` where there is none. A path counts from the current folder. A package is
 * looked for beside this code and then from the current folder, since a global command cannot see a project's own.
 */
export async function locate(specifier: string): Promise<string | undefined> {
  checkArgument("locateAdapter", "specifier", specifier, "text");
  if (specifier.startsWith("file:")) return existsSync(fileURLToPath(specifier)) ? specifier : undefined;
  const looksLikeFile = /\.[cm]?js$/.test(specifier) && existsSync(specifier);
  if (looksLikeFile || specifier.startsWith(".") || isAbsolute(specifier)) return locate(pathToFileURL(specifier).href);

  const { resolve } = await import("import-meta-resolve");
  for (const parent of [import.meta.url, pathToFileURL(join(process.cwd(), "/")).href]) {
    try {
      const url = resolve(specifier, parent);
      if (url.startsWith("file:") && existsSync(fileURLToPath(url))) return url;
    } catch {
      // Not installed here, so try the next place.
    }
  }
  return undefined;
}

/** Starts the solver whose adapter module a package name, a path or a file URL names. */
export async function loadSolver(specifier: string): Promise<Solver> {
  checkArgument("loadSolver", "specifier", specifier, "text");
  const url = await locate(specifier);
  if (url === undefined) throw new InputError(`the adapter "${specifier}" was not found; install it or check its path`);
  const { default: create } = await import(url).catch((error: unknown) => {
    throw new InputError(`the adapter "${specifier}" could not be loaded: ${(error as Error)?.message}`);
  });
  const solver: Solver | undefined = typeof create === "function" ? await create() : undefined;
  if (typeof solver?.solve !== "function" || typeof solver.name !== "string") {
    throw new InputError(`"${specifier}" is no adapter; its default export must be a function that returns a solver`);
  }
  return solver;
}

import { InputError, suggest } from "@quantile-io/core";
import { loadSolver, locateAdapter, threadExecutor } from "@quantile-io/parallel";
import type { Executor, Solver } from "@quantile-io/solver";

export interface Backend {
  readonly name: string;
  readonly module: string;
  readonly licence: string;
  readonly suits: string;
}

/** Only the first comes with the command. */
export const backends: readonly Backend[] = [
  {
    name: "highs",
    module: new URL("./solver-highs.js", import.meta.url).href,
    licence: "MIT",
    suits: "any model; the default",
  },
  { name: "glpk", module: "@quantile-io/solver-glpk", licence: "GPL-3.0", suits: "a second opinion" },
  {
    name: "jslp",
    module: "@quantile-io/solver-jslp",
    licence: "Unlicense",
    suits: "small models, without WebAssembly",
  },
];

export function installCommand({ module }: Backend): string {
  return `npm install ${module}`;
}

/** The file URL of the adapter that `--solver` names. */
export async function adapterOf(name: string): Promise<string> {
  const backend = backends.find((known) => known.name === name || known.module === name);
  const url = await locateAdapter(backend?.module ?? name);
  if (url !== undefined) return url;
  if (backend) {
    const remedy = `run "${installCommand(backend)}" in this folder, or add -g if qio is installed globally`;
    throw new InputError(`the solver ${backend.name} (${backend.licence}) is not installed; ${remedy}`);
  }
  const names = backends.map((known) => known.name);
  const remedy = suggest(name, names) || `; use ${names.join(", ")}, or the package or path of an adapter`;
  throw new InputError(`\`solver\` "${name}" is no known solver, installed package or file${remedy}`);
}

const opened = new Map<string, Promise<Solver>>();

/** Starts each solver once, since that takes as long as a small fit. */
export function openSolver(name: string): Promise<Solver> {
  if (!opened.has(name)) opened.set(name, adapterOf(name).then(loadSolver));
  return opened.get(name)!;
}

/** Calls `work` with an executor for `--threads`, or with none for one thread. Threads start only if it is used. */
export async function withThreads<T>(
  flags: { readonly solver: string; readonly threads: number },
  work: (executor: Executor | undefined) => Promise<T>,
): Promise<T> {
  if (flags.threads === 1) return work(undefined);
  const executor = threadExecutor({ solver: await adapterOf(flags.solver), threads: flags.threads });
  try {
    return await work(executor);
  } finally {
    await executor.close();
  }
}

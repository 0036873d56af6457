import { InputError, suggest } from "@quantile-io/core";
import { loadSolver, locateAdapter } from "@quantile-io/parallel";
import type { Solver } from "@quantile-io/solver";
import { inRepository } from "./machine.js";

const backends = ["highs", "glpk", "jslp"];

/** The file URL of a solver's adapter. */
export async function adapterOf(solver: string): Promise<string> {
  const url = await locateAdapter(
    backends.includes(solver) ? inRepository(`packages/solver-${solver}/dist/index.js`) : solver,
  );
  if (url !== undefined) return url;
  const remedy = suggest(solver, backends) || `; give ${backends.join(", ")}, or an adapter's package or path`;
  throw new InputError(`the solver "${solver}" was not found${remedy}`);
}

export async function openSolver(name: string): Promise<Solver> {
  return loadSolver(await adapterOf(name));
}

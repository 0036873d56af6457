import type { Solver } from "@quantile-io/solver";
import { highs } from "@quantile-io/solver-highs";
import { jslp } from "@quantile-io/solver-jslp";
import type { Backend } from "../request/request.js";

let highsWasm = "";
const opened = new Map<Backend, Promise<Solver>>();

export function locateHighs(address: string): void {
  highsWasm = address;
}

async function open(backend: Backend): Promise<Solver> {
  // GLPK is under the GPL. Any other mode drops this line, and the package with it.
  if (import.meta.env.MODE === "glpk" && backend === "glpk") return (await import("@quantile-io/solver-glpk")).glpk();
  return backend === "jslp" ? jslp() : highs({ locateFile: () => highsWasm });
}

export function solverOf(backend: Backend = "highs"): Promise<Solver> {
  if (!opened.has(backend)) opened.set(backend, open(backend));
  return opened.get(backend)!;
}

import { InputError, type Method } from "@quantile-io/core";
import type { MethodFunction, Run } from "../problem/run.js";
import { facets } from "./algorithm-1.js";
import { dbarExact } from "./algorithm-2.js";
import { dbar } from "./algorithm-2-heuristic.js";
import { dtilde } from "./algorithm-3.js";
import { classical } from "./classical.js";
import { mip } from "./mip.js";
import { mipOwnFaces } from "./mip-own-faces.js";

export const paperMethods: Record<Exclude<Method, "search">, MethodFunction> = {
  facets,
  mip: (run, radius) => (run.ownFaces ? mipOwnFaces(run, radius) : mip(run, radius)),
  "dbar-exact": dbarExact,
  dbar,
  dtilde,
  classical,
};

/** Refuses what the run's method cannot do, before any time is spent. */
export function checkPaperMethod({ settings: { method, norm, solver }, ownFaces }: Run): void {
  if (method === "classical") return;
  if (ownFaces && method !== "mip") {
    throw new InputError(
      `the limits vary by row, and the ${method} method finds one tight set for all rows; add \`faces: shared\`, or use \`method: search\``,
    );
  }
  if (method === "facets") return;
  if (norm === "2") {
    throw new InputError(
      `the ${method} method solves linear programs, which cannot measure \`norm: 2\`; use \`method: search\`, or another norm`,
    );
  }
  if (method !== "dtilde" && !solver.integers) {
    throw new InputError(
      `the ${method} method needs integers, which ${solver.name} cannot solve for; use \`method: search\`, or \`solver: highs\``,
    );
  }
}

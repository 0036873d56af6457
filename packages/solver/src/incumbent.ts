import { allowedGap, checkedPoint } from "./checks.js";
import { dot } from "./vectors.js";
import type { WorkingProgram } from "./working-program.js";

/** The best point so far that has passed its checks. */
export class Incumbent {
  best: { readonly x: Float64Array; readonly objective: number } | undefined;
  /** An objective must lie below this to count as better. */
  cutoff = Infinity;

  constructor(private readonly program: WorkingProgram) {}

  /** Keeps the point, with its integers rounded, if it is the best so far. Returns what is wrong with it, if anything. */
  offer(point: ArrayLike<number> | undefined): string | undefined {
    const x = checkedPoint(this.program, point);
    if (typeof x === "string") return x;
    const objective = dot(this.program.cost, x);
    if (objective < (this.best?.objective ?? Infinity)) {
      this.best = { x, objective };
      this.cutoff = objective - allowedGap(this.program, x);
    }
    return undefined;
  }
}

import { SolverError } from "@quantile-io/core";
import { type Face, tolerances } from "@quantile-io/geometry/internal";
import type { Problem } from "../../problem/problem.js";

/** A closed face that a quorum is known to support, and that an allowed cost has as its optimum for that quorum. */
export interface Solution {
  readonly face: Face;
  /** Its rank or its count. */
  readonly value: number;
  /** Observations that were shown to lie within the radius of the search that found it. */
  readonly supporters?: readonly number[] | undefined;
  /** Where matrices vary: the supporters that one cost suits. */
  readonly members?: readonly number[] | undefined;
  /** The least radius at which a quorum supports it, once that matters. */
  readonly radius?: number | undefined;
  /** The sum of the quorum's radii, once that matters. */
  readonly total?: number | undefined;
}

/**
 * What counts as better. "grow" wants a larger face within the radius. "shrink" wants one of the same size that is
 * strictly nearer, and "tie" also looks at those that are just as near. "find" wants any one of the size.
 */
export type Goal = { readonly kind: "grow" } | { readonly kind: "shrink" | "tie" | "find"; readonly size: number };

/** Why a face may be left undecided, in the words of a warning. */
export const doubts = {
  undecided: "Some faces could not be decided",
  conditioning: "Some constraints are too nearly parallel to tell apart",
  unbounded: "An unobserved variable leaves a slack without a limit",
  brokenProof: "A proof turned out to be wrong",
} as const;

/** Radii that differ by less than this are a tie. */
export const tieMargin = (radius: number): number =>
  radius === Infinity ? 0 : 1e-7 * radius + 8 * tolerances.distance;

/** A method's best face so far, its proved bound, and any doubt. Every claim of a proof goes through it. */
export class Incumbent {
  /** Why some face was left undecided. From then on the bound stays where it is. */
  doubt: string | undefined;
  onChange: (() => void) | undefined;
  private readonly firstBound: number;
  private lowest: number;

  constructor(
    private readonly problem: Problem,
    readonly goal: Goal,
    bound: number,
    private solution?: Solution,
  ) {
    this.firstBound = this.lowest = bound;
  }

  get best(): Solution | undefined {
    return this.solution;
  }

  get value(): number {
    return this.solution?.value ?? 0;
  }

  /** No face within the radius to beat has a larger value. */
  get bound(): number {
    return this.lowest;
  }

  /** The least value that a better face has. */
  get target(): number {
    return this.goal.kind === "grow" ? this.value + 1 : this.goal.size;
  }

  /** Whether nothing better exists. */
  get proved(): boolean {
    return this.bound < this.target || (this.goal.kind === "find" && this.solution !== undefined);
  }

  /** Whether the goal tells faces apart by their distances. */
  get wantsNearest(): boolean {
    return this.goal.kind === "shrink" || this.goal.kind === "tie";
  }

  /** The radius within which a better face must lie. */
  radiusToBeat(given: number): number {
    const radius = this.solution?.radius;
    if (radius === undefined || !this.wantsNearest) return given;
    return Math.min(given, radius + (this.goal.kind === "tie" ? 1 : -2) * tieMargin(radius));
  }

  /** Takes a face if it is better, and says whether it was. */
  improve(found: Solution): boolean {
    if (this.solution && this.compare(found, this.solution) >= 0) return false;
    this.replace(found);
    return true;
  }

  /** Takes a face whether or not it is better. */
  replace(found: Solution): void {
    this.solution = found;
    this.changed();
  }

  /** Lowers the bound, unless a doubt stands in the way. */
  prove(bound: number): void {
    if (this.doubt !== undefined || bound >= this.lowest) return;
    this.lowest = bound;
    this.changed();
  }

  /** Some doubts are about the rows themselves, and so about what was proved from them earlier too. */
  leaveUndecided(reason: string): void {
    this.doubt ??= reason;
    if (reason === doubts.conditioning || reason === doubts.brokenProof) this.lowest = this.firstBound;
  }

  /** A face above the bound shows that the proof was wrong. The face is kept, and the proof is not. */
  private changed(): void {
    const { value, bound } = this;
    const broken = this.goal.kind === "grow" && value > bound;
    if (broken) this.leaveUndecided(doubts.brokenProof);
    this.onChange?.();
    if (broken) throw brokenProof(value, bound);
  }

  /** Negative where the first face is the better: by value, or by the quorum's distance, its total, then names. */
  private compare(first: Solution, second: Solution): number {
    if (!this.wantsNearest) return second.value - first.value;
    for (const key of ["radius", "total"] as const) {
      const [mine, other] = [first[key], second[key]];
      if (mine === undefined || other === undefined) return 0;
      if (Math.abs(mine - other) > tieMargin(Math.min(mine, other))) return mine - other;
    }
    const { sides } = this.problem;
    const names = ({ face }: Solution): string =>
      face
        .map((row) => `${sides[row]!.name}\0${sides[row]!.kind}${sides[row]!.side}`)
        .sort()
        .join("\0");
    return names(first) < names(second) ? -1 : 1;
  }
}

export function brokenProof(value: number, bound: number): SolverError {
  return new SolverError(
    `a face reaches ${value}, above the proved bound of ${bound}; the model may be badly conditioned`,
  );
}

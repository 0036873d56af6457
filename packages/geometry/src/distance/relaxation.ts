import { tolerances } from "../linear/tolerances.js";
import { type Face, type Region, withEqualities } from "../polyhedron/region.js";
import { cutFrom, type Multipliers } from "./cut.js";
import type { Comparison } from "./oracle.js";
import { Tableau } from "./tableau.js";

/** Beyond this many entries, a dense tableau is no faster than the oracle. */
const MOST_ENTRIES = 40_000;
/** Entries over all tableaux. Each observation keeps its own basis while they fit, and shares one after that. */
const MOST_KEPT = 1_000_000;
/** Once this many successive rows have proved to be needed, the heavier ones nearly always are too. */
const MOST_REFUSALS = 2;
const UNKNOWN: Comparison = { within: "unknown", atLeast: 0, atMost: Infinity };
const PERHAPS: Comparison = { within: "yes", atLeast: 0, atMost: Infinity };

/**
 * Compares faces with a radius in the max norm, heeding only the equalities and some of the inequalities. So its "yes"
 * proves nothing, and has no point. Its "no" is checked as the oracle's is, and blames few of the face's rows.
 */
export class Relaxation {
  private readonly rows: readonly number[];
  private readonly places: Map<number, number>;
  private readonly tableaux: Tableau[] = [];
  private readonly isTight: Uint8Array;
  private readonly weights: Float64Array;
  private face: Face = [];
  /** Effort so far, in multiplications. */
  work = 0;

  /** For regions with the reference's matrix, and faces of these inequalities. `undefined` where they are too many. */
  static of(reference: Region, inequalities: Face): Relaxation | undefined {
    const rows = withEqualities(reference, inequalities);
    return rows.length * reference.width > MOST_ENTRIES ? undefined : new Relaxation(reference, rows);
  }

  private constructor(
    private readonly reference: Region,
    rows: readonly number[],
  ) {
    this.rows = rows;
    this.places = new Map(rows.map((row, place) => [row, place]));
    this.isTight = new Uint8Array(reference.normals.length).fill(1, reference.inequalities);
    this.weights = new Float64Array(rows.length);
  }

  setFace(face: Face): void {
    for (const row of this.face) this.isTight[row] = 0;
    for (const row of face) this.isTight[row] = 1;
    this.face = face;
  }

  /** `key` is a small whole number that names the centre. */
  compare(key: number, region: Region, centre: Float64Array, radius: number): Comparison {
    const tableau = this.tableauFor(key);
    const before = tableau.work;
    this.setBounds(tableau, region, centre, radius + 4 * tolerances.distance);
    const stride = 1.5 * radius + tolerances.slack;
    const outcome = tableau.solve(stride);
    const multipliers = outcome === "empty" ? this.fewMultipliers(tableau, stride) : undefined;
    this.work += tableau.work - before + (multipliers ? 2000 + this.face.length * region.width : 200);
    if (outcome === "found") return PERHAPS;
    const cut = multipliers && cutFrom(region, this.isTight, multipliers, "inf");
    const atLeast = cut?.separation(centre) ?? 0;
    const beyond = atLeast === Infinity || atLeast > radius + tolerances.distance;
    return beyond ? { within: "no", atLeast, atMost: Infinity, cut } : UNKNOWN;
  }

  private tableauFor(key: number): Tableau {
    const { rows, reference } = this;
    const slot = key % Math.ceil(MOST_KEPT / (rows.length * reference.width));
    this.tableaux[slot] ??= new Tableau(
      reference.width,
      rows.map((row) => reference.normals[row]!),
    );
    return this.tableaux[slot];
  }

  private setBounds({ lower, upper }: Tableau, { width, limits }: Region, centre: Float64Array, radius: number): void {
    const { rows, isTight } = this;
    for (let j = 0; j < width; j++) {
      const seen = !Number.isNaN(centre[j]);
      lower[j] = seen ? centre[j]! - radius : -Infinity;
      upper[j] = seen ? centre[j]! + radius : Infinity;
    }
    for (let place = 0; place < rows.length; place++) {
      const limit = limits[rows[place]!]!;
      lower[width + place] = limit;
      upper[width + place] = isTight[rows[place]!] && limit > -Infinity ? limit : Infinity;
    }
  }

  /** A deletion filter: loosens each blamed row, the lightest first, and leaves it loose where the contradiction stays. */
  private fewMultipliers(tableau: Tableau, stride: number): Multipliers {
    const { face, weights, rows } = this;
    const { lower, upper } = tableau;
    const { width } = this.reference;
    const places = face.map((row) => this.places.get(row)!);
    const learn = (): void => {
      tableau.multipliers(weights);
      for (const place of places) if (weights[place]! >= 0) upper[width + place] = Infinity;
    };
    learn();
    let untried = places;
    for (let refusals = 0; refusals < MOST_REFUSALS; ) {
      untried = untried.filter((place) => weights[place]! < 0);
      if (untried.length === 0) break;
      const lightest = untried.reduce((best, place) => (weights[place]! >= weights[best]! ? place : best));
      untried.splice(untried.indexOf(lightest), 1);
      upper[width + lightest] = Infinity;
      if (tableau.solve(stride) === "empty") {
        learn();
        refusals = 0;
      } else {
        upper[width + lightest] = lower[width + lightest]!;
        refusals++;
      }
    }
    const used = { rows: [] as number[], weights: [] as number[] };
    for (let place = 0; place < rows.length; place++) {
      if (weights[place] === 0) continue;
      used.rows.push(rows[place]!);
      used.weights.push(weights[place]!);
    }
    return used;
  }
}

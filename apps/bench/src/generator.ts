import { InputError, type Model, type Observation, sizeLimits } from "@quantile-io/core";
import { normal, type Random, seededRandom } from "./random.js";

/** The paper's n, m and K. */
export interface Shape {
  readonly variables: number;
  readonly constraints: number;
  readonly observations: number;
}

export interface GeneratorOptions extends Shape {
  /** Default 0. One seed gives one region at any number of observations, and more observations extend fewer. */
  readonly seed?: number | undefined;
  /** The standard deviation of each value's error. Default 1.7, at which a tau of 3 to 4 admits most of a vertex's rows. */
  readonly noise?: number | undefined;
  /** The share of observations that are far off. Default 0.1. */
  readonly outliers?: number | undefined;
}

export interface Generated {
  readonly model: Model;
  readonly observations: Observation[];
  /** The vertex that the observations scatter around. */
  readonly vertex: Record<string, number>;
}

/** Every constraint touches the ball of this radius, so none is redundant. */
const RADIUS = 60;
/** The standard deviation of an outlier's values. */
const OUTLIER_NOISE = 40;

/** A bounded region with random unit rows, and noisy observations of one of its vertices. */
export function generate(options: GeneratorOptions): Generated {
  const { seed = 0, noise = 1.7, outliers = 0.1 } = options;
  checkShape(options);
  const names = Array.from({ length: options.variables }, (_, j) => `x${j + 1}`);
  const named = (values: readonly number[]): Record<string, number> =>
    Object.fromEntries(names.map((name, j) => [name, values[j]!]));

  const shaping = seededRandom(seed, 1);
  const rows = enclosingRows(options, shaping);
  const vertex = walkToVertex(rows, direction(options.variables, shaping));
  const scattering = seededRandom(seed, 2);
  const observations = Array.from({ length: options.observations }, (_, k) => {
    // Outliers are evenly spaced, so every prefix has its share of them.
    const far = Math.floor((k + 1) * outliers + 1e-9) > Math.floor(k * outliers + 1e-9);
    const spread = far ? OUTLIER_NOISE : noise;
    return { values: named(vertex.map((value) => rounded(value + spread * normal(scattering), 4))) };
  });
  const model: Model = {
    sense: "minimize",
    objective: {},
    variables: names.map((name) => ({ name, lower: null, upper: null })),
    constraints: rows.map((row, i) => ({ name: `c${i + 1}`, coefficients: named(row), lower: -RADIUS, upper: null })),
  };
  return { model, observations, vertex: named(vertex) };
}

/** Such as "n15-m100-k35". */
export function shapeName({ variables, constraints, observations }: Shape): string {
  return `n${variables}-m${constraints}-k${observations}`;
}

export function parseShape(name: string): Shape {
  const match = /^n(\d+)-m(\d+)-k(\d+)$/.exec(name);
  if (!match) throw new InputError(`"${name}" is no size; give variables, constraints and rows, as n15-m100-k35`);
  const shape = { variables: Number(match[1]), constraints: Number(match[2]), observations: Number(match[3]) };
  checkShape(shape);
  return shape;
}

function checkShape(shape: Shape): void {
  const { variables, constraints, observations } = shape;
  if (![variables, constraints, observations].every((count) => Number.isInteger(count) && count >= 1)) {
    throw new InputError(`"${shapeName(shape)}" is no size; each count must be a whole number, 1 or more`);
  }
  if (constraints <= variables) {
    throw new InputError(`"${shapeName(shape)}" cannot be bounded; give more constraints than variables`);
  }
  const counts = { variables, constraints, rows: observations, cells: observations * variables };
  for (const what of ["variables", "constraints", "rows", "cells"] as const) {
    if (counts[what] > sizeLimits[what]) {
      throw new InputError(`"${shapeName(shape)}" passes the limit of ${sizeLimits[what]} ${what}`);
    }
  }
}

/** The last row opposes the sum of the others. So every direction meets some row, and the region is bounded. */
function enclosingRows({ variables, constraints }: Shape, random: Random): number[][] {
  const rows = Array.from({ length: constraints - 1 }, () => direction(variables, random));
  // On a line, random signs may cancel.
  const summed = variables === 1 ? rows.slice(0, 1) : rows;
  rows.push(unit(summed.reduce((sum, row) => plus(sum, -1, row), new Array<number>(variables).fill(0))));
  return rows.map((row) => row.map((value) => rounded(value, 6)));
}

/** Slides from the centre along a heading, keeping tight each row that it meets. It needs no solver. */
function walkToVertex(rows: readonly number[][], start: number[]): number[] {
  let point = start.map(() => 0);
  let heading = start;
  const tightBasis: number[][] = [];
  const alongFace = (vector: number[]): number[] =>
    tightBasis.reduce((rest, axis) => plus(rest, -dot(rest, axis), axis), vector);
  while (tightBasis.length < point.length) {
    heading = unit(alongFace(heading));
    let [step, met] = [Infinity, rows[0]!];
    for (const row of rows) {
      const approach = -dot(row, heading);
      const room = (dot(row, point) + RADIUS) / approach;
      if (approach > 1e-9 && room < step) [step, met] = [room, row];
    }
    point = plus(point, step, heading);
    tightBasis.push(unit(alongFace(met)));
  }
  return point;
}

const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, value, j) => sum + value * b[j]!, 0);
const plus = (a: readonly number[], times: number, b: readonly number[]): number[] =>
  a.map((value, j) => value + times * b[j]!);
/** Adding 0 turns -0 into 0, which a file would do too. */
const rounded = (value: number, digits: number): number => Math.round(value * 10 ** digits) / 10 ** digits + 0;

function unit(vector: readonly number[]): number[] {
  const length = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / length);
}

function direction(length: number, random: Random): number[] {
  return unit(Array.from({ length }, () => normal(random)));
}

import { seededRandom, shuffle } from "@quantile-io/core/internal";
import fc from "fast-check";

/**
 * Small regions whose whole-number rows pass through or near one point, so that degenerate vertices, repeated rows,
 * implied equalities and unbounded directions are all common.
 */
export const smallProblems = fc.integer({ min: 2, max: 3 }).chain((width) => {
  const names = ["x", "y", "z"].slice(0, width);
  const vector = (items) => fc.array(items, { minLength: width, maxLength: width });
  const named = (values) => Object.fromEntries(names.map((name, j) => [name, values[j]]));
  const row = fc.record({
    normal: vector(fc.integer({ min: -2, max: 2 })).filter((normal) => normal.some((value) => value !== 0)),
    room: fc.constantFrom(0, 0, 1, 2, 3),
    shape: fc.constantFrom("lower", "lower", "lower", "upper", "upper", "upper", "range", "equal"),
  });
  const bounds = fc.constantFrom([null, null], [null, null], [0, null], [-1, 2]);
  const value = fc.integer({ min: -40, max: 40 }).map((twentieths) => twentieths / 20);
  return fc.record({
    model: fc
      .tuple(fc.array(row, { minLength: 2, maxLength: 5 }), vector(bounds), fc.constantFrom("minimize", "maximize"))
      .map(([rows, limits, sense]) => ({
        sense,
        objective: {},
        variables: names.map((name, j) => ({ name, lower: limits[j][0], upper: limits[j][1] })),
        constraints: rows.map(({ normal, room, shape }, i) => ({
          name: `c${i}`,
          coefficients: named(normal),
          lower: shape === "upper" ? null : shape === "equal" ? 0 : 0 - room,
          upper: shape === "lower" ? null : shape === "equal" ? 0 : room + (shape === "range" ? 1 : 0),
        })),
      })),
    observations: fc.array(
      fc
        .tuple(vector(value), fc.integer({ min: 0, max: 15 }))
        .map(([values, hidden]) => ({ values: named(values.map((seen, j) => (j === hidden ? null : seen))) })),
      { minLength: 3, maxLength: 6 },
    ),
    theta: fc.constantFrom(0.5, 0.75, 1),
    tau: fc.constantFrom(0.3, 0.75, 1, 1.5, 2.5),
  });
});

export const runs = (count) => ({
  seed: Number(process.env.QIO_SEED ?? 1),
  numRuns: count * Number(process.env.QIO_RUNS ?? 1),
});

const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));

/** Moves the decimal point, so that the numbers as written keep their exact proportions. */
const shifted = (value, places) => {
  if (value === null) return null;
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + places}`);
};

const small = fc.integer({ min: -2, max: 2 });
const variable = fc.nat(2);

/** A few observations get other limits, or with `coefficients` other matrices. Several may get the same change. */
export const withChanges = (problems, coefficients) => {
  const change = fc.record({ row: fc.nat(4), by: fc.constantFrom(-1, 1, 2, null), j: variable, value: small });
  const picks = fc.array(fc.nat(3), { minLength: 6, maxLength: 6 });
  return fc.tuple(problems, fc.tuple(change, change), picks).map(([problem, changes, picked]) => {
    const { constraints, variables } = problem.model;
    const limitsFor = ({ row, by, j, value }) => {
      const { name, lower, upper } = constraints[row % constraints.length];
      if (coefficients && by !== 2)
        return { [name]: { coefficients: { [variables[j % variables.length].name]: value } } };
      const moved = (limit) => (limit === null || by === null ? null : limit + by);
      return { [name]: { lower: moved(lower), upper: moved(upper) } };
    };
    const observations = problem.observations.map((observation, k) =>
      changes[picked[k]] ? { ...observation, limits: limitsFor(changes[picked[k]]) } : observation,
    );
    return { ...problem, observations };
  });
};

export const withCostLimits = (problems) => {
  const ranges = fc.constantFrom([0, null], [null, 0], [0, 0], [1, null], [-2, -1]);
  const limit = fc.tuple(fc.tuple(small, small, small), ranges);
  return fc.tuple(problems, fc.array(limit, { minLength: 1, maxLength: 2 })).map(([problem, limits]) => ({
    ...problem,
    costLimits: limits.map(([values, [lower, upper]], i) => ({
      name: `known${i}`,
      coefficients: Object.fromEntries(
        problem.model.variables.map(({ name }, j) => [name, values[j] || (j === i ? 1 : 0)]),
      ),
      lower,
      upper,
    })),
  }));
};

/** Gives each constraint and each variable a unit of its own, so that coefficients run from 1e-5 to 1e7. */
export const withUnits = (problems) => {
  const places = (min, max) => fc.array(fc.integer({ min, max }), { minLength: 5, maxLength: 5 });
  return fc.tuple(problems, places(-3, 5), places(-2, 2)).map(([{ model, observations, ...rest }, ofRow, ofColumn]) => {
    const unit = (name) => ofColumn["xyz".indexOf(name)];
    const scaled = (item, by) => ({
      ...item,
      ...("lower" in item && { lower: shifted(item.lower, by), upper: shifted(item.upper, by) }),
      ...(item.coefficients && {
        coefficients: mapValues(item.coefficients, (value, name) => shifted(value, by - unit(name))),
      }),
    });
    const scaledRow = (row, name) => scaled(row, ofRow[Number(name.slice(1))]);
    return {
      ...rest,
      model: {
        ...model,
        variables: model.variables.map((item) => scaled(item, unit(item.name))),
        constraints: model.constraints.map((row) => scaledRow(row, row.name)),
      },
      observations: observations.map(({ values, limits }) => ({
        values: mapValues(values, (value, name) => shifted(value, unit(name))),
        ...(limits && { limits: mapValues(limits, scaledRow) }),
      })),
    };
  });
};

/** Gives single coefficients any size from 1e-5 to 1e7, which no choice of units evens out. */
export const withWideCoefficients = (problems) => {
  const places = fc.array(fc.oneof(fc.constant(0), fc.integer({ min: -5, max: 7 })), { minLength: 15, maxLength: 15 });
  return fc.tuple(problems, places).map(([problem, by]) => {
    const constraints = problem.model.constraints.map((row, i) => ({
      ...row,
      coefficients: mapValues(row.coefficients, (value, name) => shifted(value, by[3 * i + "xyz".indexOf(name)])),
    }));
    return { ...problem, model: { ...problem.model, constraints } };
  });
};

/** The same problem written another way: everything in another order, and some of the model's limits restated. */
export function rewritten({ model, observations, ...rest }, seed) {
  const random = seededRandom(seed);
  const restate = (observation) => {
    const { name, lower, upper, coefficients } = model.constraints[Math.floor(random() * model.constraints.length)];
    const same = random() < 0.5 ? { lower, upper } : { coefficients };
    return random() < 0.5 ? observation : { ...observation, limits: { [name]: same, ...observation.limits } };
  };
  return {
    ...rest,
    model: {
      ...model,
      variables: shuffle([...model.variables], random),
      constraints: shuffle([...model.constraints], random),
    },
    observations: shuffle(observations.map(restate), random),
  };
}

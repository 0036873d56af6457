// The right answers to a small problem, from the definitions alone: every set of limits is tried with every quorum.
import { applyLimits } from "@quantile-io/core";
import { minimise, rank } from "./exact-lp.js";

const zeros = (count) => new Array(count).fill(0);
const negated = (row) => row.map((value) => -value);
const equal = (row) => [row, negated(row)];
const unit = (count, at, value = 1) => zeros(count).with(at, value);
const cached = (compute) => {
  const known = new Map();
  return (...args) => {
    const key = JSON.stringify(args);
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key);
  };
};

function* subsets(items, size) {
  if (size === 0) yield [];
  else
    for (const [at, item] of items.entries())
      for (const rest of subsets(items.slice(at + 1), size - 1)) yield [item, ...rest];
}

/** Each limit by its label, as a row with `row · (x, 1) >= 0`. */
function sidesOf({ variables, constraints }) {
  const items = [
    ...constraints.map((row) => ({ ...row, kind: "row" })),
    ...variables.map((variable) => ({ ...variable, kind: "bound", coefficients: { [variable.name]: 1 } })),
  ];
  const sides = new Map();
  for (const { kind, name, coefficients, lower, upper } of items) {
    const normal = variables.map((variable) => coefficients[variable.name] ?? 0);
    // A row with no terms limits nothing where it holds.
    const counts = (room) => normal.some((value) => value !== 0) || room < 0;
    if (lower !== null && counts(-lower)) sides.set(`${kind}:${name}:lower`, [...normal, -lower]);
    if (upper !== null && counts(upper)) sides.set(`${kind}:${name}:upper`, [...negated(normal), upper]);
  }
  return sides;
}

export function bruteForce({ model, observations, theta, costLimits = [] }, norm) {
  const width = model.variables.length;
  const quorum = Math.ceil(theta * observations.length);
  const limitsOf = observations.map(({ limits }) => JSON.stringify(limits ?? {}));
  const regionOf = limitsOf.map((limits) => limitsOf.indexOf(limits));
  const sides = observations.map(({ limits }) => sidesOf(applyLimits(model, limits)));
  const points = observations.map(({ values }) => model.variables.map(({ name }) => values[name]));
  const normalsOf = (labels, k) =>
    labels.filter((label) => sides[k].has(label)).map((label) => sides[k].get(label).slice(0, width));

  /** A face's rows, over x and some more columns. */
  const faceRows = (tight, k, more = 0) =>
    [...sides[k].values(), ...tight.map((label) => negated(sides[k].get(label)))].map((row) =>
      row.toSpliced(width, 0, ...zeros(more)),
    );
  const exists = cached(
    (tight, k) => tight.every((label) => sides[k].has(label)) && minimise(zeros(width), faceRows(tight, k)) !== null,
  );
  /** The most slack that a limit can have, up to 1000. */
  const room = cached((label, k) => {
    if (!sides[k].has(label)) return 1000;
    const withRoom = [sides[k].get(label).toSpliced(width, 0, -1), [...zeros(width), -1, 1000]];
    return minimise(unit(width + 1, width, -1), [...faceRows([], k, 1), ...withRoom])[width];
  });
  const regions = [...new Set(regionOf)].filter((k) => exists([], k));
  const labels = [...new Set(regions.flatMap((k) => [...sides[k].keys()]))].sort();
  const isEquality = (label) => {
    // An equality whose terms have all been changed to 0 is still an equality.
    const stated = (k) =>
      applyLimits(model, observations[k].limits).constraints.find(({ name }) => label.startsWith(`row:${name}:`));
    return regions.every((k) => room(label, k) === 0 || (stated(k)?.lower === 0 && stated(k).upper === 0));
  };
  const equalities = labels.filter(isEquality);
  const inequalities = labels.filter((label) => !equalities.includes(label));
  const sets = [[]];
  for (const set of sets) {
    const later = inequalities.filter((label) => set.length === 0 || label > set.at(-1));
    sets.push(...later.map((label) => [...set, label]).filter((tight) => regions.some((k) => exists(tight, k))));
  }

  /** The nearest point of a face's affine hull, where that lies in the face: the step to it is a sum of the normals. */
  const toHull = cached((tight, k) => {
    if (!exists(tight, regionOf[k])) return Infinity;
    const normals = normalsOf([...tight, ...equalities], k);
    const balance = points[k].flatMap((value, j) =>
      equal([...unit(width, j, value === null ? 0 : 1), ...normals.map((normal) => normal[j]), -(value ?? 0)]),
    );
    const x = minimise(zeros(width + normals.length), [...faceRows(tight, k, normals.length), ...balance]);
    return x ? Math.hypot(...points[k].map((value, j) => (value === null ? 0 : value - x[j]))) : Infinity;
  });
  const distance = cached((tight, k) => {
    if (!exists(tight, regionOf[k])) return Infinity;
    if (norm === "2")
      return Math.min(
        ...sets.filter((set) => tight.every((label) => set.includes(label))).map((set) => toHull(set, k)),
      );
    const more = norm === "inf" ? 1 : width;
    const gaps = points[k].flatMap((value, j) =>
      (value === null ? [] : [1, -1]).map((sign) => [...unit(width, j, sign), ...unit(more, j % more), -sign * value]),
    );
    const positive = zeros(more).map((_, t) => unit(width + more + 1, width + t));
    const x = minimise([...zeros(width), ...zeros(more).fill(1)], [...faceRows(tight, k, more), ...gaps, ...positive]);
    return x.slice(width).reduce((a, b) => a + b);
  });
  const sizeIn = cached((tight, k) => rank(normalsOf([...tight, ...equalities], k)) - rank(normalsOf(equalities, k)));

  /** The columns are the cost, the multiple of the cost limits, and each region's weights on its normals. */
  const shareCost = cached((tight, among) => {
    const normals = among.map((k) => normalsOf([...tight, ...equalities], k));
    const count = width + 1 + normals.flat().length;
    const sign = model.sense === "maximize" ? -1 : 1;
    const atLeastOne = (at) => unit(count + 1, at).with(count, -1);
    const rows = [atLeastOne(width)];
    for (const { coefficients, lower, upper } of costLimits) {
      const values = model.variables.map(({ name }) => sign * coefficients[name]);
      if (lower !== null) rows.push([...values, -lower, ...zeros(count - width)]);
      if (upper !== null) rows.push([...negated(values), upper, ...zeros(count - width)]);
    }
    let first = width + 1;
    for (const own of normals) {
      for (let j = 0; j < width; j++)
        rows.push(...equal(unit(count + 1, j, -1).toSpliced(first, own.length, ...own.map((normal) => normal[j]))));
      rows.push(...tight.map((_, t) => atLeastOne(first + t)));
      first += own.length;
    }
    if (!minimise(zeros(count), rows)) return false;
    // It must be more than a sum of equalities: some entry of its part at right angles to them is not 0.
    const flat = normalsOf(equalities, among[0]);
    const wide = rows.map((row) => row.toSpliced(count, 0, ...zeros(width + flat.length)));
    for (let j = 0; j < width; j++)
      wide.push(...equal([...unit(count, j, -1), ...unit(width, j), ...flat.map((normal) => normal[j]), 0]));
    for (const normal of flat) wide.push(...equal([...zeros(count), ...normal, ...zeros(flat.length + 1)]));
    const nonzero = (j, side) => [...zeros(count), ...unit(width, j, side), ...zeros(flat.length), -1];
    return zeros(width).some((_, j) =>
      [1, -1].some((side) => minimise(zeros(count + width + flat.length), [...wide, nonzero(j, side)])),
    );
  });
  const matrixOf = regionOf.map((k) =>
    JSON.stringify(observations[k].limits ?? {}).includes("coefficients") ? k : -1,
  );
  const hasCost = (tight, members) => {
    const among = [...new Map(members.map((k) => [matrixOf[k], regionOf[k]])).values()].sort();
    return among.every((k) => sizeIn(tight, k) > 0) && shareCost(tight, among);
  };

  const everyone = [...observations.keys()];
  const reaching = (tight) => everyone.filter((k) => exists(tight, regionOf[k]));
  const choices = sets.slice(1).flatMap((tight) =>
    Array.from(subsets(reaching(tight), quorum), (members) => ({
      tight,
      members,
      count: tight.length,
      rank: Math.min(...members.map((k) => sizeIn(tight, regionOf[k]))),
      tau: Math.max(...members.map((k) => distance(tight, k))),
    })),
  );
  const first = (allowed, order) =>
    choices
      .filter(allowed)
      .sort(order)
      .find(({ tight, members }) => hasCost(tight, members));
  return {
    hasChoice: inequalities.some((label) => regions.some((k) => sizeIn([label], k) > 0)),
    /** Whether a region is thinner than the tolerances, so that qio takes it to be flat. */
    isThin: inequalities.some((label) =>
      regions.some((k) => room(label, k) > 0 && room(label, k) < 1e-6 * Math.hypot(...normalsOf([label], k).flat())),
    ),
    inequalities,
    distance,
    hasCost,
    /** The largest "rank" or "count" of a fit. */
    best: (criterion, tau) =>
      first(
        (choice) => choice.tau <= tau,
        (a, b) => b[criterion] - a[criterion],
      )?.[criterion] ?? 0,
    leastTau: (criterion, value) =>
      first(
        (choice) => choice[criterion] >= value,
        (a, b) => a.tau - b.tau,
      )?.tau ?? Infinity,
    /** The classical loss, of the face that the most rows have with one cost. */
    leastLoss() {
      for (let size = everyone.length; size >= quorum; size--) {
        const losses = sets.slice(1).flatMap((tight) =>
          Array.from(subsets(reaching(tight), size), (members) => ({
            tight,
            members,
            loss: members.reduce((sum, k) => sum + distance(tight, k), 0),
          })),
        );
        const found = losses.sort((a, b) => a.loss - b.loss).find(({ tight, members }) => hasCost(tight, members));
        if (found) return found.loss;
      }
      return Infinity;
    },
  };
}

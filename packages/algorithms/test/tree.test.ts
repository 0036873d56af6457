// The pieces of a proof that small problems hardly reach: sets of several words, and long chains of pivots.
import { fit } from "@quantile-io/algorithms";
import { runJob } from "@quantile-io/algorithms/internal";
import { seededRandom, shuffle } from "@quantile-io/core/internal";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { generate } from "../../../apps/bench/src/generator.js";
import { addBit, membersOf, wordsFor } from "../src/exact/faces/bits.js";
import { NoGoods } from "../src/exact/faces/no-goods.js";
import { Conflicts } from "../src/exact/search/conflicts.js";
import { HittingSet } from "../src/exact/search/hitting-set.js";
import { Tree } from "../src/exact/search/tree.js";
import { runs } from "./small-problems.js";

const solver = await highs();
const upTo = (count) => [...Array(count).keys()];
const [candidates, observations] = [upTo(70), upTo(40)];

function bitsOf(members) {
  const bits = new Int32Array(wordsFor(observations.length));
  for (const k of members) addBit(bits, k);
  return bits;
}

function* subsets(rows, size, chosen = []) {
  if (chosen.length === size) yield chosen;
  else for (const [t, row] of rows.entries()) yield* subsets(rows.slice(t + 1), size, [...chosen, row]);
}

test("the tree reaches each set that no-goods allow exactly once, however often it is stopped", () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 7 }), fc.boolean(), (seed, size, forgets) => {
    const random = seededRandom(seed);
    const some = (items, most) => shuffle([...items], random).slice(0, 1 + Math.floor(most * random()));
    const spare = 9;
    const free = shuffle([...candidates], random).slice(0, 10);
    const unreached = candidates.map(() => some(observations, 2));
    const votes = seed % 2 ? Float64Array.from(observations, () => 0.5 * (1 + Math.floor(3 * random()))) : undefined;
    const rules = upTo(100).map(() => ({ rows: some(free, 6), lost: some(observations, 2) }));
    const isAllowed = (set) => {
      const applied = rules.filter(({ rows }) => rows.every((row) => set.includes(row)));
      const lost = new Set([...set.flatMap((row) => unreached[row]), ...applied.flatMap((rule) => rule.lost)]);
      return [...lost].reduce((sum, k) => sum + (votes?.[k] ?? 1), 0) <= spare;
    };

    const screen = { radius: 1, outside: bitsOf([]), candidates, unreached: unreached.map(bitsOf) };
    const noGoods = new NoGoods(screen, forgets ? 64 : 1000);
    const unknown = [...rules];
    const reached = [];
    for (const open = [{ chosen: [], free, tested: false }]; open.length > 0; ) {
      const tree = new Tree(noGoods, size, spare, votes);
      tree.plant(open.pop(), 0);
      for (let step = 0; step < 5 && !tree.isEmpty; step++) {
        for (const { rows, lost } of unknown.splice(0, 10)) noGoods.add(rows, bitsOf(lost));
        if (!tree.advance(-1, 2000, 5000, 0)) continue;
        const { chosen, free } = tree.top;
        if (chosen.length === size) reached.push(chosen);
        tree.settle(chosen.length === size ? [] : free);
      }
      open.push(...tree.branches);
    }
    const names = (sets) => sets.filter(isAllowed).map((set) => set.toSorted().join());
    expect(names(reached).sort()).toEqual(names([...subsets(free, size)]).sort());
  });
  fc.assert(property, runs(100));
});

test("a hitting set is ruled out only where there is none, and always while its conflicts and its work fit", () => {
  const seen = new Set();
  const sizes = fc.record({ omissions: fc.integer({ min: 1, max: 6 }), count: fc.constantFrom(20, 60, 150, 1500) });
  const property = fc.property(fc.nat(), sizes, fc.constantFrom(300, Infinity), (seed, { omissions, count }, work) => {
    const random = seededRandom(seed);
    const some = (items, least, most) => shuffle([...items], random).slice(0, least + (most - least + 1) * random());
    const free = some(candidates, 10, 10);
    const votes = Float64Array.from(observations, () => 0.5 * (1 + Math.floor(3 * random())));
    const spare = Math.floor((count > 1000 ? 30 : 8) * random());
    const rules = upTo(count).map(() => ({ rows: some(free, 2, 6), lost: some(observations, 1, 2) }));
    const solutions = [...subsets(free, omissions)].filter((omitted) => {
      const applied = rules.filter(({ rows }) => !rows.some((row) => omitted.includes(row)));
      return [...new Set(applied.flatMap(({ lost }) => lost))].reduce((sum, k) => sum + votes[k], 0) <= spare;
    });

    const noGoods = new NoGoods({ radius: 1, outside: bitsOf([]), candidates, unreached: [] }, count);
    for (const { rows, lost } of rules) noGoods.add(rows, bitsOf(lost));
    const node = { chosen: noGoods.bitsOf([]), free: noGoods.bitsOf(free), lost: bitsOf([]), from: 0, to: count };
    const live = Int32Array.from(rules, (_, t) => t * noGoods.stride);
    const conflicts = new Conflicts(noGoods, votes);
    conflicts.load(node, live, new Int32Array(candidates.length * noGoods.lostWords));
    const hittingSet = new HittingSet(conflicts, noGoods.rowWords, work);
    const mayExist = hittingSet.mayExist(node.free, omissions, spare);
    seen.add(`${mayExist} ${solutions.length > 0}`);
    if (solutions.length > 0 || (count < 500 && work === Infinity)) expect(mayExist).toBe(solutions.length > 0);
    const needed = mayExist ? membersOf(hittingSet.needed) : [];
    expect(solutions.filter((omitted) => omitted.some((row) => needed.includes(row)))).toEqual([]);
  });
  fc.assert(property, runs(100));
  expect([...seen].sort()).toEqual(["false false", "true false", "true true"]);
});

test("the tableau, the backend and two workers prove the same size and distance", { timeout: 3_600_000 }, async () => {
  const executor = { concurrency: 2, run: (job) => runJob(structuredClone(job), solver) };
  const property = fc.asyncProperty(fc.nat(), fc.constantFrom(2.2, 2.6, 3), async (seed, tau) => {
    const { model, observations } = generate({ variables: 9, constraints: 50, observations: 36, seed });
    const answerWith = async (options) => {
      const result = await fit(model, observations, { solver, tau, timeLimit: 600, ...options });
      const distances = result.observations?.map(({ distance }) => distance).sort((a, b) => a - b);
      return { status: result.status, size: result.size, distance: distances?.[result.quorum - 1].toFixed(5) };
    };
    const answer = await answerWith({});
    expect(["optimal", "infeasible"]).toContain(answer.status);
    expect(await answerWith({ executor, roundWork: 1e5 })).toEqual(answer);
    expect(await answerWith({ lpOnly: true })).toMatchObject({ status: answer.status, size: answer.size });
  });
  await fc.assert(property, runs(3));
});

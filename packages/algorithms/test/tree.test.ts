// The pieces of a proof that small problems hardly reach: sets of several words, and long chains of pivots.
import { fit } from "@quantile-io/algorithms";
import { runJob } from "@quantile-io/algorithms/internal";
import { seededRandom, shuffle } from "@quantile-io/core/internal";
import { highs } from "@quantile-io/solver-highs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { generate } from "../../../apps/bench/src/generator.js";
import { addBit, wordsFor } from "../src/exact/faces/bits.js";
import { NoGoods } from "../src/exact/faces/no-goods.js";
import { Tree } from "../src/exact/search/tree.js";
import { runs } from "./small-problems.js";

const solver = await highs();
const upTo = (count) => [...Array(count).keys()];

function* subsets(rows, size, chosen = []) {
  if (chosen.length === size) yield chosen;
  else for (const [t, row] of rows.entries()) yield* subsets(rows.slice(t + 1), size, [...chosen, row]);
}

test("the tree reaches each set that no-goods allow exactly once, however often it is stopped", () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 7 }), fc.boolean(), (seed, size, forgets) => {
    const random = seededRandom(seed);
    const some = (items, most) => shuffle([...items], random).slice(0, 1 + Math.floor(most * random()));
    const [candidates, observations, spare] = [upTo(70), upTo(40), 9];
    const bitsOf = (members) => {
      const bits = new Int32Array(wordsFor(observations.length));
      for (const k of members) addBit(bits, k);
      return bits;
    };
    const free = shuffle([...candidates], random).slice(0, 10);
    const unreached = candidates.map(() => some(observations, 2));
    const rules = upTo(100).map(() => ({ rows: some(free, 6), lost: some(observations, 2) }));
    const isAllowed = (set) => {
      const applied = rules.filter(({ rows }) => rows.every((row) => set.includes(row)));
      return new Set([...set.flatMap((row) => unreached[row]), ...applied.flatMap(({ lost }) => lost)]).size <= spare;
    };

    const screen = { radius: 1, outside: bitsOf([]), candidates, unreached: unreached.map(bitsOf) };
    const noGoods = new NoGoods(screen, forgets ? 64 : 1000);
    const unknown = [...rules];
    const reached = [];
    for (const open = [{ chosen: [], free, tested: false }]; open.length > 0; ) {
      const tree = new Tree(noGoods, size, spare);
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

import { generatedCase } from "../cases.js";
import { parseShape } from "../generator.js";
import { markdownTable } from "../markdown.js";
import type { Summary } from "../results/summary.js";
import { ratio } from "../statistics.js";
import { claim, least, most, type Target } from "./target.js";

/** Much of a shorter proof is over before a second thread has joined. */
const LONG_PROOF_SECONDS = 20;

/** What the caller waits for: ties broken and the fit verified too. `null` without a proof. */
const waited = ({ secondsToProof, seconds }: Summary): number | null => (secondsToProof === null ? null : seconds);

export const proofTimes: Target = async (bench) => {
  const { proofSizes, proofTaus, proofLimit: timeLimit, repeats } = bench.options;
  const problems = proofSizes.map(parseShape).flatMap((shape) => {
    const found = generatedCase(shape);
    return proofTaus.map((tau) => ({ shape, problem: { case: found, tau, theta: 0.75, norm: "inf" } as const }));
  });
  const runs = [];
  for (const { shape, problem } of problems) {
    const [one, two] = (await bench.measure([problem], "search", { threads: [1, 2], timeLimit })) as [Summary, Summary];
    runs.push({ shape, one, two, gain: ratio(waited(one), waited(two)) });
  }

  const at35 = runs.filter(({ shape }) => shape.variables === 35).map(({ one }) => waited(one));
  const gains = runs.filter(({ one }) => (waited(one) ?? Infinity) > LONG_PROOF_SECONDS).map(({ gain }) => gain);
  const losses = runs.map(({ gain }) => gain && 1 / gain);
  const rows = runs.map(({ one, two, gain }) => [
    one.case,
    one.tau,
    one.size,
    two.size,
    waited(one),
    waited(two),
    gain,
  ]);
  const twoThreads = `Two threads over one on proofs of over ${LONG_PROOF_SECONDS} s, least`;
  return {
    claims: [
      claim("Proof at 35 variables on one thread, slowest", ["at most", 10, "s"], most(at35), at35),
      claim(twoThreads, ["at least", 1.4, "times"], least(gains), gains),
      claim("Time on two threads over that on one, worst", ["at most", 1.05, "times"], most(losses), losses),
    ],
    details: [
      `Generated cases at theta 0.75; medians of ${repeats}. A time runs until \`fit\` returns with a proof, the ` +
        `thread's start included. A dash is no proof within ${timeLimit} s.`,
      markdownTable(["case", "tau", "size, 1", "size, 2", "1 thread, s", "2 threads, s", "times"], rows),
    ],
  };
};

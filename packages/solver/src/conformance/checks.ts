import { checkedDuals, checkedPoint, checkedRay } from "../checks.js";
import type { Solution } from "../program.js";
import { solveVerified } from "../session.js";
import type { Solver } from "../solver.js";
import { solveTrivial } from "../trivial.js";
import { dot } from "../vectors.js";
import type { Verified, VerifyOptions } from "../verified.js";
import { WorkingProgram } from "../working-program.js";
import { basics, type Case, integerTraps } from "./cases.js";
import { bigMCase, infeasibleCase, integerCase, optimalCases, seeded, slowCase, unboundedCase } from "./generated.js";
import { traps } from "./traps.js";

/** Seconds for a program that should take a moment. */
const AMPLE = 10;
/** Seconds for a tiny program on which a search may never end. */
const SHORT = 3;
const RANDOM_ROUNDS = 20;

export interface Check {
  readonly name: string;
  /** Whether a clear failure is tolerated. A wrong answer never is. */
  readonly mayFail: boolean;
  readonly needs?: "integers" | "load";
  /** In seconds. */
  readonly timeLimit: number;
  /** Resolves with what is wrong with the answer, if anything, and rejects on a failure. */
  run(solver: Solver): Promise<string | undefined>;
}

export function listChecks(seed: number): Check[] {
  const draw = seeded(seed);
  const checks = basics.map((known) => answerCheck(`basic: ${known.name}`, known, false));
  for (const known of basics) {
    if (!known.program.integers?.length) checks.push(multiplierCheck(known));
  }
  for (let round = 1; round <= RANDOM_ROUNDS; round++) {
    const [plain, certified] = optimalCases(draw, 2);
    for (const known of [plain!, infeasibleCase(draw), unboundedCase(draw), integerCase(draw), bigMCase(draw, 50)]) {
      checks.push(answerCheck(`random ${round}: ${known.name}`, known, false));
    }
    checks.push(answerCheck(`random ${round}: certified optimum`, certified!, false, { certify: true }));
    checks.push(answerCheck(`hard ${round}: big M of 1e6`, bigMCase(draw, 1e6), true));
  }
  for (const known of traps) {
    checks.push(
      answerCheck(`trap: ${known.name}`, known, true, known.expected === "unknown" ? { timeLimit: 0.1 } : {}),
    );
  }
  for (const known of integerTraps) checks.push(answerCheck(`trap: ${known.name}`, known, true, {}, SHORT));
  const knapsack = basics.find(({ name }) => name === "general integers")!;
  checks.push(
    answerCheck("hard: 40 columns and 80 rows", optimalCases(draw, 1, 40, 80)[0]!, true),
    answerCheck("start: a poor one", knapsack, false, { start: [1, 1] }),
    warmCheck(optimalCases(draw, 30, 6, 9)),
    answerCheck("time limit: a large LP", optimalCases(draw, 1, 200, 400)[0]!, true, { timeLimit: 0.05 }),
    answerCheck("time limit: a long search", slowCase(draw), false, { timeLimit: 0.3 }),
    cutShortCheck(slowCase(draw)),
    answerCheck("after a stop", knapsack, false),
  );
  return checks;
}

/** Judges what qio would make of the adapter's answer. */
function answerCheck(
  name: string,
  known: Case,
  mayFail: boolean,
  options: VerifyOptions = {},
  patience = AMPLE,
): Check {
  const timeLimit = options.timeLimit ?? patience;
  return {
    name,
    mayFail,
    needs: known.program.integers?.length ? "integers" : undefined,
    timeLimit,
    async run(solver) {
      const answer = await solveVerified(solver, known.program, { ...options, timeLimit });
      if (answer.status === "stopped" && options.timeLimit === undefined) throw new Error("stopped with no answer");
      const fault = faultIn(answer, known);
      if (fault && answer.doubt) throw new Error(`${fault}, which qio doubts`);
      return fault;
    },
  };
}

/** qio drops a false point from a search that was cut short, which would hide the fault. */
function cutShortCheck(known: Case): Check {
  const timeLimit = 0.2;
  return {
    name: "time limit: the point of a search cut short",
    mayFail: true,
    needs: "integers",
    timeLimit,
    async run(solver) {
      const program = new WorkingProgram(known.program);
      const answer = await solver.solve(program, { timeLimit });
      if (answer.status !== "stopped") return faultInRaw(program, answer, known);
      const x = answer.x && checkedPoint(program, answer.x);
      if (typeof x === "string") throw new Error(`its point ${x}`);
      return faultIn({ status: "stopped", bound: answer.bound }, known);
    },
  };
}

/** qio replaces bad duals and rays at the price of a second solve, which would hide a wrong sign. */
function multiplierCheck({ name, program }: Case): Check {
  return {
    name: `multipliers: ${name}`,
    mayFail: false,
    timeLimit: AMPLE,
    async run(solver) {
      const working = new WorkingProgram(program);
      return faultInMultipliers(working, await solver.solve(working, { timeLimit: AMPLE }));
    },
  };
}

/** Drives a loaded program directly, since qio would repair a wrong warm answer by solving cold. */
function warmCheck(cases: readonly Case[]): Check {
  return {
    name: "warm starts",
    mayFail: false,
    needs: "load",
    timeLimit: AMPLE,
    async run(solver) {
      const warm = solver.load!(new WorkingProgram(cases[0]!.program));
      try {
        for (const [step, known] of cases.flatMap((feasible) => [feasible, pinnedOutside(feasible)]).entries()) {
          const program = new WorkingProgram(known.program);
          if (solveTrivial(program)) continue;
          warm.setCost(program.cost);
          warm.setColumnLimits(program.lower, program.upper);
          warm.setRowLimits(
            program.rows.map((row) => row.lower),
            program.rows.map((row) => row.upper),
          );
          const answer = await warm.solve({ timeLimit: AMPLE });
          const fault = faultInRaw(program, answer, known) ?? faultInMultipliers(program, answer);
          if (fault) return `after ${step} changes: ${fault}`;
        }
        return undefined;
      } finally {
        warm.dispose();
      }
    },
  };
}

/** The same matrix, with every column fixed at zero and every row required to be positive. */
function pinnedOutside({ name, program }: Case): Case {
  const zeros = Array.from(program.cost, () => 0);
  const rows = program.rows.map((row) => ({ ...row, lower: 1, upper: Infinity }));
  return { name, expected: "infeasible", program: { ...program, lower: zeros, upper: zeros, rows } };
}

function faultInRaw(program: WorkingProgram, answer: Solution, known: Case): string | undefined {
  if (answer.status === "stopped") throw new Error("stopped with no answer");
  if (answer.status !== "optimal") return faultIn({ status: answer.status }, known);
  const x = checkedPoint(program, answer.x);
  if (typeof x === "string") return `the point ${x}`;
  return faultIn({ status: "optimal", x, objective: dot(known.program.cost, x) }, known);
}

function faultInMultipliers(program: WorkingProgram, answer: Solution): string | undefined {
  const convention = "a weight is positive on a row's lower limit and negative on its upper limit";
  if (
    answer.status === "optimal" &&
    answer.duals &&
    !checkedDuals(program, Float64Array.from(answer.x), answer.duals)
  ) {
    return `the duals do not prove the optimum; ${convention}`;
  }
  if (answer.status === "infeasible" && answer.ray && !checkedRay(program, answer.ray)) {
    return `the ray proves nothing; ${convention}`;
  }
  return undefined;
}

function faultIn(answer: Verified, { expected }: Case): string | undefined {
  const slack = typeof expected === "number" ? 1e-6 * (1 + Math.abs(expected)) : 0;
  if (answer.status === "stopped") {
    const isFalse = typeof expected === "number" && (answer.bound ?? -Infinity) > expected + slack;
    return isFalse ? `the bound ${answer.bound} lies above the optimum ${expected}` : undefined;
  }
  if (expected === "unknown" && answer.status === "optimal") return undefined;
  const got = answer.status === "optimal" ? answer.objective : answer.status;
  const agrees =
    typeof got === "number" && typeof expected === "number" ? Math.abs(got - expected) <= slack : got === expected;
  return agrees ? undefined : `expected ${expected}, got ${got}`;
}

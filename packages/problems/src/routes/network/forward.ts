import type { Answer, Decision, Forward, NoisyRecord } from "@quantile-io/learner/internal";
import { Dijkstra } from "./dijkstra.js";
import type { Network } from "./network.js";

/** A journey's first and last node, by their numbers. */
export interface Ends {
  readonly from: number;
  readonly to: number;
  /** The only roads that it may take. Default: all. */
  readonly within?: Int32Array;
}

/** A route as a decision: 1 for each road that it takes. */
export function decisionOf(roads: Iterable<number>): Decision {
  const columns = Int32Array.from(new Set(roads)).sort();
  return { columns, values: new Float64Array(columns.length).fill(1) };
}

/** Shortest paths as the learner asks for them. There is a variable for each road. */
export function shortestPaths(network: Network): Forward<Ends> {
  const size = network.roads.length;
  const dijkstra = new Dijkstra(network);
  const closed = new Float64Array(size).fill(Infinity);
  const decide = ({ from, to, within }: Ends, cost?: Float64Array): Decision | undefined => {
    for (const road of within ?? []) closed[road] = cost?.[road] ?? 1;
    const route = dijkstra.route(from, to, within ? closed : cost!);
    for (const road of within ?? []) closed[road] = Infinity;
    return route && decisionOf(route.roads);
  };
  // A trip that may have taken any of some parallel roads has a gap for each.
  const alongRecord = ({ at, record }: NoisyRecord<Ends>): Ends => ({ ...at, within: record.columns });
  return {
    size,
    async solve(asked, clock) {
      const answers: Answer[] = [];
      for (const { at, cost } of asked) {
        await clock.breathe();
        const decision = clock.stopped ? undefined : decide(at, cost);
        answers.push(decision ? { status: "optimal", decision } : { status: clock.stopped ? "stopped" : "infeasible" });
      }
      return answers;
    },
    near: async (asked) => asked.map((one) => ({ decision: decide(alongRecord(one))!, isVertex: true })),
    agreeing: async (asked) => asked.map(alongRecord),
  };
}

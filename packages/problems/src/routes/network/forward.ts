import type { Answer, Decision, Forward } from "@quantile-io/learner/internal";
import { Dijkstra } from "./dijkstra.js";
import type { Network } from "./network.js";

/** A journey's first and last node, by their numbers. */
export interface Ends {
  readonly from: number;
  readonly to: number;
}

/** A route as a decision: 1 for each road that it takes. */
export function decisionOf(roads: Iterable<number>): Decision {
  const columns = Int32Array.from(new Set(roads)).sort();
  return { columns, values: new Float64Array(columns.length).fill(1) };
}

/** Shortest paths as the learner asks for them. There is a variable for each road. */
export function shortestPaths(network: Network): Forward<Ends> {
  const dijkstra = new Dijkstra(network);
  return {
    size: network.roads.length,
    async solve(asked, clock) {
      const answers: Answer[] = [];
      for (const { at, cost } of asked) {
        await clock.breathe();
        if (clock.stopped) {
          answers.push({ status: "stopped" });
          continue;
        }
        const route = dijkstra.route(at.from, at.to, cost);
        answers.push(route ? { status: "optimal", decision: decisionOf(route.roads) } : { status: "infeasible" });
      }
      return answers;
    },
  };
}

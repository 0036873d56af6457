import type { ChildProcess } from "node:child_process";

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Ends the child with this process, even if it is stuck. */
export function supervised<Child extends ChildProcess>(child: Child): Child {
  const kill = (): void => void child.kill("SIGKILL");
  process.once("exit", kill);
  return child.once("close", () => process.off("exit", kill));
}

/** The delay of a timer that ends a child after so long. */
export function timerMs(seconds: number): number {
  return Math.min(Math.ceil(1000 * seconds), LONGEST_TIMER_MS);
}

export function describeExit(code: number | null, signal: NodeJS.Signals | null): string {
  return `ended with ${signal ?? `exit code ${code}`}`;
}

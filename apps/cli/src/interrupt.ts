import { exitCodes } from "./failure.js";

/** npm passes on the Ctrl-C that the terminal has already sent, so one press can arrive twice. */
const ECHO_MS = 250;

let signal: AbortSignal | undefined;

/** Puts off the end of the process, at SIGTERM or when its terminal closes, until `tidy` is done. */
export function beforeTermination(tidy: () => Promise<void>): void {
  for (const name of ["SIGTERM", "SIGHUP"]) {
    process.once(name, () => tidy().then(() => process.kill(process.pid, name)));
  }
}

/** Does work that must not be torn off halfway. A signal that would end the process waits until just after it. */
export function withoutTermination(work: () => void): void {
  const names = (["SIGTERM", "SIGHUP", "SIGINT"] as const).filter((name) => process.listenerCount(name) === 0);
  const release = (): void => {
    for (const name of names) process.off(name, end);
  };
  const end = (name: NodeJS.Signals): void => {
    release();
    // A listener that has been added since has heard the signal too.
    if (process.listenerCount(name) === 0) process.kill(process.pid, name);
  };
  for (const name of names) process.on(name, end);
  try {
    work();
  } finally {
    // Only a whole turn of the event loop is sure to deliver a signal that is waiting.
    setImmediate(() => setImmediate(release));
  }
}

export const isInterrupted = (): boolean => signal?.aborted ?? false;

/** Aborts at the first Ctrl-C and sets exit code 130. A second Ctrl-C ends the process at once. */
export function interruptSignal(): AbortSignal {
  if (signal) return signal;
  const controller = new AbortController();
  const interrupt = (): void => {
    process.exitCode = exitCodes.interrupted;
    controller.abort();
    setTimeout(() => process.off("SIGINT", interrupt), ECHO_MS).unref();
  };
  process.on("SIGINT", interrupt);
  signal = controller.signal;
  return signal;
}

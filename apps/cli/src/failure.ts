import { InputError, SolverError } from "@quantile-io/core";
import { CommanderError } from "commander";
import { fileOf } from "./sources.js";
import { note } from "./terminal/streams.js";
import { safe, withFlags, withoutPasswords } from "./terminal/text.js";

export const exitCodes = { result: 0, failure: 1, badInput: 2, noResult: 3, interrupted: 130 } as const;

/** Ends with "no fit" or "no optimum", unless Ctrl-C has already set the code. */
export function exitWithNoResult(): void {
  process.exitCode ??= exitCodes.noResult;
}

/** One line that says where, what and what to do, in the command line's terms. */
export function describeFailure(error: unknown): string {
  if (error instanceof InputError) {
    const file = error.place.file ?? fileOf(error.place.input);
    return new InputError(withFlags(error.reason), { ...error.place, file }).message;
  }
  const message = withFlags(error instanceof Error ? error.message : String(error));
  return error instanceof SolverError ? `the solver failed: ${message}` : message;
}

/** Prints a failure and gives its exit code. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.result : exitCodes.badInput;
  note(`qio: ${safe(withoutPasswords(describeFailure(error)))}`);
  if (process.env.QIO_DEBUG && error instanceof Error) note(String(error.stack));
  if (process.exitCode === exitCodes.interrupted) return exitCodes.interrupted;
  return error instanceof InputError ? exitCodes.badInput : exitCodes.failure;
}

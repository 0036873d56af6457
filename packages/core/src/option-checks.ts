import { InputError } from "./errors.js";
import type { FoundFit } from "./fit.js";
import { suggest } from "./suggest.js";

export function checkTimeLimit(timeLimit: number | undefined): void {
  if (timeLimit !== undefined && !(typeof timeLimit === "number" && timeLimit > 0)) {
    throw new InputError(`\`timeLimit\` is ${timeLimit}; give a number of seconds above 0`);
  }
}

export function checkSeed(seed: number): void {
  if (!Number.isSafeInteger(seed)) throw new InputError(`\`seed\` is ${String(seed)}; give a whole number`);
}

/** What is wrong with each option that a function does not have, with the nearest one that it does. */
export function unknownOptions(owner: string, options: unknown, known: readonly string[]): string[] {
  if (typeof options !== "object" || options === null) return [];
  return Object.entries(options)
    .filter(([name, value]) => value !== undefined && !known.includes(name))
    .map(([name]) => `${owner} has no option "${name}"${suggest(name, known)}`);
}

/** For a function that no release let ignore one. */
export function refuseUnknownOptions(owner: string, options: unknown, known: readonly string[]): void {
  const [fault] = unknownOptions(owner, options, known);
  if (fault) throw new InputError(fault);
}

export function checkFoundFit(fit: FoundFit, owner: string): void {
  if ((fit?.status !== "optimal" && fit?.status !== "feasible") || !fit.model || !Array.isArray(fit.observations)) {
    throw new InputError(`${owner} needs a fit that has a cost, with the status "optimal" or "feasible"`);
  }
}

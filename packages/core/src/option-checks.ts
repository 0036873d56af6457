import { InputError } from "./errors.js";
import type { FoundFit } from "./fit.js";

export function checkTimeLimit(timeLimit: number | undefined): void {
  if (timeLimit !== undefined && !(typeof timeLimit === "number" && timeLimit > 0)) {
    throw new InputError(`\`timeLimit\` is ${timeLimit}; give a number of seconds above 0`);
  }
}

export function checkSeed(seed: number): void {
  if (!Number.isSafeInteger(seed)) throw new InputError(`\`seed\` is ${String(seed)}; give a whole number`);
}

export function checkFoundFit(fit: FoundFit, owner: string): void {
  if ((fit?.status !== "optimal" && fit?.status !== "feasible") || !fit.model || !Array.isArray(fit.observations)) {
    throw new InputError(`${owner} needs a fit that has a cost, with the status "optimal" or "feasible"`);
  }
}

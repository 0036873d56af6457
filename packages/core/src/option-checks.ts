import { InputError } from "./errors.js";

export function checkTimeLimit(timeLimit: number | undefined): void {
  if (timeLimit !== undefined && !(typeof timeLimit === "number" && timeLimit > 0)) {
    throw new InputError(`\`timeLimit\` is ${timeLimit}; give a number of seconds above 0`);
  }
}

export function checkSeed(seed: number): void {
  if (!Number.isSafeInteger(seed)) throw new InputError(`\`seed\` is ${String(seed)}; give a whole number`);
}

import { type Command, InvalidArgumentError } from "commander";

type Parser<T> = (text: string) => T;

/** A parser for a flag whose value is a finite number. `wanted` completes the sentence "Give …". */
export function numberWhere(holds: (value: number) => boolean, wanted: string): Parser<number> {
  return (text) => {
    const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim()) ? Number(text) : Number.NaN;
    if (!Number.isFinite(value) || !holds(value)) throw new InvalidArgumentError(`Give ${wanted}.`);
    return value;
  };
}

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): Parser<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `, ${least} or more` : ` from ${least} to ${most}`;
  return numberWhere((value) => Number.isInteger(value) && value >= least && value <= most, `a whole number${range}`);
}

export const positiveNumber: Parser<number> = numberWhere((value) => value > 0, "a number above 0");
export const nonnegativeNumber: Parser<number> = numberWhere((value) => value >= 0, "a number, 0 or more");

/** Names with commas between them, gathered over repeats of the flag. A comma inside brackets is part of its name. */
export function nameList(text: string, earlier: readonly string[] = []): string[] {
  const names = text.match(/(?:\[[^\]]*\]|\([^)]*\)|[^,])+/g) ?? [];
  return [...earlier, ...names.map((name) => name.trim()).filter((name) => name !== "")];
}

/** The named flag's value if the user gave it. A default must not contradict what a state was learned with. */
export function ifGiven<Flags, Name extends keyof Flags & string>(
  command: Command,
  flags: Flags,
  name: Name,
): Flags[Name] | undefined {
  return command.getOptionValueSource(name) === "default" ? undefined : flags[name];
}

import { InputError } from "../errors.js";

/** A number for which `holds` is true, or one of `words`. `wanted` completes the sentence "Give …". */
export interface NumberValue {
  readonly kind: "number";
  readonly holds: (value: number) => boolean;
  readonly wanted: string;
  readonly words?: readonly string[];
}

export type OptionValue =
  | NumberValue
  | { readonly kind: "choice"; readonly choices: readonly string[] }
  | { readonly kind: "name" }
  /** On the command line, with commas between. */
  | { readonly kind: "names" }
  | { readonly kind: "switch" }
  /** Structured data. The command line reads it from a file, and the queue needs a schema for it. */
  | { readonly kind: "file" };

/** The headings of `qio fit --help`, in order. */
export const optionSections = {
  fit: "What counts as a fit:",
  cost: "The cost:",
  learner: "Costs that vary, and several decision makers:",
  rows: "When the rows were recorded, and how much each counts:",
  search: "The search:",
} as const;

/** How the browser app's form shows an option. Left alone, the option is absent and the library's default holds. */
export interface FormField {
  readonly place: "main" | "further";
  readonly hint?: string;
  readonly placeholder?: string;
  /** Makes the field a list to choose from. `undefined` leaves the option alone. */
  readonly choices?: readonly (readonly [value: string | number | undefined, label: string])[];
}

export interface OptionEntry {
  readonly value: OptionValue;
  /** What the library uses where the option is absent. */
  readonly default?: string | number;
  /** Absent for a flag that several commands have, and that each adds for itself. */
  readonly section?: keyof typeof optionSections;
  /** The flag's value in the help, as `share` in `--theta <share>`. A switch has none. */
  readonly argument?: string;
  readonly help: string;
  /** What the browser app calls it. */
  readonly label?: string;
  readonly field?: FormField;
}

/** The flag of `qio` for an option of the library, without its dashes. */
export const flagOf = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

const isName = (value: unknown): boolean => typeof value === "string" && value !== "";

/** Throws an `InputError` unless the option may have this value. Structured data is checked where it is used. */
export function checkOption(name: string, allowed: OptionValue, value: unknown): void {
  if (value === undefined) return;
  if (allowed.kind === "number") {
    if (typeof value === "number" ? allowed.holds(value) : allowed.words?.includes(value as string)) return;
    throw new InputError(`\`${name}\` is ${String(value)}; give ${allowed.wanted}`);
  }
  if (allowed.kind === "choice" && !allowed.choices.includes(value as string)) {
    const choices = allowed.choices.map((choice) => `"${choice}"`).join(", ");
    throw new InputError(`\`${name}\` is ${JSON.stringify(value)}; give one of ${choices}`);
  }
  if (allowed.kind === "name" && typeof value !== "string") throw new InputError(`\`${name}\` must be a name`);
  if (allowed.kind === "names" && value !== null && !(Array.isArray(value) && value.every(isName))) {
    throw new InputError(`\`${name}\` must be a list of names`);
  }
}

// Mistakes in a call that the compiler would catch, for callers who have none.
import { InputError } from "./errors.js";
import { suggest } from "./suggest.js";

/** All of an options type's names. A list that lacks one does not compile, and the error says which. */
type AllNames<Options, Name> = readonly Name[] &
  ([Exclude<keyof Options, Name>] extends [never] ? unknown : { readonly missing: Exclude<keyof Options, Name> });

function faultsOf(owner: string, options: unknown, known: readonly string[]): string[] {
  if (typeof options !== "object" || options === null) return [];
  return Object.entries(options)
    .filter(([name, value]) => value !== undefined && !known.includes(name))
    .map(([name]) => `${owner} has no option "${name}"${suggest(name, known)}`);
}

/** For a function that no release let ignore one. */
export function refuseUnknownOptions<Options extends object, const Name extends string>(
  owner: string,
  options: Options | undefined,
  known: AllNames<Options, Name>,
): void {
  const [fault] = faultsOf(owner, options, known);
  if (fault) throw new InputError(fault);
}

const told = new Set<string>();

/** Each warning once, since a call in a loop would repeat it. */
function tellConsole(warning: string): void {
  if (!told.has(warning)) console.warn(`qio: ${warning}`);
  told.add(warning);
}

/**
 * For a function that a release let ignore one, so that such calls keep working. The warning goes to `warn`, or else to
 * the options' `onWarning`, or else to the console. A misspelt `solver` is refused, since the call cannot go on.
 */
export function warnOfUnknownOptions<Options extends object, const Name extends string>(
  owner: string,
  options: Options | undefined,
  known: AllNames<Options, Name>,
  warn?: (warning: string) => void,
): void {
  const { onWarning, solver } = (options ?? {}) as { readonly onWarning?: unknown; readonly solver?: unknown };
  for (const fault of faultsOf(owner, options, known)) {
    if (solver === undefined && fault.endsWith('mean "solver"?')) throw new InputError(fault);
    const tell = warn ?? (typeof onWarning === "function" ? onWarning : tellConsole);
    tell(`${fault}${fault.endsWith("?") ? "" : "."} It was ignored.`);
  }
}

const hasLists = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => Array.isArray((value as Record<string, unknown> | null | undefined)?.[name]));

const KINDS = {
  "a list": (value: unknown) => Array.isArray(value),
  "a list or other iterable": (value: unknown) =>
    typeof value === "object" && (Symbol.iterator in Object(value) || Symbol.asyncIterator in Object(value)),
  "an object": (value: unknown) => typeof value === "object" && value !== null,
  "a function": (value: unknown) => typeof value === "function",
  text: (value: unknown) => typeof value === "string",
  "a model": (value: unknown) => hasLists(value, "variables", "constraints"),
  "a network": (value: unknown) => hasLists(value, "nodes", "arcs"),
  "a program": (value: unknown) => hasLists(value, "rows"),
  "a fit": (value: unknown) => hasLists(value, "observations"),
} as const;

/** Throws an `InputError` where an argument is missing, or the next one has slipped into its place. */
export function checkArgument(owner: string, name: string, value: unknown, kind: keyof typeof KINDS): void {
  if (KINDS[kind](value)) return;
  const fault = value === undefined || value === null ? "is missing" : "is something else";
  throw new InputError(`the argument "${name}" of ${owner} ${fault}; give ${kind}`);
}

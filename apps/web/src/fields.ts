import { choices } from "@quantile-io/core";
import type { Settings } from "./worker/fits.js";
import type { Reading } from "./worker/inputs.js";

type Value = string | number | boolean | undefined;

/** One setting of the form. Where it is left alone it is absent, and the library's default holds. */
export type Field<Name extends string> = { readonly name: Name; readonly label: string; readonly hint?: string } & (
  | { readonly kind: "number" | "text"; readonly placeholder: string }
  | { readonly kind: "check" }
  | { readonly kind: "choice"; readonly choices: readonly (readonly [value: Value, label: string])[] }
);

/** The library's, in seconds. */
export const DEFAULT_TIME_LIMIT = 10;

export const mainFields: readonly Field<keyof Settings>[] = [
  {
    name: "theta",
    label: "Share of rows that must fit",
    hint: "Also called theta. The rest may be anything, and do not pull the answer.",
    kind: "number",
    placeholder: "0.75",
  },
  {
    name: "clusters",
    label: "Decision makers",
    hint: "Several, if the rows mix people who want different things.",
    kind: "choice",
    choices: [[undefined, "One"], ["auto", "Find out how many"], ...[2, 3, 4, 5, 6].map((n) => [n, `${n}`] as const)],
  },
  { name: "timeLimit", label: "Time limit, in seconds", kind: "number", placeholder: String(DEFAULT_TIME_LIMIT) },
  {
    name: "solver",
    label: "Backend",
    kind: "choice",
    choices: [
      [undefined, "HiGHS"],
      ["jslp", "jslp, for small models"],
      ...(import.meta.env.MODE === "glpk" ? [["glpk", "GLPK"] as const] : []),
    ],
  },
  { name: "nonnegative", label: "No cost or gain is below zero", kind: "check" },
];

export const furtherFields: readonly Field<keyof Settings>[] = [
  { name: "tau", label: "Tolerance (tau)", kind: "number", placeholder: "From the data" },
  {
    name: "scale",
    label: "Measure errors in",
    kind: "choice",
    choices: [
      [undefined, "The table's units"],
      ["spread", "Each column's spread"],
    ],
  },
  {
    name: "norm",
    label: "A row's error is",
    kind: "choice",
    choices: [
      [undefined, "Its largest gap"],
      ["1", "The sum of its gaps"],
      ["2", "A straight line's length"],
    ],
  },
  {
    name: "loss",
    label: "Loss",
    kind: "choice",
    choices: [
      [undefined, "Chosen from the data"],
      ["quantile", "Quantile"],
      ["logit", "Logit"],
      ["margin", "Margin"],
    ],
  },
  {
    name: "constants",
    label: "Variables with a cost of their own",
    kind: "choice",
    choices: [
      [undefined, "As the files suggest"],
      ["all", "All"],
      ["none", "None"],
    ],
  },
  {
    name: "faces",
    label: "Limits that bind",
    kind: "choice",
    choices: [
      [undefined, "May differ by row"],
      ["shared", "The same in every row"],
    ],
  },
  {
    name: "method",
    label: "Method",
    kind: "choice",
    choices: choices.method.map((method, at) => [at === 0 ? undefined : method, method]),
  },
  { name: "seed", label: "Seed", kind: "number", placeholder: "0" },
  { name: "relax", label: "Let whole numbers be fractions", kind: "check" },
];

export const readingFields: readonly Field<keyof Reading>[] = [
  { name: "sheet", label: "Sheet", kind: "text", placeholder: "Detected" },
  {
    name: "delimiter",
    label: "Delimiter",
    kind: "choice",
    choices: [
      [undefined, "Detected"],
      [",", "Comma"],
      [";", "Semicolon"],
      ["tab", "Tab"],
      ["space", "Space"],
      ["|", "Bar"],
    ],
  },
  {
    name: "decimal",
    label: "Decimal mark",
    kind: "choice",
    choices: [
      [undefined, "Detected"],
      ["point", "Point"],
      ["comma", "Comma"],
    ],
  },
  {
    name: "transpose",
    label: "Headers",
    kind: "choice",
    choices: [
      [undefined, "Detected"],
      [false, "Along a row"],
      [true, "Down a column"],
    ],
  },
  {
    name: "nameColumn",
    label: "Column of names",
    hint: "For a long table, with a row for each variable.",
    kind: "text",
    placeholder: "Detected",
  },
  { name: "valueColumn", label: "Column of values", kind: "text", placeholder: "Detected" },
  {
    name: "missingRows",
    label: "A variable with no row is",
    kind: "choice",
    choices: [
      [undefined, "Detected"],
      ["zero", "Zero"],
      ["unobserved", "Not recorded"],
    ],
  },
  { name: "encoding", label: "Encoding", kind: "text", placeholder: "Detected" },
];

/** Options that are set elsewhere than in the form. */
const otherLabels = new Map([
  ["attributes", "the role Attribute"],
  ["features", "the role Feature"],
  ["clusterBy", "the role Person"],
  ["tauColumn", "the role Tolerance"],
  ["labels", "the role Label"],
  ["unobserved", "Not recorded"],
  ["per", "Relative to"],
  ["attributeTable", "Attribute table"],
  ["costLimits", "Known facts about the cost"],
]);

/** The flag of `qio` for an option of the library, without its dashes. */
export const flagOf = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

/** What the app calls an option of the library, and one of its values. */
export function labelOf(name: string, value?: string): string {
  const field = [...mainFields, ...furtherFields, ...readingFields].find((known) => known.name === name);
  const label = field?.label ?? otherLabels.get(name);
  if (label === undefined) return `--${flagOf(name)}${value === undefined ? "" : ` ${value}`} in a terminal`;
  if (value === undefined || field?.kind === "check") return label;
  const bare = value.replace(/^"(.*)"$/, "$1");
  const choice = field?.kind === "choice" ? field.choices.find(([known]) => String(known) === bare) : undefined;
  return `${label}: ${choice?.[1] ?? bare}`;
}

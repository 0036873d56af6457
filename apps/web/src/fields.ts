import { type FormField, flagOf, optionEntries } from "@quantile-io/core/internal/options";
import type { Reading, Settings } from "./request/request.js";

type Value = string | number | boolean | undefined;

/** One setting of the form. Where it is left alone it is absent, and the library's default holds. */
export type Field<Name extends string> = { readonly name: Name; readonly label: string; readonly hint?: string } & (
  | { readonly kind: "number" | "text" | "names"; readonly placeholder?: string }
  | { readonly kind: "check" }
  | { readonly kind: "choice"; readonly choices: readonly (readonly [value: Value, label: string])[] }
);

const KINDS = {
  number: "number",
  names: "names",
  switch: "check",
  name: "text",
  choice: "text",
  file: "text",
} as const;

function fieldsAt(place: FormField["place"]): Field<keyof Settings>[] {
  const fields = optionEntries.flatMap(([name, { value, label = name, field }]) =>
    field?.place === place
      ? ({ name, label, ...field, kind: field.choices ? "choice" : KINDS[value.kind] } as Field<keyof Settings>)
      : [],
  );
  return fields.sort((a, b) => Number(a.kind === "check") - Number(b.kind === "check"));
}

const backend: Field<"solver"> = {
  name: "solver",
  label: "Backend",
  kind: "choice",
  choices: [
    [undefined, "HiGHS"],
    ["jslp", "jslp, for small models"],
    ...(import.meta.env.MODE === "glpk" ? [["glpk", "GLPK"] as const] : []),
  ],
};

export const mainFields: readonly Field<keyof Settings>[] = fieldsAt("main");
export const furtherFields: readonly Field<keyof Settings>[] = [backend, ...fieldsAt("further")];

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
  { name: "choiceColumn", label: "Column of the option taken", kind: "text", placeholder: "Detected" },
  {
    name: "choiceOptions",
    label: "Order of the options",
    hint: "For a table that numbers its options. Put commas between them.",
    kind: "names",
    placeholder: "Detected",
  },
  { name: "encoding", label: "Encoding", kind: "text", placeholder: "Detected" },
];

const ROUTES_READING = ["sheet", "delimiter", "decimal", "encoding"];
/** Those that apply to a table of trips or of journeys. */
export const tripsFields: readonly Field<keyof Reading>[] = readingFields.filter(({ name }) =>
  ROUTES_READING.includes(name),
);

export const roadsFields: readonly Field<keyof Reading>[] = [
  {
    name: "twoWay",
    label: "Direction of the roads",
    hint: "It holds where no column of the roads says so.",
    kind: "choice",
    choices: [
      [undefined, "Detected"],
      [true, "Both ways"],
      [false, "One way"],
    ],
  },
  { name: "roadSheet", label: "Sheet of the roads", kind: "text", placeholder: "Detected" },
];

/** What the page calls each option that it sets elsewhere than in a form's field. */
const otherLabels = new Map([
  ...optionEntries.flatMap(([name, { label }]) => (label === undefined ? [] : [[name, label] as const])),
  ["attributes", "the list of attributes"],
  ["tauColumn", "the role Tolerance"],
  ["labels", "the role Label"],
  ["amounts", "the role Amount"],
  ["per", "Relative to"],
]);

/** What the app calls an option of the library, and one of its values. */
export function labelOf(name: string, value?: string): string {
  const field = [...mainFields, ...furtherFields, ...readingFields, ...roadsFields].find(
    (known) => known.name === name,
  );
  const label = field?.label ?? otherLabels.get(name);
  if (label === undefined) return `--${flagOf(name)}${value === undefined ? "" : ` ${value}`} in a terminal`;
  if (value === undefined || field?.kind === "check") return label;
  const bare = value.replace(/^"(.*)"$/, "$1");
  const choice = field?.kind === "choice" ? field.choices.find(([known]) => String(known) === bare) : undefined;
  return `${label}: ${choice?.[1] ?? bare}`;
}

// What a column is for, and the reading options that say so.
import type { Column } from "@quantile-io/io";
import type { Reading } from "./request.js";

/** The roles that one column at most can have, and the option that names it. */
const singleRoles = {
  choice: "choiceColumn",
  person: "personColumn",
  time: "timeColumn",
  weight: "weightColumn",
  tau: "tauColumn",
} as const satisfies Record<string, keyof Reading>;
type SingleRole = keyof typeof singleRoles;

/** A table of a kind has amounts, and columns that are "detected": qio has found their use by itself. */
export type Role = Column["role"] | SingleRole | "amount" | "detected";

export interface TableColumn extends Omit<Column, "role"> {
  readonly role: Role;
}

export const roles: Record<Role, { readonly name: string; readonly meaning: string }> = {
  decision: { name: "Decision", meaning: "How much of one variable was chosen" },
  amount: { name: "Amount", meaning: "One of the parts that make up the total" },
  detected: { name: "As detected", meaning: "qio decides from the table how to use it" },
  choice: { name: "Option taken", meaning: "It names, numbers or marks the option that was taken" },
  limit: { name: "Limit", meaning: "A limit as it stood for that row" },
  attribute: { name: "Attribute", meaning: "What one unit of a variable takes or gives, such as minutes" },
  feature: { name: "Feature", meaning: "A circumstance that may change the costs, such as income" },
  person: { name: "Person", meaning: "Who decided. One person's rows stay together" },
  time: { name: "Time", meaning: "A date or a number. qio then checks whether the costs have changed" },
  weight: { name: "Weight", meaning: "How many decisions the row stands for" },
  tau: { name: "Tolerance", meaning: "The error allowed for that row" },
  label: { name: "Label", meaning: "Only shown beside the row" },
};

/** The roles on offer for a table of this kind, or for one with a model of its own. */
export function rolesFor(kind: string | undefined): Role[] {
  if (kind === "routes") return ["detected", "person", "time", "weight", "label"];
  const own: Role[] =
    kind === undefined
      ? ["decision", "limit", "attribute"]
      : kind === "shares"
        ? ["detected", "amount"]
        : ["detected", "choice"];
  return [...own, "feature", "person", "time", "weight", "tau", "label"];
}

export const singleRoleOf = (header: string, options: Reading): SingleRole | undefined =>
  (Object.keys(singleRoles) as SingleRole[]).find((role) => options[singleRoles[role]] === header);

/** The options without those that name a label for the fit to use. To the readers, such a column is any other label. */
export function forReaders<Options extends Reading>({
  personColumn: _person,
  timeColumn: _time,
  weightColumn: _weight,
  ...rest
}: Options) {
  return rest;
}

export const labelsUsedIn = ({ personColumn, timeColumn, weightColumn }: Reading): string[] =>
  [personColumn, timeColumn, weightColumn].flatMap((name) => name ?? []);

/** What a column is read as: a variable, a limit, or a variable's attribute such as `car.minutes`. */
export interface Target {
  readonly readAs: string;
  readonly attribute?: string;
}

export const needsTarget = (role: Role): boolean => ["decision", "limit", "attribute"].includes(role);

/** A flag that takes a list parts its names at commas, so a name in one holds none. */
export const listable = (name: string): string => name.replaceAll(",", "").trim();

const tidy = (names: readonly string[]): string[] | undefined => (names.length > 0 ? [...new Set(names)] : undefined);

/** Every header and attribute that the options give a use. */
export function namesIn(options: Reading): string[] {
  const { rename = {}, labels = [], features = [], attributes = [], amounts = [] } = options;
  const singles = Object.values(singleRoles).flatMap((option) => options[option] ?? []);
  const newNames = new Set(Object.values(rename));
  const ownFeatures = features.filter((name) => !newNames.has(name));
  return [...new Set([...Object.keys(rename), ...labels, ...ownFeatures, ...amounts, ...singles, ...attributes])];
}

/** The options with nothing said of this header or attribute. */
export function withoutRole(options: Reading, header: string): Reading {
  const without = (names: readonly string[] = []) =>
    tidy(names.filter((name) => name !== header && name !== listable(header)));
  const renamed = Object.entries(options.rename ?? {}).filter(([from]) => from !== header);
  const singles = Object.values(singleRoles).filter((option) => options[option] === header);
  return {
    ...options,
    ...Object.fromEntries(singles.map((option) => [option, undefined])),
    rename: renamed.length > 0 ? Object.fromEntries(renamed) : undefined,
    labels: without(options.labels),
    features: without(options.features),
    amounts: without(options.amounts),
    attributes: without(options.attributes),
  };
}

/** The options with a header read as another, or for "" as a label. */
export function withMeaning(options: Reading, header: string, readAs: string): Reading {
  const rest = withoutRole(options, header);
  if (readAs === "") return { ...rest, labels: [...(rest.labels ?? []), header] };
  return { ...rest, rename: { ...rest.rename, [header]: readAs } };
}

/** The options with one of these columns in another role. Without a target, its header decides what it is read as. */
export function withRole(
  options: Reading,
  columns: readonly TableColumn[],
  column: TableColumn,
  role: Role,
  target?: Target,
): Reading {
  const { header } = column;
  const rest = withoutRole(options, header);
  const others = columns.filter((other) => other.header !== header);
  const readAs = role === "feature" ? listable(header) : (target?.readAs ?? header);
  const isLastOfAttribute = (name: string): boolean =>
    column.role === "attribute" &&
    column.attribute === name &&
    !others.some((other) => other.role === "attribute" && other.attribute === name);
  // Only a header that would otherwise be read as something else needs to be named as a label.
  const hasMeaning =
    column.problem !== undefined ||
    options.labels?.includes(header) ||
    column.role === "detected" ||
    (needsTarget(column.role) && !Object.hasOwn(options.rename ?? {}, header));
  const isPlain = !needsTarget(role) && role !== "amount" && role !== "detected" && role !== "choice";
  const amounts = columns
    .filter((one) => (one.header === header ? role : one.role) === "amount")
    .map((one) => one.header);
  return {
    ...rest,
    ...(Object.hasOwn(singleRoles, role) && { [singleRoles[role as SingleRole]]: header }),
    ...([role, column.role].includes("amount") && { amounts: tidy(amounts) }),
    rename: readAs === header ? rest.rename : { ...rest.rename, [header]: readAs },
    labels: tidy([...(rest.labels ?? []), ...(isPlain && hasMeaning ? [header] : [])]),
    attributes: tidy([
      ...(rest.attributes ?? []).filter((name) => !isLastOfAttribute(name)),
      ...(target?.attribute ? [target.attribute] : []),
    ]),
    features: tidy([...(rest.features ?? []), ...(role === "feature" ? [readAs] : [])]),
  };
}

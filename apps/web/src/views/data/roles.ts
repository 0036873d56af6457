import type { Column } from "@quantile-io/io";
import type { Reading } from "../../worker/inputs.js";

export type Role = Column["role"] | "person";

export const roleNames: Record<Role, string> = {
  decision: "Decision",
  limit: "Limit",
  attribute: "Attribute",
  feature: "Feature",
  person: "Person",
  tau: "Tolerance",
  label: "Label",
};

export const roleMeanings: Record<Role, string> = {
  decision: "How much of one variable was chosen",
  limit: "A limit as it stood for that row",
  attribute: "What one unit of a variable takes or gives, such as minutes",
  feature: "A circumstance that may change the costs, such as income",
  person: "Who decided. One person's rows stay together",
  tau: "The error allowed for that row",
  label: "Only shown beside the row",
};

export const roleOf = ({ header, role }: Column, { clusterBy }: Reading): Role =>
  role === "label" && header === clusterBy ? "person" : role;

/** What a column is read as: a variable, a limit, or a variable's attribute such as `car.minutes`. */
export interface Target {
  readonly readAs: string;
  readonly attribute?: string;
}

/** A flag that takes a list parts its names at commas, so a name in one holds none. */
export const listable = (name: string): string => name.replaceAll(",", "").trim();

const tidy = (names: Iterable<string>): string[] | undefined => {
  const distinct = [...new Set(names)];
  return distinct.length > 0 ? distinct : undefined;
};

/** io's options with one column in another role. Without a target, its header decides what it is read as. */
export function withRole(
  options: Reading,
  columns: readonly Column[],
  column: Column,
  role: Role,
  target?: Target,
): Reading {
  const { header } = column;
  const without = (names: readonly string[] = []): string[] =>
    names.filter((name) => name !== header && name !== listable(header));
  const unless = (name: string | undefined): string | undefined => (name === header ? undefined : name);
  const renamed = Object.entries(options.rename ?? {}).filter(([from]) => from !== header);
  const readAs = role === "feature" ? listable(header) : (target?.readAs ?? header);
  if (readAs !== header) renamed.push([header, readAs]);

  const attributes = columns.flatMap((other) =>
    other !== column && other.role === "attribute" ? other.attribute! : [],
  );
  if (target?.attribute) attributes.push(target.attribute);
  // Only a header that would otherwise be read as something else needs to be named as a label.
  const hasMeaning =
    column.problem !== undefined ||
    options.labels?.includes(header) ||
    (["decision", "limit", "attribute"].includes(column.role) && !Object.hasOwn(options.rename ?? {}, header));
  const isPlain = ["feature", "person", "tau", "label"].includes(role);
  return {
    ...options,
    rename: renamed.length > 0 ? Object.fromEntries(renamed) : undefined,
    labels: tidy([...without(options.labels), ...(isPlain && hasMeaning ? [header] : [])]),
    attributes: tidy([...(options.attributes ?? []).filter((name) => attributes.includes(name)), ...attributes]),
    features: tidy([...without(options.features), ...(role === "feature" ? [readAs] : [])]),
    clusterBy: role === "person" ? header : unless(options.clusterBy),
    tauColumn: role === "tau" ? header : unless(options.tauColumn),
  };
}

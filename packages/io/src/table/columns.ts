import { InputError, type LimitChange, type Model } from "@quantile-io/core";
import { limitTarget, suggest } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import { namesOf } from "./model-names.js";
import { NameIndex } from "./names.js";
import type { Table } from "./table.js";

interface LimitColumn {
  readonly kind: "limit";
  /** As `Limits` names it. */
  readonly key: string;
  readonly part: "rhs" | "lower" | "upper" | "coefficients";
  /** Whose coefficient it is. */
  readonly variable?: string;
}

export type Meaning =
  | { readonly kind: "value"; readonly name: string }
  | LimitColumn
  | { readonly kind: "attribute"; readonly name: string; readonly variable: string }
  | { readonly kind: "feature"; readonly name: string }
  | { readonly kind: "tau" }
  | { readonly kind: "label"; readonly name: string };

type Reading = Extract<Meaning, { kind: "value" | "limit" | "attribute" }>;

/** The header that qio itself would write for this meaning. */
export function headerOf(meaning: Exclude<Meaning, { kind: "tau" }>): string {
  if (meaning.kind === "attribute") return `${meaning.variable}.${meaning.name}`;
  if (meaning.kind !== "limit") return meaning.name;
  return `${meaning.key}.${meaning.part === "coefficients" ? `coef.${meaning.variable}` : meaning.part}`;
}

export type Placed<Kind> = Extract<Meaning, { kind: Kind }> & { readonly column: number };

/** The columns of one kind, with their positions. */
export function placed<Kind extends Meaning["kind"]>(meanings: readonly Meaning[], kind: Kind): Placed<Kind>[] {
  return meanings.flatMap((meaning, column) => (meaning.kind === kind ? [{ ...meaning, column } as Placed<Kind>] : []));
}

/** Columns that have a meaning only because the caller names them. */
export interface NamedColumns {
  readonly attributes?: readonly string[];
  readonly features?: readonly string[];
  readonly tauColumn?: string;
  readonly clusterBy?: string;
  readonly labels?: readonly string[];
  readonly rename?: Readonly<Record<string, string>>;
}

/** Told of a fault in one column, or in the header as a whole. */
type Fault = (column: number | undefined, reason: string) => void;

/** Endings that people write for a limit, by the one that they mean. */
const nearMisses = [
  ["rhs", /^(.+)(?:[._ :-]rhs|\.(?:rsh|hrs|rh|rhss|limit))$/is],
  ["lower", /^(.+)(?:[._ :-](?:lower|lb|lower_?bound)|\.(?:lo|low|lwer|lowr|loewr|min))$/is],
  ["upper", /^(.+)(?:[._ :-](?:upper|ub|upper_?bound)|\.(?:up|uper|uppr|upepr|max))$/is],
] as const;
const longestHeader = 2_100;

/** Says what a header of the decisions table stands for in a model. */
export class HeaderMeanings {
  readonly #model: Model;
  readonly #variables: NameIndex;
  readonly #rows: NameIndex;
  readonly #attributes: NameIndex;
  readonly #features: NameIndex;
  readonly #named: NamedColumns;
  /** The headers that the caller has given a use other than an attribute's. */
  readonly #reserved: NameIndex;
  readonly #labels: NameIndex;
  readonly #renames: ReadonlyMap<string, string>;
  readonly #oldNames: NameIndex;

  constructor(model: Model, named: NamedColumns) {
    const { attributes = [], features = [], labels = [], tauColumn, clusterBy, rename = {} } = named;
    this.#model = model;
    this.#variables = namesOf(model).variables;
    this.#rows = namesOf(model).rows;
    this.#attributes = new NameIndex(attributes);
    this.#features = new NameIndex(features);
    this.#named = named;
    this.#reserved = new NameIndex([...features, tauColumn, clusterBy].filter((name) => name !== undefined));
    this.#labels = new NameIndex(labels);
    this.#renames = new Map(Object.entries(rename));
    this.#oldNames = new NameIndex(this.#renames.keys());
  }

  /** Whether the header is a variable or a feature, or has the form of a limit or an attribute. */
  recognizes(typed: string): boolean {
    const header = this.#renamed(typed);
    return (
      this.#variables.has(header) ||
      this.#features.has(header) ||
      /.\.(?:rhs$|lower$|upper$|coef\..)/i.test(header) ||
      splitsOf(header).some(([, ending]) => this.#attributes.has(ending))
    );
  }

  namesVariable(header: string): boolean {
    return !this.#labels.has(header) && this.#variables.has(this.#renamed(header));
  }

  namesConstraint(header: string): boolean {
    return this.#rows.has(header);
  }

  /** Whether a header is one that follows a name and a dot. */
  isEnding(header: string): boolean {
    return /^(?:rhs|lower|upper)$/i.test(header) || this.#attributes.has(header);
  }

  /** Whether a column with this header is more than a label. */
  hasUse(header: string): boolean {
    return this.resolve(header) !== undefined;
  }

  /** One spelling for all headers that mean the same as this one; nothing for a label. */
  resolve(typed: string): string | undefined {
    if (this.#labels.has(typed)) return undefined;
    const header = this.#renamed(typed);
    try {
      const meaning = this.#reading(header);
      return meaning ? headerOf(meaning) : this.#reserved.matches(header)[0];
    } catch (error) {
      // Its fault is told once it heads a column.
      if (error instanceof InputError) return header;
      throw error;
    }
  }

  /** The meaning of each column. No two may give the same thing. With `onFault`, a column at fault is a label. */
  of(table: Table, onFault?: (column: number, reason: string) => void): Meaning[] {
    const headers = table.headers.map((header) => this.#renamed(header));
    const fault = (column: number | undefined, reason: string): void => {
      const prefix = column === undefined ? "" : `header ${quote(table.headers[column]!)}: `;
      if (!onFault) throw table.headerError(column ?? 0, prefix + reason);
      if (column !== undefined) onFault(column, reason);
    };
    const named = this.#namedMeanings(table, headers, fault);
    const givers = new Map<string, string>();
    const changes = new Map<string, LimitChange>();
    const meanings = headers.map((header, column): Meaning => {
      try {
        const meaning = named.get(column) ?? this.#meaning(header);
        if (meaning.kind === "label") return meaning;
        const identity = JSON.stringify(meaning);
        const earlier = givers.get(identity);
        if (earlier !== undefined) refuse(`it gives the same as ${quote(earlier)}; remove one`);
        givers.set(identity, table.headers[column]!);
        if (meaning.kind === "limit" && meaning.part !== "coefficients") {
          changes.set(meaning.key, { ...changes.get(meaning.key), [meaning.part]: 0 });
          limitTarget(this.#model, meaning.key, changes.get(meaning.key)!);
        }
        return meaning;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fault(column, error.reason);
        return { kind: "label", name: header };
      }
    });
    this.#checkAttributes(meanings, named, fault);
    return meanings;
  }

  /** The attribute that a label would give if it were asked for: the word after a variable's name and a dot. */
  attributeIn(label: string): string | undefined {
    return splitsOf(label).find(([stem]) => this.#variables.has(stem))?.[1];
  }

  #renamed(header: string): string {
    return this.#renames.size === 0 ? header : (this.#renames.get(this.#oldNames.matches(header)[0] ?? "") ?? header);
  }

  #namedMeanings(table: Table, headers: readonly string[], fault: Fault): Map<number, Meaning> {
    const meanings = new Map<number, Meaning>();
    const { tauColumn, clusterBy } = this.#named;
    table.headers.forEach((header, column) => {
      if (this.#labels.has(header)) meanings.set(column, { kind: "label", name: headers[column]! });
    });
    const present = new NameIndex(headers);
    const add = (option: keyof NamedColumns, name: string, meaning: Meaning): void => {
      const [header, other] = present.matches(name);
      const column = headers.indexOf(header ?? name);
      const use = meanings.get(column)?.kind;
      if (header === undefined) {
        const spare = headers.filter((header) => !this.#variables.has(header));
        fault(undefined, `there is no column ${quote(name)}${suggest(name, spare) || "; add one"}`);
      } else if (other !== undefined) fault(column, `${quote(other)} could be ${quote(name)} too; rename one`);
      else if (use !== "label" && (use || this.#variables.has(header) || this.#reading(header))) {
        fault(
          column,
          `\`${option}\` is ${quote(header)}, which ${use ? "has another use" : "the model uses"}; choose another`,
        );
      } else meanings.set(column, meaning);
    };
    for (const name of this.#features.names) add("features", name, { kind: "feature", name });
    if (tauColumn !== undefined) add("tauColumn", tauColumn, { kind: "tau" });
    if (clusterBy !== undefined) add("clusterBy", clusterBy, { kind: "label", name: clusterBy });
    return meanings;
  }

  /** A variable with no column has none of an attribute, so a slip in a header must not pass for a label. */
  #checkAttributes(meanings: readonly Meaning[], named: ReadonlyMap<number, Meaning>, fault: Fault): void {
    const given = placed(meanings, "attribute");
    const strays = placed(meanings, "label")
      .filter(({ column }) => !named.has(column))
      .flatMap(({ name, column }) =>
        splitsOf(name, /[._ :-]/g).flatMap(([stem, ending]) =>
          this.#variables.matches(stem).map((variable) => ({ variable, ending, column })),
        ),
      );
    const endingCounts = new Map<string, number>();
    for (const { ending } of strays) endingCounts.set(ending, (endingCounts.get(ending) ?? 0) + 1);
    for (const attribute of this.#attributes.names) {
      const owners = new Set(given.flatMap(({ name, variable }) => (name === attribute ? variable : [])));
      // An ending that several columns share is another attribute, and no slip.
      const slip = strays.find(
        ({ variable, ending }) =>
          !owners.has(variable) &&
          (this.#attributes.matches(ending).includes(attribute) ||
            (owners.size > 0 && endingCounts.get(ending) === 1 && suggest(ending, [attribute]))),
      );
      if (slip) {
        const remedy = `for the attribute write ${quote(`${slip.variable}.${attribute}`)}, and for a label choose another name`;
        fault(slip.column, remedy);
      } else if (owners.size === 0) {
        const example = quote(`${this.#model.variables[0]!.name}.${attribute}`);
        const remedy = suggest(attribute, endingCounts.keys()) || `; add columns such as ${example}`;
        fault(undefined, `no column gives the attribute ${quote(attribute)}${remedy}`);
      }
    }
  }

  #meaning(header: string): Meaning {
    const reading = this.#reading(header);
    if (!reading && header.length <= longestHeader) this.#refuseNearMiss(header);
    return reading ?? { kind: "label", name: header };
  }

  /** What the header says of the model, if anything. */
  #reading(header: string): Reading | undefined {
    if (header === "" || header.length > longestHeader) return undefined;
    const name = this.#variables.only(header);
    if (name !== undefined) return { kind: "value", name };
    if (!header.includes(".")) return undefined;
    const readings = this.#limitReadings(header);
    if (readings.length > 1) refuse("it can be read as more than one limit; rename a constraint or variable");
    return readings[0] ?? this.#attributeReading(header);
  }

  #attributeReading(header: string): Reading | undefined {
    for (const [stem, ending] of splitsOf(header)) {
      const name = this.#attributes.only(ending);
      const variable = name === undefined ? undefined : this.#variables.only(stem);
      if (name !== undefined && variable !== undefined) return { kind: "attribute", name, variable };
    }
    return undefined;
  }

  #refuseNearMiss(header: string): void {
    const [stem] = splitsOf(header).find(([, ending]) => this.#attributes.has(ending)) ?? [];
    if (stem !== undefined) {
      const hint = suggest(stem, this.#variables.names) || "; rename or remove the column";
      refuse(`it looks like an attribute, but ${quote(stem)} is no variable of the model${hint}`);
    }
    const [, row, variable] = /^(.+?)\.coef(?:f|ficient)?s?\.(.+)$/is.exec(header) ?? [];
    if (row !== undefined && variable !== undefined) {
      if (!this.#key(row, true)) refuse(`${quote(row)} is no constraint of the model${suggest(row, this.#rows.names)}`);
      if (this.#variables.has(variable)) refuse(`write it as ${quote(`${row}.coef.${variable}`)}`);
      refuse(`${quote(variable)} is no variable of the model${suggest(variable, this.#variables.names)}`);
    }
    const owner = /^(.+)\.\s*(?:rhs|lower|upper)$/is.exec(header)?.[1];
    if (owner !== undefined) {
      const hint = suggest(owner, [...this.#rows.names, ...this.#variables.names]) || "; rename or remove the column";
      refuse(`it looks like a limit, but ${quote(owner)} is no constraint or variable of the model${hint}`);
    }
    for (const [part, pattern] of nearMisses) {
      const stem = pattern.exec(header)?.[1];
      if (stem !== undefined && (this.namesConstraint(stem) || this.#variables.has(stem))) {
        refuse(`for a limit write ${quote(`${stem}.${part}`)}, and for a label choose another name`);
      }
    }
  }

  /** Names may hold dots themselves, so each way to split the header is tried. */
  #limitReadings(header: string): LimitColumn[] {
    const readings: LimitColumn[] = [];
    for (const { 0: ending, 1: word, index } of header.matchAll(/\.\s*(?:(rhs|lower|upper)$|coef(?=\.))/gi)) {
      const part = (word?.toLowerCase() ?? "coefficients") as LimitColumn["part"];
      const key = this.#key(
        this.#sideOfRange(header.slice(0, index).trim(), part),
        part === "rhs" || part === "coefficients",
      );
      if (key === undefined) continue;
      if (part !== "coefficients") readings.push({ kind: "limit", key, part });
      else {
        const typed = header.slice(index + ending.length + 1).trim();
        const variable = this.#variables.only(typed);
        if (variable === undefined) continue;
        limitTarget(this.#model, key, { coefficients: {} });
        readings.push({ kind: "limit", key, part, variable });
      }
    }
    return readings;
  }

  /** Pyomo writes a range as two constraints, r_l_NAME_ and r_u_NAME_. This is the one that holds the limit. */
  #sideOfRange(typed: string, part: LimitColumn["part"]): string {
    const halves = this.#rows.matches(typed);
    const prefix = part === "lower" ? "r_l_" : part === "upper" ? "r_u_" : undefined;
    return (halves.length === 2 && prefix && halves.find((name) => name.startsWith(prefix))) || typed;
  }

  /** The key in `Limits` for a typed name: bare, unless a constraint and a variable share the name. */
  #key(typed: string, rowOnly: boolean): string | undefined {
    const isBare = this.namesConstraint(typed) || this.#variables.has(typed);
    const [, prefix, bare = typed] = isBare ? [] : (/^(row|bound)\s*:\s*(.*)$/is.exec(typed) ?? []);
    const kind = prefix?.toLowerCase();
    let rows = kind === "bound" ? [] : this.#rows.matches(bare);
    let bounds = kind === "row" || (rowOnly && rows.length > 0) ? [] : this.#variables.matches(bare);
    if (rows.includes(bare) !== bounds.includes(bare)) [rows, bounds] = rows.includes(bare) ? [rows, []] : [[], bounds];
    if (rows.length > 0 && bounds.length > 0) {
      refuse(`${quote(bare)} is both a constraint and a variable; begin the header with "row:" or "bound:"`);
    }
    const name = rows.length > 0 ? this.#rows.only(bare) : bounds.length > 0 ? this.#variables.only(bare) : undefined;
    if (name === undefined || !this.#rows.names.has(name) || !this.#variables.names.has(name)) return name;
    return `${rows.length > 0 ? "row" : "bound"}:${name}`;
  }
}

/** Each way to split a header in two at a separator, since names may hold one themselves. */
function splitsOf(header: string, separator = /\./g): [stem: string, ending: string][] {
  if (header.length > longestHeader) return [];
  return Array.from(header.matchAll(separator), ({ index }) => [header.slice(0, index), header.slice(index + 1)]);
}

function refuse(reason: string): never {
  throw new InputError(reason);
}

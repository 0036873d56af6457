import { InputError, type LimitChange, type Model } from "@quantile-io/core";
import { limitTarget, suggest } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import { NameIndex } from "../table/names.js";
import type { Table } from "../table/table.js";
import { HeaderReader, splitsOf } from "./header-reader.js";
import { headerOf, type Meaning, placed } from "./meaning.js";
import { namesOf } from "./model-names.js";

/** Columns that have a meaning only because the caller names them. */
export interface NamedColumns {
  readonly attributes?: readonly string[];
  readonly features?: readonly string[];
  readonly tauColumn?: string;
  readonly clusterBy?: string;
  /** Whether the table may lack the `clusterBy` column. */
  readonly allowsAnonymous?: boolean;
  readonly labels?: readonly string[];
  readonly rename?: Readonly<Record<string, string>>;
}

/** Told of a fault in one column, or in the header as a whole. */
type Fault = (column: number | undefined, reason: string) => void;

/** Says what a table's columns stand for, by the model's names and the caller's options. */
export class HeaderMeanings {
  readonly #model: Model;
  readonly #variables: NameIndex;
  readonly #reader: HeaderReader;
  readonly #attributes: NameIndex;
  readonly #features: NameIndex;
  readonly #named: NamedColumns;
  /** The headers that the caller has given a use other than an attribute's. */
  readonly #reserved: NameIndex;
  readonly #labels: NameIndex;
  readonly #renames: ReadonlyMap<string, string>;
  readonly #oldNames: NameIndex;
  readonly #used = new Set<string>();

  constructor(model: Model, named: NamedColumns) {
    const { attributes = [], features = [], labels = [], tauColumn, clusterBy, rename = {} } = named;
    this.#model = model;
    this.#variables = namesOf(model).variables;
    this.#attributes = new NameIndex(attributes);
    this.#reader = new HeaderReader(model, this.#attributes);
    this.#features = new NameIndex(features);
    this.#named = named;
    this.#reserved = new NameIndex([...features, tauColumn, clusterBy].filter((name) => name !== undefined));
    this.#labels = new NameIndex(labels);
    this.#renames = new Map(Object.entries(rename));
    this.#oldNames = new NameIndex(this.#renames.keys());
  }

  /** Whether a cell is likely to be a header. */
  recognizes(typed: string): boolean {
    const header = this.#renamed(typed);
    return this.#reader.recognizes(header) || this.#features.has(header);
  }

  namesVariable(header: string): boolean {
    return !this.#labels.has(header) && this.#variables.has(this.#renamed(header));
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
    // A variable's own name gets its new name in `of`, and must not get it twice.
    const header = this.#variables.has(typed) ? typed : this.#renamed(typed);
    try {
      const meaning = this.#reader.read(header);
      return meaning ? headerOf(meaning) : this.#reserved.matches(header)[0];
    } catch (error) {
      // Its fault is told once it heads a column.
      if (error instanceof InputError) return header;
      throw error;
    }
  }

  /** The headers that `rename` and `labels` name, and that nothing in the file has matched. */
  unmatched(table: Table): string[] {
    const headers = new NameIndex(table.headers);
    return [...this.#oldNames.names, ...this.#labels.names].filter(
      (name) => !headers.has(name) && !this.#used.has(name),
    );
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
        if (earlier !== undefined) throw new InputError(`it gives the same as ${quote(earlier)}; remove one`);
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
    const [old] = this.#renames.size === 0 ? [] : this.#oldNames.matches(header);
    if (old === undefined) return header;
    this.#used.add(old);
    return this.#renames.get(old)!;
  }

  #namedMeanings(table: Table, headers: readonly string[], fault: Fault): Map<number, Meaning> {
    const meanings = new Map<number, Meaning>();
    const { tauColumn, clusterBy, allowsAnonymous } = this.#named;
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
      else if (use !== "label" && (use || this.#variables.has(header) || this.#reader.read(header))) {
        fault(
          column,
          `\`${option}\` is ${quote(header)}, which ${use ? "has another use" : "the model uses"}; choose another`,
        );
      } else meanings.set(column, meaning);
    };
    for (const name of this.#features.names) add("features", name, { kind: "feature", name });
    if (tauColumn !== undefined) add("tauColumn", tauColumn, { kind: "tau" });
    if (clusterBy !== undefined && (!allowsAnonymous || present.has(clusterBy))) {
      add("clusterBy", clusterBy, { kind: "label", name: clusterBy });
    }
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
    const reading = this.#reader.read(header);
    if (!reading) this.#reader.refuseNearMiss(header);
    return reading ?? { kind: "label", name: header };
  }
}

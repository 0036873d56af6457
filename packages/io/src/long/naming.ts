import { type Resolver, resolveParts, selections } from "../headers/name-parts.js";
import { namesOccasion } from "./header-words.js";

/** How a row of a long table names its variable: a stem, and the cells of the index columns. */
export interface Naming {
  /** A column's position, or one name for all rows. */
  readonly stem: number | string;
  readonly indexColumns: readonly number[];
}

/** Of more columns than this, only neighbours are tried as indexes. */
const mostToCombine = 7;

export function partsOf({ stem, indexColumns }: Naming, textAt: (column: number) => string): string[] {
  return [typeof stem === "number" ? textAt(stem) : stem, ...indexColumns.map(textAt)];
}

export function columnsOf({ stem, indexColumns }: Naming): number[] {
  return typeof stem === "number" ? [stem, ...indexColumns] : [...indexColumns];
}

/** The naming under which the most of these rows have a known name, if enough do. */
export function findNaming(
  headers: readonly string[],
  rows: readonly (readonly string[])[],
  choices: { readonly stems: readonly Naming["stem"][]; readonly columns: readonly number[] },
  resolve: Resolver,
): Naming | undefined {
  const verdicts = new Map<string, string | undefined>();
  const remembered: Resolver = (typed) => {
    if (!verdicts.has(typed)) verdicts.set(typed, resolve(typed));
    return verdicts.get(typed);
  };
  const namesIn = (naming: Naming, some: typeof rows): string[] =>
    some.flatMap(
      (row) =>
        resolveParts(
          partsOf(naming, (column) => row[column]!),
          remembered,
        ) ?? [],
    );
  // A run's number can pass for an index, so such columns lose a tie.
  const occasions = ({ indexColumns }: Naming): number =>
    indexColumns.filter((at) => namesOccasion(headers[at]!)).length;

  const trial = rows.slice(0, 12);
  let best: { naming: Naming; known: number; distinct: number } | undefined;
  for (const stem of choices.stems) {
    for (const indexColumns of indexChoices(choices.columns.filter((column) => column !== stem))) {
      const naming = { stem, indexColumns };
      if (namesIn(naming, trial).length === 0) continue;
      const names = namesIn(naming, rows);
      const [known, distinct] = [names.length, new Set(names).size];
      const lead = best
        ? known - best.known || occasions(best.naming) - occasions(naming) || distinct - best.distinct
        : 1;
      if (lead > 0) best = { naming, known, distinct };
      if (known === rows.length && indexColumns.length === 0 && distinct > 1) return naming;
    }
  }
  // A column of names may hold many that are no variable's, while one name for all rows must suit most.
  const leastShare = typeof best?.naming.stem === "number" ? 0.2 : 0.8;
  return best && best.known >= leastShare * rows.length ? best.naming : undefined;
}

function indexChoices(columns: readonly number[]): number[][] {
  if (columns.length <= mostToCombine) return selections(columns);
  const near = columns.slice(0, 3 * mostToCombine);
  return [[], ...near.flatMap((_, from) => near.slice(from).map((_, more) => near.slice(from, from + more + 1)))];
}

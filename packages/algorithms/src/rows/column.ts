import { type Conditions, InputError } from "@quantile-io/core";
import { entry, foldName, suggest } from "@quantile-io/core/internal";

/** As `foldName` with spaces, and with 7.0 as 7, since pandas writes a column of whole numbers so once it has a gap. */
export const plainName = (name: string): string =>
  foldName(name)
    .replaceAll("_", " ")
    .replace(/^(\d+)\.0$/, "$1");

const labelsOf = (rows: readonly Conditions[]): Set<string> =>
  new Set(rows.flatMap(({ labels }) => Object.keys(labels ?? {})));

/** The rows' spelling of a label that was typed in any case or spacing. */
export function labelNamed(rows: readonly Conditions[], typed: string): string | undefined {
  const names = labelsOf(rows);
  return names.has(typed) ? typed : [...names].find((name) => plainName(name) === plainName(typed));
}

/** One row's cell under a label that was typed in any case or spacing. */
export function labelIn({ labels }: Pick<Conditions, "labels">, typed: string): string | undefined {
  return entry(labels, typed) ?? entry(labels, labelNamed([{ labels }], typed) ?? typed);
}

const GAP = /^(?:|n\/?a|#n\/a|<na>|nan|nat|null|[-–—?.]+)$/i;

/** The label that an option names, in every row. */
export class Column {
  /** As the rows spell it. */
  readonly name: string;
  /** Trimmed, and none is a gap. */
  readonly cells: readonly string[];

  constructor(
    private readonly rows: readonly Conditions[],
    option: string,
    typed: string,
  ) {
    const name = labelNamed(rows, typed);
    if (name === undefined) {
      const remedy = suggest(typed, labelsOf(rows)) || "; name a column that the model does not use";
      throw new InputError(`\`${option}\` is "${typed}", but the rows have no such label${remedy}`, {
        input: "observations",
      });
    }
    this.name = name;
    this.cells = rows.map(({ labels }) => String(entry(labels, name) ?? "").trim());
    const gap = this.cells.findIndex((cell) => GAP.test(cell));
    if (gap >= 0) throw rowError(rows, gap, `"${name}" has no value here; fill it in, or remove the row`);
  }

  /** `reason` goes on from the cell's text. */
  error(k: number, reason: string): InputError {
    return rowError(this.rows, k, `column "${this.name}" holds ${JSON.stringify(this.cells[k])}, ${reason}`);
  }

  placeOf(k: number): string {
    const { line } = this.rows[k]!;
    return line === undefined ? `row ${k + 1}` : `line ${line}`;
  }

  /** NaN for a cell that is no number. A comma is a decimal mark, unless every comma could group thousands. */
  numbers(): number[] {
    const groups = this.cells.every(
      (cell) => !cell.includes(",") || /^-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/.test(cell),
    );
    return this.cells.map((cell) => {
      const text = groups ? cell.replaceAll(",", "") : cell.replace(",", ".");
      return /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
    });
  }
}

export function rowError(rows: readonly Conditions[], k: number, reason: string): InputError {
  const { line } = rows[k]!;
  return new InputError(line === undefined ? `row ${k + 1}: ${reason}` : reason, { input: "observations", line });
}

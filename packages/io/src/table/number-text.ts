/** What a cell's text is worth under each decimal mark; NaN where it is no number under that mark. */
export interface Readings {
  readonly point: number;
  readonly comma: number;
}

const missing = new Set(
  ["", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "nil", "missing", "\\n", "?"]
    // SAS and Stata, the World Bank, and German Excel.
    .concat(".", "..", "...", "#nv"),
);

/** Accountants write a dash for zero, and others for a gap. */
export function isDash(text: string): boolean {
  return /^[-−–—]{1,3}$/.test(text);
}

export function isMissing(text: string): boolean {
  return missing.has(text.toLowerCase()) || isDash(text);
}

const truthWords = new Map(Object.entries({ true: 1, false: 0, yes: 1, no: 0 }));

/** 1 or 0 for a trimmed cell such as "True" or "no". */
export function truthOf(text: string): number | undefined {
  return text.length > 5 ? undefined : truthWords.get(text.toLowerCase());
}

/** Such as #N/A, #DIV/0! or #NAME?. */
export function isSpreadsheetError(text: string): boolean {
  return /^#(?:N\/?[AV]|[A-Z/0]+[!?])$/.test(text);
}

// Groups are of three digits, or as in India of two before the last three.
const grouped = (separator: string, mark: string): RegExp =>
  new RegExp(
    `^(?:\\d+|[1-9]\\d{0,2}(${separator})\\d{3}(?:\\1\\d{3})*|[1-9]\\d?(${separator})(?:\\d\\d\\2)+\\d{3})?(?:${mark}\\d*)?$`,
  );
const withPoint = grouped("[, ']", "\\.");
const withComma = grouped("[. ']", ",");
const longestNumber = 400;

/** Whether a trimmed cell is a number under either mark. */
export function isNumber(cell: string): boolean {
  const { point, comma } = readingsOf(cell);
  return !Number.isNaN(point) || !Number.isNaN(comma);
}

/** Reads a trimmed cell with any sign, grouping, exponent or currency symbol. */
export function readingsOf(cell: string): Readings {
  if (cell.length > longestNumber) return { point: Number.NaN, comma: Number.NaN };
  const text = cell
    .replace(/\p{Cf}/gu, "")
    .replace(/[−–‐‑－]/g, "-")
    .replace(/\s/g, " ")
    .replaceAll("’", "'")
    .replace(/^([-+(]?)\p{Sc} ?| ?\p{Sc}(?=\)?$)/u, "$1")
    // Accounts put a negative number in parentheses, or its minus last.
    .replace(/^\((\d.*)\)$|^(\d.*)-$/, "-$1$2");
  // GAMS's word for a zero that is stored.
  if (/^eps$/i.test(text)) return { point: 0, comma: 0 };
  if (/^[-+]?(?:inf|infinity|∞)$/i.test(text)) {
    const value = text.startsWith("-") ? -Infinity : Infinity;
    return { point: value, comma: value };
  }
  const [, sign = "", digits = "", exponent = ""] = /^([-+]?)([\d.,' ]+)(e[-+]?\d+)?$/i.exec(text) ?? [];
  const read = (pattern: RegExp, separators: RegExp): number => {
    // No program groups the digits before an exponent.
    if (!/\d/.test(digits) || !pattern.test(digits) || (exponent && digits.search(separators) >= 0)) return Number.NaN;
    return Number(sign + digits.replace(separators, "").replace(",", ".") + exponent);
  };
  return { point: read(withPoint, /[, ']/g), comma: read(withComma, /[. ']/g) };
}

/** The six fields of a fixed MPS line, as [start, end) columns counted from 0. */
const columns = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;

/** Whether the file has declared a row or a column of this name. */
export type IsName = (field: string) => boolean;

/** The fields of a free MPS line, which spaces separate. A "$" among the last ones begins a comment or a name. */
export function freeFields(line: string, isName: IsName): string[] {
  const fields = line.trim().split(/\s+/, 8);
  if (!line.includes("$")) return fields;
  const comment = fields.findIndex(
    (field, index) => !isName(field) && (field === "$" || (index >= 2 && /^\$\D/.test(field) && index % 2 === 1)),
  );
  return comment < 0 ? fields : fields.slice(0, comment);
}

/** The filled fields of a fixed MPS line, whose names may hold spaces; nothing if it strays from the columns. */
export function fixedFields(line: string, isName: IsName): string[] | undefined {
  const fields: string[] = [];
  let from = 0;
  for (const [start, end] of columns) {
    if (line.slice(from, start).trim() !== "") return undefined;
    const field = line.slice(start, end).trim();
    if (field.startsWith("$") && (start === 14 || start === 39) && !isName(field)) return fields;
    if (field !== "") fields.push(field);
    from = end;
  }
  // Punched cards kept a sequence number from column 73 on.
  return line.slice(from, 72).trim() === "" ? fields : undefined;
}

/** NaN unless the field is a number. Fortran writes exponents with a D. */
export function mpsNumber(field: string): number {
  if (/^-?\d+(?:\.\d*)?$/.test(field)) return Number(field);
  const text = field.replaceAll("−", "-");
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i.test(text) ? Number(text.replace(/d/i, "e")) : Number.NaN;
}

import { readingsOf } from "@quantile-io/io/internal";

export type Typed = { readonly value: number | undefined; readonly fault?: undefined } | { readonly fault: string };

/** Reads what was typed with either decimal mark. An empty box has no value. A point is never taken for thousands. */
export function readTyped(typed: string): Typed {
  const text = typed.trim();
  if (text === "") return { value: undefined };
  const { point, comma } = readingsOf(text);
  if (Number.isFinite(point) && Number.isFinite(comma) && point !== comma && text.includes(",")) {
    return { fault: `This could be ${comma} or ${point}. Type one of those.` };
  }
  const value = [point, comma].find(Number.isFinite);
  return value === undefined ? { fault: "This is not a number." } : { value };
}

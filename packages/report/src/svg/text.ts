import { printable } from "../markup.js";

export const FONT_SIZE = 12;
/** How much wider bold type is. */
export const BOLD = 1.14;
export const FONT_FAMILY = "system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif";

/** In pixels, for the widest common font. There is no browser here to measure it. */
export function textWidth(text: string, size: number = FONT_SIZE): number {
  let ems = 0;
  for (const character of text) {
    if (/[\u2E80-\u{10FFFF}mwMW@%…]/u.test(character)) ems += 1;
    else if (/[ijlftr.,:;' ()]/.test(character)) ems += 0.37;
    else ems += /[A-Z<>=≤≥−+]/.test(character) ? 0.76 : 0.63;
  }
  return ems * size;
}

/** Shortens text to a width. It cuts the middle, since generated names often differ only at their end. */
export function fitText(text: string, width: number): string {
  const characters = [...printable(text)];
  const cut = (kept: number): string => {
    if (kept >= characters.length) return characters.join("");
    const tail = Math.floor(kept * 0.4);
    return `${characters.slice(0, kept - tail).join("")}…${characters.slice(characters.length - tail).join("")}`;
  };
  let kept = Math.min(characters.length, Math.ceil(width / 4));
  while (kept > 1 && textWidth(cut(kept)) > width) kept--;
  return cut(kept);
}

/** Breaks text at spaces into lines of at most a width. */
export function wrapText(text: string, width: number, size: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

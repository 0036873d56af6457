import { flagOf } from "@quantile-io/core/internal/options";

/** Control characters, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A name or label on one line, with whatever a terminal would obey spelt out as `\u001b`. */
export function safe(text: string): string {
  return text.replace(UNSAFE, escaped);
}

/** The same for text that has its own tabs and line ends. Applied to JSON, it keeps every value. */
export function safeLines(text: string): string {
  return text.replace(UNSAFE, (character, at: number) =>
    character === "\n" || character === "\t" || text.startsWith("\r\n", at) ? character : escaped(character),
  );
}

/** Rewrites a library's `timeLimit` and `faces: shared` as flags. The user's "names" stay as they are. */
export function withFlags(message: string): string {
  return message.replace(/"[^"]*"|`([a-z][A-Za-z]*)(?:: ([^`]*))?`/g, (whole, option?: string, value?: string) => {
    if (option === undefined) return whole;
    const flag = `--${flagOf(option)}`;
    if (value === "false") return flag.replace("--", "--no-");
    return value === undefined || value === "true" ? flag : `${flag} ${value.replace(/^"([\w.-]+)"$/, "$1")}`;
  });
}

/** Drops the credentials of a URL, which a message about a mistyped flag would otherwise repeat. */
export function withoutPasswords(message: string, args: readonly string[] = process.argv): string {
  // A password may hold any character, so only the argument that it came in shows where it ends.
  const typed = args.flatMap((arg) => /:\/\/[^/]*:.*@/s.exec(arg) ?? []);
  return typed.reduce((text, secret) => text.replaceAll(secret, "://"), message).replace(/:\/\/[^\s/"']*@/g, "://");
}

/** The width that prose and tables are laid out for. */
export function screenWidth(): number {
  return Math.max(60, Math.min(process.stdout.columns || 100, 100));
}

/** Breaks a paragraph at spaces, or between the given pieces. */
export function wrap(text: string | readonly string[], indent = ""): string {
  const lines = [""];
  for (const word of (typeof text === "string" ? text.split(" ") : text).map(safe)) {
    const line = lines.at(-1)!;
    if (line !== "" && indent.length + line.length + 1 + word.length > screenWidth()) lines.push(word);
    else lines[lines.length - 1] = line === "" ? word : `${line} ${word}`;
  }
  return lines.map((line) => indent + line).join("\n");
}

/** Cuts text that is longer than `most` characters. */
export function shorten(text: string, most: number): string {
  const characters = [...text];
  return characters.length <= most ? text : `${characters.slice(0, most - 1).join("")}…`;
}

/** `listed` in pieces, so that `wrap` keeps each item on one line. */
export function listPieces(items: readonly string[], most: number = Infinity): string[] {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  const last = shown.length - 1;
  return shown.map((item, at) => (at < last - 1 ? `${item},` : at === last && at > 0 ? `and ${item}` : item));
}

/** A library's sentences as a paragraph, with its options as flags. */
export const paragraph = (sentences: readonly string[], indent?: string): string =>
  wrap(withFlags(sentences.join(" ")), indent);

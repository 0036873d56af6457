import { safe, safeLines, shorten, withFlags } from "./text.js";

const ERASE_LINE = "\r\u001b[K";
/** A run that ends sooner shows no progress at all. */
const QUIET_MS = 400;
const REDRAW_MS = 100;
/** The terminal echoes Ctrl-C as "^C". If that wrapped the line, erasing would miss it. */
const MARGIN = 3;

let progressShown = false;
let nextDraw = QUIET_MS;

/**
 * Rewrites one line on standard error, if that is a terminal. Any other output erases it.
 * `atOnce` is for work that is known to be long, and that cannot report as it goes.
 */
export function showProgress(text: string, { atOnce = false }: { readonly atOnce?: boolean } = {}): void {
  const now = performance.now();
  if (!process.stderr.isTTY || process.env.TERM === "dumb" || (now < nextDraw && !atOnce)) return;
  nextDraw = now + REDRAW_MS;
  progressShown = true;
  process.stderr.write(ERASE_LINE + shorten(safe(text), (process.stderr.columns || 80) - MARGIN));
}

function clearProgress(): void {
  if (progressShown) process.stderr.write(ERASE_LINE);
  progressShown = false;
}

/** Writes a result to standard output, and ends its last line. */
export function print(text: string): void {
  clearProgress();
  process.stdout.write(safeLines(text.endsWith("\n") ? text : `${text}\n`));
}

/** Writes a long result piece by piece. */
export function printChunks(chunks: Iterable<string>): void {
  clearProgress();
  for (const chunk of chunks) process.stdout.write(safeLines(chunk));
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Writes a remark to standard error. */
export function note(text: string): void {
  clearProgress();
  process.stderr.write(safeLines(`${text}\n`));
}

/** Writes a library's warning to standard error, with its options as flags. */
export function warn(message: string): void {
  note(`qio: warning: ${safe(withFlags(message))}`);
}

import { InputError, type Place } from "@quantile-io/core";

/** A file's content. Bytes are better than text: packing and encoding are detected from them. */
export type Source = string | Uint8Array;

export interface ReadOptions {
  /** The file's name, for messages. */
  readonly file?: string;
  /** For text that is neither UTF-8 nor UTF-16, a label such as "windows-1250". Default Windows-1252, with a warning. */
  readonly encoding?: string;
  /** Told of whatever was skipped or could be read another way, as a sentence that begins with its place. */
  readonly onWarning?: (message: string) => void;
}

/** The file being read, to which each fault and warning is tied. */
export class Origin {
  readonly file: string | undefined;
  readonly #onWarning: ReadOptions["onWarning"];

  constructor({ file, onWarning }: ReadOptions) {
    this.file = file;
    this.#onWarning = onWarning;
  }

  place(line?: number): Place {
    return { ...(this.file === undefined ? {} : { file: this.file }), ...(line === undefined ? {} : { line }) };
  }

  error(reason: string, line?: number): InputError {
    return new InputError(reason, this.place(line));
  }

  warn(reason: string, line?: number): void {
    this.#onWarning?.(this.error(reason, line).message);
  }
}

/** The user's text for a message: in double quotes, on one line, and short. */
export function quote(text: string): string {
  const shown = text.length > 80 ? `${text.slice(0, 77)}...` : text;
  return `"${shown.replace(/\p{Cc}/gu, "\uFFFD")}"`;
}

/** The first few of many names, for a message. */
export function quoteSome(names: readonly string[]): string {
  const shown = names.slice(0, 5).map(quote).join(", ");
  return names.length > 5 ? `${shown} and ${names.length - 5} more` : shown;
}

/** What follows "this is skipped" where more are. */
export function andOthers(count: number): string {
  return count === 0 ? "" : count === 1 ? ", as is 1 other" : `, as are ${count} others`;
}

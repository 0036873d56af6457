// @ts-expect-error The library has no types. `SaxParser` declares the part that is used.
import { Parser } from "saxen";

type Decode = (text: string) => string;
type RawAttributes = Readonly<Record<string, string | undefined>>;

interface SaxParser {
  on(event: "openTag", handle: (name: string, attributes: () => RawAttributes | false, decode: Decode) => void): void;
  on(event: "closeTag" | "cdata", handle: (text: string) => void): void;
  on(event: "text", handle: (text: string, decode: Decode) => void): void;
  on(event: "error", handle: (error: Error) => void): void;
  write(text: string): void;
  end(): void;
}

/** Gives an attribute of the element that has just opened. */
export type Attribute = (name: string) => string | undefined;

/** Names come without their namespace's prefix. */
export interface XmlHandlers {
  open(name: string, attribute: Attribute): void;
  close?(name: string): void;
  text?(text: string): void;
  /** Asked between pieces of the document. */
  hasEnough?(): boolean;
}

/** A fault of the workbook itself, as against a failure of ours. */
export class Damage extends Error {}

/** Bytes decoded at a time. */
const pieceSize = 65_536;

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Goes through a document piece by piece, so that it is never held as text or as a tree. */
export function scanXml(bytes: Uint8Array, handlers: XmlHandlers): void {
  const parser: SaxParser = new Parser();
  parser.on("error", ({ message }) => {
    throw new Damage(message);
  });
  parser.on("openTag", (element, attributes, decode) =>
    handlers.open(localName(element), (name) => {
      const all = attributes() || {};
      const value = name === "id" ? Object.entries(all).find(([key]) => localName(key) === name)?.[1] : all[name];
      return value === undefined ? undefined : decode(value);
    }),
  );
  parser.on("closeTag", (element) => handlers.close?.(localName(element)));
  parser.on("text", (text, decode) => handlers.text?.(decode(text)));
  parser.on("cdata", (text) => handlers.text?.(text));

  const decoder = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8");
  for (let at = 0, size = pieceSize; at < bytes.length; at += size) {
    if (handlers.hasEnough?.()) return;
    // The parser goes over an unfinished element again with each piece, so a piece ends only where one does.
    size = (bytes.indexOf(0x3e, at + pieceSize) + 1 || bytes.length) - at;
    parser.write(decoder.decode(bytes.subarray(at, at + size), { stream: true }));
  }
  parser.end();
}

/** Gathers a string's runs of text, without the guides to their pronunciation. */
export class RichText {
  #text = "";
  #withinText = false;
  #withinGuide = false;

  mark(name: string, isOpening: boolean): void {
    if (name === "t") this.#withinText = isOpening;
    else if (name === "rPh") this.#withinGuide = isOpening;
  }

  add(text: string): void {
    if (this.#withinText && !this.#withinGuide) this.#text += text;
  }

  /** The text so far, after which it starts again. */
  take(): string {
    const text = this.#text;
    this.#text = "";
    // Control characters are spelt like _x000D_.
    return text.replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16))).trim();
  }
}

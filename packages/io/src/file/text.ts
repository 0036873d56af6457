import { isZip, startsWith, unpack } from "./bytes.js";
import { checkBytes, fileLimits } from "./limits.js";
import { type Origin, quote, type Source } from "./origin.js";

const binaryFormats: readonly (readonly [signature: readonly number[], reason: string])[] = [
  [[0xd0, 0xcf, 0x11, 0xe0], "this is an old or password-protected Office file; save it as plain .xlsx or CSV"],
  [[0x25, 0x50, 0x44, 0x46, 0x2d], "this is a PDF file; export the data as text"],
  [[0x50, 0x41, 0x52, 0x31, 0x15], "this is a Parquet file; export it as CSV"],
  [[0xfd, 0x37, 0x7a, 0x58], "this file is packed with xz; unpack it, or pack it with gzip"],
  [[0x42, 0x5a, 0x68, 0x39, 0x31], "this file is packed with bzip2; unpack it, or pack it with gzip"],
  [[0xff, 0xfe, 0, 0], "this text is in UTF-32; save it as UTF-8"],
  [[0, 0, 0xfe, 0xff], "this text is in UTF-32; save it as UTF-8"],
];

/** The text of a file that can be nothing else, gzipped or not. */
export async function readText(source: Source, origin: Origin, encoding?: string): Promise<string> {
  return decodeText(await unpack(source, origin), origin, encoding);
}

/** Text with no byte-order mark and only "\n" line ends. */
export function decodeText(source: Source, origin: Origin, encoding?: string): string {
  checkBytes(source.length, fileLimits.bytes, "the file holds", origin.file);
  let text = typeof source === "string" ? source : decodeBytes(source, origin, encoding);
  if (text.includes("\r")) text = text.replace(/\r{1,2}\n|\r/g, "\n");
  // Files that were joined carry a mark at the start of each part, and DOS tools end a file with Ctrl-Z.
  if (text.includes("\uFEFF")) text = text.replace(/^\uFEFF+/gm, "");
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  const zero = text.indexOf("\0");
  if (zero >= 0) {
    throw origin.error("this is binary data and not text; save the file as UTF-8 text", lineAt(text, zero));
  }
  if (!/\S/.test(text)) throw origin.error("the file is empty; check the step that wrote it");
  return text;
}

function decodeBytes(bytes: Uint8Array, origin: Origin, encoding: string | undefined): string {
  if (isZip(bytes))
    throw origin.error(
      "this is a workbook or a zip archive, where a text file is expected; check the order of the files",
    );
  const binary = binaryFormats.find(([signature]) => startsWith(bytes, ...signature));
  if (binary) throw origin.error(binary[1]);

  // One option serves all of a command's files, so it does not overrule one that is plainly in Unicode.
  const given = encoding === undefined ? undefined : decoderFor(encoding, origin);
  const unicode = markedEncoding(bytes) ?? unmarkedUtf16(bytes);
  const decoders = given && bytes.includes(0) && !unicode ? [] : [decoderFor(unicode ?? "utf-8", origin)];
  if (given && !unicode) decoders.push(given);
  for (const decoder of decoders) {
    try {
      return decodeAll(decoder, bytes);
    } catch (error) {
      // That is how a decoder says that the bytes are not in its encoding.
      if ((error as Error).name !== "TypeError") throw error;
    }
  }
  const failed = decoders.at(-1)!.encoding;
  const lossy = decodeAll(new TextDecoder(failed), bytes);
  const line = lineAt(lossy, lossy.indexOf("\uFFFD"));
  if (given || unicode) {
    throw origin.error(`this is not valid ${failed} text; save it as UTF-8, or set \`encoding\``, line);
  }
  origin.warn("the text is not UTF-8, so it is read as Windows-1252; for another code page, set `encoding`", line);
  return decodeAll(new TextDecoder("windows-1252"), bytes);
}

function decoderFor(label: string, origin: Origin): TextDecoder {
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    throw origin.error(`\`encoding\` is ${quote(label)}, which is unknown; give one such as utf-8 or windows-1250`);
  }
}

function decodeAll(decoder: TextDecoder, bytes: Uint8Array): string {
  if (decoder.encoding === "utf-8") return decoder.decode(bytes);
  // Some releases of Node read Windows-1252 as Latin-1 unless they stream.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return "utf-8";
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  return startsWith(bytes, 0xfe, 0xff) ? "utf-16be" : undefined;
}

/** Digits and separators leave every other byte of UTF-16 zero. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 4096);
  const [even, odd] = [0, 1].map((side) => sample.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.abs(even! - odd!) <= sample.length / 4) return undefined;
  return odd! > even! ? "utf-16le" : "utf-16be";
}

/** The line, counted from 1, that holds this offset. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** Each line in turn, so that a long file is never held as a list. */
export function* linesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf("\n", start);
    yield text.slice(start, end < 0 ? undefined : end);
    start = end < 0 ? text.length : end + 1;
  }
}

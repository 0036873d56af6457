import { unpack } from "./bytes.js";
import { Origin, type ReadOptions, type Source } from "./origin.js";
import { decodeText } from "./text.js";

/** A file's text, however it was packed or encoded. */
export async function readText(source: Source, options: ReadOptions): Promise<string> {
  const origin = new Origin(options);
  return decodeText(await unpack(source, origin), origin, options.encoding);
}

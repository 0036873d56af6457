import { gunzip } from "./gzip.js";
import { checkBytes, fileLimits } from "./limits.js";
import type { Origin, Source } from "./origin.js";

export function startsWith(bytes: Uint8Array, ...signature: readonly number[]): boolean {
  return signature.every((byte, index) => bytes[index] === byte);
}

export function isZip(bytes: Uint8Array): boolean {
  return startsWith(bytes, 0x50, 0x4b, 3, 4);
}

/** The content within its size limit, with any gzip packing undone. */
export async function unpack(source: Source, origin: Origin, limit: number = fileLimits.bytes): Promise<Source> {
  if (typeof source !== "string" && !ArrayBuffer.isView(source)) {
    throw origin.error("give the file's content as a string or a Uint8Array");
  }
  checkBytes(source.length, limit, "the file holds", origin.file);
  return typeof source !== "string" && startsWith(source, 0x1f, 0x8b) ? gunzip(source, origin, limit) : source;
}

import { checkBytes } from "./limits.js";
import type { Origin } from "./origin.js";

/** Packed bytes inflated at a time, which bounds what is made before its size is checked. */
const step = 16_384;

/**
 * Unpacks gzip, which may hold several members, as joined files and bgzip do, and end in zeros, as tape blocks do.
 * The platform's decoder checks each member's checksum, but from Node 24 on it takes only one member.
 */
export async function gunzip(bytes: Uint8Array, origin: Origin, limit: number): Promise<Uint8Array> {
  const check = (size: number): void => checkBytes(size, limit, "the file unpacks to", origin.file);
  try {
    return await inflate([bytes], check).catch(async (error) => {
      if (!isDamage(error)) throw error;
      return inflate(await membersOf(bytes, check), check);
    });
  } catch (error) {
    throw isDamage(error) ? origin.error("the gzip data is damaged or cut short; pack it again") : error;
  }
}

/** The platform's decoder tells of bad data by a `TypeError` or by zlib's code, and fflate by a number. */
function isDamage(error: unknown): boolean {
  const { code, name } = error as { code?: unknown; name?: string };
  return name === "TypeError" || typeof code === "number" || /^Z_(?!MEM)/.test(String(code));
}

async function inflate(members: readonly Uint8Array[], check: (size: number) => void): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (const member of members) {
    const packed = new Blob([member as Uint8Array<ArrayBuffer>]).stream();
    const reader = packed.pipeThrough(new DecompressionStream("gzip")).getReader();
    try {
      for (let read = await reader.read(); !read.done; read = await reader.read()) {
        size += read.value.length;
        check(size);
        chunks.push(read.value);
      }
    } finally {
      await reader.cancel().catch(() => {});
    }
  }
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** Only inflating a member shows where it ends. */
async function membersOf(bytes: Uint8Array, check: (size: number) => void): Promise<Uint8Array[]> {
  const { Gunzip } = await import("fflate");
  const starts = [0];
  let [size, lastSize] = [0, 0];
  const scanner = new Gunzip(({ length }) => {
    size += length;
    lastSize += length;
    check(size);
  });
  scanner.onmember = (offset) => {
    starts.push(offset);
    lastSize = 0;
  };
  // A member's last field is its size, whose upper bytes may be zeros too. An empty member ends in nine.
  const unpadded = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const scanned = Math.min(bytes.length, unpadded + 1);
  for (let at = 0; at < scanned; at += step) scanner.push(bytes.subarray(at, Math.min(at + step, scanned)));
  const ownZeros = lastSize === 0 ? 9 : Math.clz32(lastSize) >> 3;
  return starts.map((start, at) => bytes.subarray(start, starts[at + 1] ?? unpadded + ownZeros));
}

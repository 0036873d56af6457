import { InputError, type Place, SolverError } from "@quantile-io/core";
import type { Upload } from "../request/uploads.js";
import type { Problem } from "./messages.js";

const LONGEST_EXCERPT = 300;

/** The file that an error came from. */
const sources = new WeakMap<Error, Upload>();

/** Runs work on files, and ties an `InputError` to the one that `blame` picks. */
export async function blaming<T>(blame: (place: Place) => Upload | undefined, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const upload = error instanceof InputError && !sources.has(error) && blame(error.place);
    if (upload) sources.set(error as Error, upload);
    throw error;
  }
}

export const bytesOf = async ({ blob }: Upload): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());

/** Gives a file's bytes to one of io's readers. */
export function reading<T>(upload: Upload, read: (bytes: Uint8Array, file: string) => Promise<T>): Promise<T> {
  return blaming(
    () => upload,
    async () => read(await bytesOf(upload), upload.name),
  );
}

export async function problemOf(error: unknown): Promise<Problem> {
  if (error instanceof InputError) {
    const upload = sources.get(error);
    const { file = upload?.name, line } = error.place;
    return { reason: error.reason, file, line, excerpt: upload && line ? await lineOf(upload, line) : undefined };
  }
  const message = error instanceof Error ? error.message : String(error);
  return { reason: error instanceof SolverError ? `the solver failed: ${message}` : message };
}

/** Only plain UTF-8 has lines to show. */
async function lineOf({ blob }: Upload, line: number): Promise<string | undefined> {
  const text = await blob.text().catch(() => "");
  if (text.includes("\0") || text.includes("\uFFFD")) return undefined;
  const whole = text.split(/\r\n?|\n/, line)[line - 1];
  return whole && whole.length > LONGEST_EXCERPT ? `${whole.slice(0, LONGEST_EXCERPT)}…` : whole;
}

import { createReadStream, fstatSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { isatty } from "node:tty";
import { InputError, suggest } from "@quantile-io/core";
import { fileLimits } from "@quantile-io/io";
import { type Role, remember } from "../sources.js";
import { showProgress } from "../terminal/streams.js";
import { isNotFound, systemReason } from "./system-error.js";

const LONG_READ_BYTES = 2 ** 20;
const STANDARD_INPUT = "standard input";

let standardInputTaken = false;

export interface Input {
  readonly bytes: Uint8Array;
  /** The name for messages. */
  readonly file: string;
}

export interface InputOptions {
  /** What the file supplies, so that a later error about that names it. */
  readonly roles?: readonly Role[];
  readonly mostBytes?: number;
}

/** Reads a file, or standard input for "-". From then on no output may replace it. */
export async function readInput(path: string, options: InputOptions = {}): Promise<Input> {
  const { roles = [], mostBytes = fileLimits.bytes } = options;
  const file = path === "-" ? STANDARD_INPUT : path;
  if (path === "-") takeStandardInput();
  try {
    const stats = path === "-" ? fstatSync(0) : statSync(path);
    if (stats.isDirectory()) throw new InputError("this is a folder; name a file in it", { file });
    checkLength(stats.size, mostBytes, file);
    remember({ file, roles, stats });
    showProgress(`Reading ${file}`, { atOnce: !stats.isFile() || stats.size > LONG_READ_BYTES });
    if (path !== "-" && stats.isFile()) return { file, bytes: readFileSync(path) };
    return { file, bytes: await drain(path === "-" ? process.stdin : createReadStream(path), mostBytes, file) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (isNotFound(error)) throw new InputError(`no such file${nearestFile(path) || "; check the path"}`, { file });
    throw new InputError(`cannot be read (${systemReason(error)}); check the path and its permissions`, { file });
  }
}

function takeStandardInput(): void {
  const place = { file: STANDARD_INPUT };
  if (standardInputTaken) throw new InputError('only one input can be "-"; name a file for the others', place);
  if (isatty(0)) throw new InputError('nothing is piped in; pipe a file, or name one in place of "-"', place);
  standardInputTaken = true;
}

/** A pipe tells its length only by ending, so it is checked as it comes. */
async function drain(stream: AsyncIterable<Buffer>, mostBytes: number, file: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream) {
    length += chunk.length;
    checkLength(length, mostBytes, file);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, length);
}

function checkLength(length: number, mostBytes: number, file: string): void {
  if (length <= mostBytes) return;
  const reason = `larger than ${Math.round(mostBytes / 2 ** 20)} MB, which is the limit; split it, or keep a sample of the rows`;
  throw new InputError(reason, { file });
}

function nearestFile(path: string): string {
  try {
    return suggest(basename(path), readdirSync(dirname(path)).slice(0, 2000));
  } catch {
    return "";
  }
}

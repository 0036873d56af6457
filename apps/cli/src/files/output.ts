import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "@quantile-io/core";
import { isInterrupted } from "../interrupt.js";
import { sourceWith } from "../sources.js";
import { note, printChunks } from "../terminal/streams.js";
import { keepEarlier, replace } from "./replace.js";
import { isNotFound, systemReason } from "./system-error.js";

export interface Output {
  /**
   * Replaces the file in one step, so that a reader or a crash sees either the old text or the new.
   * After Ctrl-C the text may be partial, so the file that was there before the run is kept under another name.
   */
  write(text: string | Iterable<string>): void;
}

const claimed = new Set<string>();

/**
 * Checks a destination, so call it after reading the inputs and before the work. "-" is standard output.
 * `replacesInput` is for a file that is meant to be read and then rewritten, such as a learner's state.
 */
export function openOutput(path: string, options: { readonly replacesInput?: boolean } = {}): Output {
  if (path === "-") return { write: (text) => printChunks(chunksOf(text)) };
  const { target, stats } = checkDestination(path, options);
  let holdsEarlier = stats?.isFile() && stats.size > 0 && !options.replacesInput;
  return {
    write(text) {
      try {
        if (holdsEarlier && isInterrupted() && fs.existsSync(path)) {
          note(`qio: the run was interrupted, so the earlier "${path}" is kept as "${keepEarlier(path)}"`);
        }
        holdsEarlier = false;
        // A device or a pipe cannot be replaced, only written to.
        if (stats && !stats.isFile()) fs.writeFileSync(path, [...chunksOf(text)].join(""));
        else replace(target, chunksOf(text), stats?.mode);
      } catch (error) {
        throw new Error(`${path}: could not be written (${systemReason(error)})`);
      }
    },
  };
}

/** Where a path leads, once it is known to be writable and to be neither an input nor another output. */
export function checkDestination(
  path: string,
  { replacesInput = false }: { readonly replacesInput?: boolean } = {},
): { readonly target: string; readonly stats?: fs.Stats } {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file: path });
  };
  if (path === "") throw new InputError("the name of an output file is empty; give a name");
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || /[\\/]$/.test(path)) refuse("this is a folder; name a file in it");
    if (stats && !stats.isFile()) return { target: path, stats };
    const source = stats && sourceWith(stats);
    if (source !== undefined && !(replacesInput && source === path)) {
      refuse(`writing here would replace the input "${source}"; choose another name`);
    }
    const target = stats ? fs.realpathSync(path) : join(fs.realpathSync(dirname(resolve(path))), basename(path));
    if (claimed.has(target)) refuse("two outputs have this name; give each its own");
    fs.accessSync(dirname(target), fs.constants.W_OK);
    if (stats) fs.accessSync(target, fs.constants.W_OK);
    claimed.add(target);
    return { target, stats };
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (isNotFound(error)) return refuse(`the folder "${dirname(path)}" does not exist; create it first`);
    return refuse(`cannot be written (${systemReason(error)}); choose another place`);
  }
}

function chunksOf(text: string | Iterable<string>): Iterable<string> {
  return typeof text === "string" ? [text] : text;
}

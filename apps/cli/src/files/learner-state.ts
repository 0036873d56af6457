import { existsSync } from "node:fs";
import { InputError, type LearnerState } from "@quantile-io/core";
import { fileLimits, readLearnerState, writeLearnerState } from "@quantile-io/io";
import { warn } from "../terminal/streams.js";
import { readInput } from "./bytes.js";
import { openOutput } from "./output.js";

/** A crash loses at most this much work, and writing takes little of the time. */
const SAVE_EVERY_MS = 1000;

export interface StateFile {
  /** What the file held, if it existed. */
  readonly state?: LearnerState;
  /** Takes the state after a batch, and saves it unless another was saved a moment ago. */
  update(state: LearnerState): void;
  /** Saves the last state, if `update` has not. Call it however the learning ends. */
  flush(): void;
}

/** Reads a learner's state and checks that it can be rewritten. Call it after reading the other inputs. */
export async function openState(path: string): Promise<StateFile> {
  if (path === "-") throw new InputError("`state` is read and then rewritten, so it must name a file");
  const saved = existsSync(path) ? await readInput(path, { mostBytes: fileLimits.fitBytes }) : undefined;
  const state = saved && (await readLearnerState(saved.bytes, { file: saved.file, onWarning: warn }));
  const output = openOutput(path, { replacesInput: saved !== undefined });
  let unsaved: LearnerState | undefined;
  let savedAt = performance.now();
  const flush = (): void => {
    if (unsaved) output.write(writeLearnerState(unsaved));
    unsaved = undefined;
    savedAt = performance.now();
  };
  const update = (now: LearnerState): void => {
    unsaved = now;
    if (performance.now() - savedAt >= SAVE_EVERY_MS) flush();
  };
  return { state, update, flush };
}

import { batch, computed, effect, signal } from "@preact/signals";
import type { FileKind } from "@quantile-io/io";
import { call } from "../client.js";
import type { Example } from "../examples.js";
import type { FitRequest, Settings } from "../worker/fits.js";
import type { Files, Reading } from "../worker/inputs.js";
import type { Upload } from "../worker/messages.js";
import { type Latest, latestCall } from "./latest.js";
import { failure, openSaved } from "./result.js";
import { show } from "./route.js";
import { copyOf } from "./uploads.js";

export const files = signal<Files>({});
export const options = signal<Reading>({});
export const settings = signal<Settings>({});
export const example = signal<Example | undefined>(undefined);
export const request = computed<FitRequest>(() => ({
  files: files.value,
  options: options.value,
  settings: settings.value,
}));

const inspector = latestCall("inspect");
/** It stays while a role is corrected, and goes as soon as a file is replaced. */
export const inspection = computed<Latest<"inspect">>(() => {
  const { model, decisions } = inspector.state.value.input?.files ?? {};
  return model === files.value.model && decisions === files.value.decisions ? inspector.state.value : { pending: true };
});
effect(() => inspector.ask({ files: files.value, options: options.value }));

/** Starts afresh, but for the choice of backend. */
export function pickExample(picked: Example | undefined): void {
  batch(() => {
    example.value = picked;
    files.value = picked?.files ?? {};
    options.value = picked?.options ?? {};
    settings.value = { ...picked?.settings, solver: settings.value.solver };
    failure.value = undefined;
  });
}

/** A corrected table keeps its name, and with it the roles of its columns. */
export function setFiles(change: Files): void {
  batch(() => {
    const { decisions } = change;
    // The user's own table keeps an example's model, and nothing else of it.
    if (decisions && example.value) {
      const { model } = files.value;
      pickExample(undefined);
      files.value = { model };
    }
    if (decisions && decisions[0]?.name !== files.value.decisions?.[0]?.name) options.value = {};
    if (decisions || change.model) settings.value = { ...settings.value, unobserved: undefined };
    files.value = { ...files.value, ...change };
    example.value = undefined;
    failure.value = undefined;
  });
}

/** Copies what the user chose. A folder, or a file that has gone, is reported, and then nothing is taken. */
export async function copiesOf(chosen: Iterable<File>): Promise<Upload[]> {
  const copies = await Promise.all(
    [...chosen].map((file) =>
      copyOf(file).catch(() => {
        failure.value = { file: file.name, reason: "the browser could not read this; give a file, not a folder" };
        return undefined;
      }),
    ),
  );
  return copies.every((copy) => copy !== undefined) ? copies : [];
}

/** Puts each dropped file where its content says that it belongs. */
export async function takeFiles(dropped: Iterable<File>): Promise<void> {
  const uploads = await copiesOf(dropped);
  const kinds = await Promise.all(uploads.map(async (upload) => (await call("kindOf", upload)).value ?? "table"));
  const ofKind = (...wanted: FileKind[]): Upload[] => uploads.filter((_, at) => wanted.includes(kinds[at]!));
  const [[model, otherModel], decisions, [saved, otherSaved]] = [
    ofKind("model"),
    ofKind("table", "solution"),
    ofKind("fit", "learner-state"),
  ];
  const spare = otherModel ?? otherSaved;
  if (spare) {
    failure.value = {
      file: spare.name,
      reason: `this is a second ${otherModel ? "model" : "saved fit"}; drop one at a time`,
    };
    return;
  }
  if (model || decisions.length > 0) {
    setFiles({ ...(model && { model }), ...(decisions.length > 0 && { decisions }) });
    show("data");
  }
  if (saved) await openSaved(saved, settings.value.solver);
}

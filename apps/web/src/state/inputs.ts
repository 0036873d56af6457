import { batch, computed, effect, signal } from "@preact/signals";
import { type Example, examples, isExampleFile } from "../examples.js";
import type { Files, FitRequest, Reading, Settings } from "../request/request.js";
import { kept } from "./kept.js";
import { type Latest, latestCall } from "./latest.js";

export const files = kept<Files>("files", {});
/** A role belongs to a header, so it holds for any table that has that header, and rests while none has. */
export const options = kept<Reading>("options", {});
export const settings = kept<Settings>("settings", {});
const exampleTitle = kept<string | undefined>("example", undefined);

/** The example whose settings these are. */
export const example = computed(() => examples.find(({ title }) => title === exampleTitle.value));
export const request = computed<FitRequest>(() => ({
  files: files.value,
  options: options.value,
  settings: settings.value,
}));

const inspector = latestCall("inspect");
/** It stays while a role or the model is corrected, and goes as soon as the table is replaced. */
export const inspection = computed<Latest<"inspect">>(() => {
  const isOfTheseRows = inspector.state.value.input?.files.decisions === files.value.decisions;
  return isOfTheseRows ? inspector.state.value : { pending: true };
});
effect(() => inspector.ask({ files: files.value, options: options.value }));

/** The inputs as they were before the last change that put a user's file away, and those files' names. */
export const replaced = signal<{ readonly names: readonly string[]; restore(): void } | undefined>(undefined);

/** Makes a change to the inputs that can be undone. */
function replacing(change: () => void): void {
  const [before, title] = [request.value, exampleTitle.value];
  const restore = (): void =>
    batch(() => {
      files.value = before.files;
      options.value = before.options;
      settings.value = before.settings;
      exampleTitle.value = title;
      replaced.value = undefined;
    });
  batch(() => {
    change();
    const [had, has] = [before.files, files.value].map((held) => Object.values(held).flatMap((one) => one ?? []));
    const names = had!.filter((one) => !has!.includes(one) && !isExampleFile(one)).map(({ name }) => name);
    replaced.value = names.length > 0 ? { names, restore } : undefined;
  });
}

/** Starts afresh, but for the choice of backend. */
export function pickExample(picked: Example | undefined): void {
  replacing(() => {
    exampleTitle.value = picked?.title;
    files.value = picked?.files ?? {};
    options.value = picked?.options ?? {};
    settings.value = { ...picked?.settings, solver: settings.value.solver };
  });
}

/** An example's settings go with the first of its files that is replaced, and its roles go with its table. */
export function setFiles(change: Files): void {
  replacing(() => {
    const [isModel, isTable] = ["model" in change, "decisions" in change];
    if (example.value && (isModel || isTable || "roads" in change)) {
      settings.value = { solver: settings.value.solver };
      exampleTitle.value = undefined;
    }
    if (isTable && files.value.decisions?.some(isExampleFile)) options.value = { kind: change.roads && "routes" };
    // A model file says for itself whether it is of a kind.
    if (change.model) options.value = { ...options.value, kind: undefined };
    files.value = { ...files.value, ...change };
  });
}

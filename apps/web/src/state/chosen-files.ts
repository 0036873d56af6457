// Files that the user has chosen or dropped, on their way to their places.
import type { FileKind } from "@quantile-io/io";
import { call } from "../client.js";
import type { Files } from "../request/request.js";
import type { Upload } from "../request/uploads.js";
import { copyOf } from "../request/uploads.js";
import { files, options, setFiles, settings } from "./inputs.js";
import { amend } from "./kept.js";
import { failure, openSaved, result } from "./result.js";
import { show, view } from "./route.js";
import { cases, chooseCases, laterRows } from "./viewing.js";

/** Copies what the user chose. A folder, or a file that has gone, is reported, and then nothing is taken. */
export async function copiesOf(chosen: Iterable<File>): Promise<Upload[]> {
  failure.value = undefined;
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

/** A corrected table keeps the way its columns were read. */
export function takeCases(upload: Upload): void {
  chooseCases({ upload, options: cases.value?.options ?? {} });
}

export function takeLaterRows(upload: Upload): void {
  laterRows.value = { upload, options: laterRows.value?.options ?? {} };
}

/** The view's own use for a dropped table, where it has one. */
export function tableWanted(): { readonly words: string; take(upload: Upload): void } | undefined {
  if (!result.value?.hasCost) return undefined;
  if (view.value === "what-if") return { words: "Drop a table of cases to predict", take: takeCases };
  if (view.value === "score") return { words: "Drop a table of later rows to score", take: takeLaterRows };
  return undefined;
}

/** The places of these tables. Among those of routes, one may list the roads. */
async function placesOf(tables: readonly Upload[], kind: string | undefined): Promise<Files> {
  const roads = kind === "routes" ? tables[(await call("findRoads", tables)).value ?? -1] : undefined;
  const decisions = tables.filter((table) => table !== roads);
  return { ...(roads && { roads }), ...(decisions.length > 0 && { decisions }) };
}

export async function chooseKind(kind: string): Promise<void> {
  amend(options, { kind });
  const { decisions = [] } = files.value;
  const places = await placesOf(decisions, kind);
  if (places.roads && files.value.decisions === decisions) amend(files, { decisions: undefined, ...places });
}

/** Puts each dropped file where its content says that it belongs. */
export async function takeFiles(dropped: Iterable<File>): Promise<void> {
  const wanted = tableWanted();
  const uploads = await copiesOf(dropped);
  const outcomes = await Promise.all(uploads.map((upload) => call("kindOf", upload)));
  const ofKind = (...kinds: FileKind[]): Upload[] => uploads.filter((_, at) => kinds.includes(outcomes[at]!.value!));
  const [models, tables, fits] = [ofKind("model"), ofKind("table", "solution"), ofKind("fit", "learner-state")];
  const isForView = wanted !== undefined && tables.length === uploads.length;
  const second = (of: readonly Upload[], what: string) =>
    of[1] && { file: of[1].name, reason: `this is a second ${what}; drop one at a time` };
  const problem =
    outcomes.find((outcome) => outcome.problem)?.problem ??
    second(models, "model") ??
    second(fits, "saved fit") ??
    second(isForView ? tables : [], "table");
  if (problem) failure.value = problem;
  if (problem || uploads.length === 0) return;
  if (isForView) return wanted.take(tables[0]!);

  if (models.length + tables.length > 0) {
    const [model] = models;
    setFiles({ ...(model && { model }), ...(await placesOf(tables, model ? undefined : options.value.kind)) });
    show("data");
  }
  if (fits[0]) await openSaved(fits[0], settings.value.solver);
}

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { ProblemNotice } from "../../parts/notice.js";
import type { Upload } from "../../request/uploads.js";
import { download, stemOf, uploadOf } from "../../request/uploads.js";
import { files, options } from "../../state/inputs.js";
import { amend, kept } from "../../state/kept.js";
import { useCall } from "../../state/latest.js";
import type { Problem } from "../../worker/messages.js";

/** A browser's box of text is slow beyond this many characters. */
const MOST_EDITED = 300_000;

const isOpen = kept("editing", false);

/** An edit is saved as plain text, so it must not keep the name of a packed file. */
const nameOfEdit = (): string =>
  files.value.model?.name.replace(/\.gz$/i, "") ?? `${stemOf(files.value.decisions![0]!)}-model.lp`;

function Editor({ problem }: { readonly problem: Problem | undefined }): JSX.Element {
  const box = useRef<HTMLTextAreaElement>(null);
  // The text stands as it was typed for as long as its upload is the model.
  const edit = useSignal<{ text: string; upload: Upload } | undefined>(undefined);
  const read = useCall("modelText", { files: files.value, options: options.value });
  const isEdited = edit.value !== undefined && edit.value.upload === files.value.model;
  const text = isEdited ? edit.value!.text : read.value;
  if (text === undefined)
    return read.pending ? <p>Reading…</p> : <p>There is no model to show until the files can be read.</p>;

  const type = (typed: string): void => {
    // The mark says that the text is UTF-8, whatever encoding the table is read in.
    edit.value = { text: typed, upload: uploadOf(nameOfEdit(), /^[\0-~]*$/.test(typed) ? typed : `\uFEFF${typed}`) };
    amend(files, { model: edit.value.upload });
  };
  const lines = text.length > MOST_EDITED ? [] : text.split(/\r\n?|\n/);
  const goTo = (line: number): void => {
    const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
    box.current?.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    box.current?.focus();
    box.current?.parentElement?.querySelector("mark")?.scrollIntoView({ block: "nearest" });
  };
  const numbers = (from: number, to: number): string =>
    Array.from({ length: to - from }, (_, at) => `${from + at + 1}\n`).join("");
  const faulty = Math.min(problem?.line ?? 0, lines.length);
  return (
    <div class="stack">
      {lines.length === 0 ? (
        <p>This model is too long to edit here. Download it, and change it in an editor.</p>
      ) : (
        <div class="editor">
          <pre aria-hidden="true">
            {numbers(0, Math.max(0, faulty - 1))}
            {faulty > 0 && <mark>{numbers(faulty - 1, faulty)}</mark>}
            {numbers(faulty, lines.length)}
          </pre>
          <textarea
            ref={box}
            aria-label="The model's text"
            aria-invalid={problem !== undefined}
            spellcheck={false}
            autocapitalize="off"
            wrap="off"
            rows={lines.length + 1}
            value={text}
            onInput={(event) => type(event.currentTarget.value)}
          />
        </div>
      )}
      {problem && (
        <ProblemNotice problem={problem}>
          {faulty > 0 && (
            <button type="button" onClick={() => goTo(faulty)}>
              Go to line {faulty}
            </button>
          )}
        </ProblemNotice>
      )}
      <div class="pager">
        <small>Each change is read at once. The objective plays no part, since that is what qio finds.</small>
        <button type="button" onClick={() => download(nameOfEdit(), new Blob([text]))}>
          Download the model
        </button>
      </div>
    </div>
  );
}

/** The model's text, to read and to change. `problem` is a fault in it, which opens the editor. */
export function ModelEditor({ problem }: { readonly problem: Problem | undefined }): JSX.Element {
  useEffect(() => {
    if (problem) isOpen.value = true;
  }, [problem]);
  return (
    <section class="card" aria-label="Model">
      <details open={isOpen.value} onToggle={({ currentTarget }) => (isOpen.value = currentTarget.open)}>
        <summary>See or edit the model</summary>
        {isOpen.value && <Editor problem={problem} />}
      </details>
    </section>
  );
}

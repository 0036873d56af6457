import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { call } from "../../client.js";
import { reportCommand, reportName, reportTitle } from "../../command.js";
import { CommandLine } from "../../parts/command-line.js";
import { download } from "../../request/uploads.js";
import { failure, type Result } from "../../state/result.js";

export function NextSteps(props: { readonly result: Result; readonly per: string | undefined }): JSX.Element {
  const { saved, command, hasCost } = props.result;
  const { per } = props;
  const drawing = useSignal(false);
  const saveReport = async (): Promise<void> => {
    if (drawing.value) return;
    drawing.value = true;
    const { value, problem } = await call("reportPage", { saved, per, title: reportTitle(saved) });
    drawing.value = false;
    failure.value = problem;
    if (value) download(reportName(saved), value);
  };
  return (
    <aside class="card side" aria-label="Next steps">
      {hasCost && (
        <>
          <a class="button primary large" href="#what-if">
            Ask what if
          </a>
          <a class="button" href="#rows">
            See the odd rows
          </a>
          <a class="button" href="#score">
            Score it on later rows
          </a>
        </>
      )}
      {!hasCost && (
        <a class="button primary large" href="#data">
          Change the settings
        </a>
      )}
      <h3>Download</h3>
      <button type="button" class="download" onClick={saveReport} aria-disabled={drawing.value}>
        <strong>{drawing.value ? "Drawing the report…" : "The report"}</strong>
        <small>One page to share or print</small>
      </button>
      <button type="button" class="download" onClick={() => download(saved.file.name, saved.file.blob)}>
        <strong>The fit</strong>
        <small>To open again, here or in a terminal</small>
      </button>
      <CommandLine commands={[...(command ? [command] : []), reportCommand(saved, per)]} />
    </aside>
  );
}

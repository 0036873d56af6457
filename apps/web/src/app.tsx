import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import logo from "./logo.svg";
import { JobBar } from "./parts/job-bar.js";
import { KeptWork } from "./parts/kept-work.js";
import { tableWanted, takeFiles } from "./state/chosen-files.js";
import { example } from "./state/inputs.js";
import { job, result } from "./state/result.js";
import { type View, view, viewNames } from "./state/route.js";
import { InputsView } from "./views/data/data.js";
import { IdeaView } from "./views/idea/idea.js";
import { NothingYet } from "./views/nothing-yet.js";
import { ResultView } from "./views/result/result.js";
import { RowsView } from "./views/rows.js";
import { ScoreView } from "./views/score.js";
import { WhatIfView } from "./views/what-if/what-if.js";

const FIT_VIEWS = { result: ResultView, rows: RowsView, "what-if": WhatIfView, score: ScoreView };

function Current(): JSX.Element | null {
  const shown = result.value;
  if (view.value === "data") return <InputsView />;
  if (view.value === "idea") return <IdeaView />;
  if (!shown && job.value?.stage === "drawing") return null;
  if (!shown || (!shown.hasCost && view.value !== "result")) return <NothingYet />;
  const Chosen = FIT_VIEWS[view.value];
  return <Chosen key={shown.saved.file.id} result={shown} />;
}

/** Takes files dropped anywhere, and tells whether some hover over the page. */
function useDroppedFiles(): boolean {
  const hovering = useSignal(false);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // A button that takes files of its own has taken these.
        const isTaken = event.defaultPrevented;
        event.preventDefault();
        hovering.value = type === "dragover" || (type === "dragleave" && event.relatedTarget !== null);
        if (!isTaken) handle(event);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    on("dragover", () => {});
    on("dragleave", () => {});
    on("drop", (event) => void takeFiles([...event.dataTransfer!.files]));
    return () => listening.abort();
  }, []);
  return hovering.value;
}

export function App(): JSX.Element {
  const hovering = useDroppedFiles();
  const main = useRef<HTMLElement>(null);
  const opened = useRef(false);
  // A new view starts at its top, for the eye and for the keyboard.
  useEffect(() => {
    if (opened.current) main.current?.focus({ preventScroll: true });
    opened.current = true;
    scrollTo(0, 0);
  }, [view.value, result.value, example.value]);

  return (
    <>
      <header class="top">
        <div class="page">
          <a class="brand" href="#data">
            <img src={logo} alt="" width="28" height="28" />
            qio
          </a>
          <nav aria-label="Views">
            {(Object.keys(viewNames) as View[]).map((name) => (
              <a key={name} href={`#${name}`} aria-current={view.value === name ? "page" : undefined}>
                {viewNames[name]}
              </a>
            ))}
          </nav>
          <p class="privacy">Your files stay on this device</p>
        </div>
      </header>
      <main class="page" ref={main} tabIndex={-1} aria-label={viewNames[view.value]}>
        <Current />
      </main>
      <footer class="page">
        <p>
          After Shahmoradi and Lee, <cite>Quantile Inverse Optimization</cite>. <a href="licences.txt">Licences</a>
        </p>
        <KeptWork />
      </footer>
      <JobBar />
      {hovering && <div class="drop-cover">{tableWanted()?.words ?? "Drop a model, a table or a saved fit"}</div>}
    </>
  );
}

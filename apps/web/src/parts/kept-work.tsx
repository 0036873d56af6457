import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { files, replaced } from "../state/inputs.js";
import { forgetWork, keeping } from "../state/kept.js";
import { abandonFit, failure, result } from "../state/result.js";
import { show } from "../state/route.js";

const STATES = {
  saving: "Keeping your work on this device…",
  saved: "Your work is kept on this device.",
  refused: "This browser cannot keep your work, so download the fit before you leave.",
};

/** Says whether the work outlasts a reload, and offers to forget it. */
export function KeptWork(): JSX.Element | null {
  const asking = useSignal(false);
  const ask = (isAsking: boolean) => (): void => {
    asking.value = isAsking;
  };
  const forget = (): void => {
    abandonFit();
    forgetWork();
    replaced.value = failure.value = undefined;
    asking.value = false;
    show("data");
  };
  const hasWork = result.value || replaced.value || Object.values(files.value).some(Boolean);
  if (!hasWork && keeping.value !== "saving") return null;
  return (
    <div class="kept">
      <span>
        {asking.value ? "Remove the files, the settings and the fit from this browser?" : STATES[keeping.value]}
      </span>
      <button type="button" onClick={asking.value ? forget : ask(true)}>
        {asking.value ? "Yes, forget them" : "Forget it"}
      </button>
      {asking.value && (
        <button type="button" onClick={ask(false)}>
          Keep them
        </button>
      )}
    </div>
  );
}

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Command } from "../command.js";

export function CommandLine({ commands }: { readonly commands: readonly Command[] }): JSX.Element {
  const text = commands.map((pieces) => pieces.join(" ")).join("\n");
  const copied = useSignal("");
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(text);
    copied.value = text;
  };
  return (
    <div class="command">
      <div>
        <h3>The same in a terminal</h3>
        {/* A page served without HTTPS has no clipboard. */}
        {navigator.clipboard && (
          <button type="button" class="quiet" onClick={copy}>
            {copied.value === text ? "Copied" : "Copy"}
          </button>
        )}
      </div>
      {commands.map((pieces) => (
        <code key={pieces[0]}>{pieces.flatMap((piece, at) => [at > 0 && " ", <span key={piece}>{piece}</span>])}</code>
      ))}
    </div>
  );
}

import type { ComponentChildren, JSX } from "preact";
import { labelOf } from "../fields.js";
import type { Problem } from "../worker/messages.js";

/** A library's sentence, with each `option` that it names called what the app calls it. */
export function Sentence({ text }: { readonly text: string }): JSX.Element {
  const capital = text.replace(/^[a-z](?=[a-z]*[ ,])/, (letter) => letter.toUpperCase());
  // The user's own "names" may hold backticks, and stay as they are.
  const pieces = capital.split(/("[^"]*"|`[^`]+`)/).map((piece) => {
    const [, name, value] = /^`([a-z][A-Za-z]*)(?:: (.*))?`$/.exec(piece) ?? [];
    return name === undefined ? piece : <b class="setting">{labelOf(name, value)}</b>;
  });
  return (
    <>
      {pieces}
      {/[.?!]$/.test(text) ? "" : "."}
    </>
  );
}

export function Notice(props: {
  readonly tone: "info" | "warning";
  readonly children: ComponentChildren;
}): JSX.Element {
  return <div class={`notice ${props.tone}`}>{props.children}</div>;
}

export function Warnings({ warnings }: { readonly warnings: readonly string[] }): JSX.Element {
  return (
    <>
      {warnings.map((text) => (
        <Notice key={text} tone="warning">
          <p>
            <Sentence text={text} />
          </p>
        </Notice>
      ))}
    </>
  );
}

export function ProblemNotice(props: {
  readonly problem: Problem;
  readonly children?: ComponentChildren;
}): JSX.Element {
  const { reason, file, line, excerpt } = props.problem;
  const place = [file, line && `line ${line}`].filter(Boolean).join(", ");
  return (
    <div class="notice error" role="alert">
      <div>
        {place && <strong>{place}</strong>}
        <p>
          <Sentence text={reason} />
        </p>
        {excerpt && (
          <pre class="excerpt">
            <span>{line}</span>
            <bdi>{excerpt}</bdi>
          </pre>
        )}
      </div>
      {props.children}
    </div>
  );
}

import type { ComponentChildren, JSX } from "preact";
import { copiesOf } from "../state/inputs.js";
import type { Upload } from "../worker/messages.js";

interface Props {
  /** What assistive technology calls the file. */
  readonly label: string;
  readonly children: ComponentChildren;
  readonly class?: string;
  readonly multiple?: boolean;
  onChoose(uploads: readonly [Upload, ...Upload[]]): void;
}

export function FileButton({ label, children, multiple, onChoose, class: look = "button" }: Props): JSX.Element {
  const choose = async (input: HTMLInputElement): Promise<void> => {
    const [first, ...rest] = await copiesOf([...input.files!]);
    // So that choosing the same file again, once it is corrected, counts as a change.
    input.value = "";
    if (first) onChoose([first, ...rest]);
  };
  return (
    <label class={`file ${look}`}>
      <input
        type="file"
        class="unseen"
        multiple={multiple}
        aria-label={label}
        onChange={(event) => choose(event.currentTarget)}
      />
      {children}
    </label>
  );
}

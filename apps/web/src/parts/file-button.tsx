import type { ComponentChildren, JSX } from "preact";
import type { Upload } from "../request/uploads.js";
import { copiesOf } from "../state/chosen-files.js";

interface Props {
  /** What assistive technology calls the file. */
  readonly label: string;
  readonly children: ComponentChildren;
  readonly class?: string;
  readonly multiple?: boolean;
  /** Whether a file that is dropped on it is its own. Otherwise the page finds the file its place. */
  readonly takesDrops?: boolean;
  onChoose(uploads: readonly [Upload, ...Upload[]]): void;
}

export function FileButton({
  label,
  children,
  multiple,
  takesDrops,
  onChoose,
  class: look = "button",
}: Props): JSX.Element {
  const choose = async (input: HTMLInputElement): Promise<void> => {
    const [first, ...rest] = await copiesOf([...input.files!]);
    // So that choosing the same file again, once it is corrected, counts as a change.
    input.value = "";
    if (first) onChoose([first, ...rest]);
  };
  const drop = async (event: DragEvent): Promise<void> => {
    event.preventDefault();
    const [first] = await copiesOf([...event.dataTransfer!.files]);
    if (first) onChoose([first]);
  };
  return (
    <label class={`file ${look}`} onDrop={takesDrops ? drop : undefined}>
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

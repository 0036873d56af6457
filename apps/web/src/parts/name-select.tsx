import type { JSX } from "preact";

/** A list of more names than this would be slow to build and no help to read, so the name is typed. */
const MOST_LISTED = 500;

interface Props {
  readonly label: string;
  readonly names: readonly string[];
  readonly value: string | undefined;
  /** What having no name means. Without it, one is needed. */
  readonly none?: string;
  /** What to show for a name, where that is not the name itself. */
  readonly words?: ReadonlyMap<string, string> | undefined;
  /** It gets "" for none. */
  onPick(name: string): void;
}

/** Picks one of a model's names. */
export function NameSelect({ label, names, value, none, words, onPick }: Props): JSX.Element {
  const shared = {
    "aria-label": label,
    "aria-invalid": value === undefined && none === undefined,
    // The browser then holds back Fit until a name is picked.
    ...(none === undefined && { required: true, form: "fit" }),
    value: value ?? "",
    onChange: ({ currentTarget }: { currentTarget: { value: string } }) => {
      if (currentTarget.value !== "" || none !== undefined) onPick(currentTarget.value);
    },
  };
  if (names.length > MOST_LISTED) return <input type="text" placeholder={none ?? `Such as ${names[0]}`} {...shared} />;
  return (
    <select {...shared}>
      {(value === undefined || none !== undefined) && <option value="">{none ?? "Choose…"}</option>}
      {[...new Set([...names, value ?? []].flat())].map((name) => (
        <option key={name} value={name}>
          {words?.get(name) ?? name}
        </option>
      ))}
    </select>
  );
}

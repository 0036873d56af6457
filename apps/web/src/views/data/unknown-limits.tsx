import type { JSX } from "preact";
import { NameSelect } from "../../parts/name-select.js";
import { settings } from "../../state/inputs.js";
import { amend } from "../../state/kept.js";
import type { ModelFacts } from "../../worker/model.js";

/** Adds to the limits that the fit is to learn, for a user who does not know how they are spelt. */
export function UnknownLimitPicker({ limits }: Pick<ModelFacts, "limits">): JSX.Element {
  const { learnLimits = [] } = settings.value;
  return (
    <NameSelect
      key={learnLimits.join()}
      label="Add an unknown limit"
      names={[...limits.keys()].filter((name) => !learnLimits.includes(name))}
      words={limits}
      value={undefined}
      none="Add a limit…"
      onPick={(name) => name && amend(settings, { learnLimits: [...learnLimits, name] })}
    />
  );
}

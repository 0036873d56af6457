// What the Data view says above the columns, each with the means to settle it.
import { entry } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import type { JSX } from "preact";
import { Meanings } from "../../parts/meanings.js";
import { Notice } from "../../parts/notice.js";
import { withMeaning, withoutRole } from "../../request/roles.js";
import { options, settings } from "../../state/inputs.js";
import { amend } from "../../state/kept.js";
import type { ModelFacts } from "../../worker/model.js";

export function Unrecorded({ missing }: { readonly missing: readonly string[] }): JSX.Element | null {
  if (missing.length === 0) return null;
  const unobserved = new Set(settings.value.unobserved);
  return (
    <Notice tone="warning">
      <p>No column gives {listed(missing, 5)}. Give a column the role Decision, or say that there is none.</p>
      <label class="check">
        <input
          type="checkbox"
          checked={missing.every((name) => unobserved.has(name))}
          onChange={(event) => amend(settings, { unobserved: event.currentTarget.checked ? missing : undefined })}
        />
        Not recorded
      </label>
    </Notice>
  );
}

export function RestingRoles({ names }: { readonly names: readonly string[] }): JSX.Element | null {
  if (names.length === 0) return null;
  const remove = (): void => {
    options.value = names.reduce(withoutRole, options.value);
  };
  return (
    <Notice tone="info">
      <p>
        You gave {names.length === 1 ? "a role" : "roles"} to{" "}
        {listed(
          names.map((name) => `"${name}"`),
          5,
        )}
        , which this table does not have. The fit goes ahead without {names.length === 1 ? "it" : "them"}.
      </p>
      <button type="button" onClick={remove}>
        {names.length === 1 ? "Remove the role" : "Remove the roles"}
      </button>
    </Notice>
  );
}

export function StrayNames({
  names,
  model,
}: {
  readonly names: readonly string[];
  readonly model: ModelFacts;
}): JSX.Element | null {
  if (names.length === 0) return null;
  const pick = (name: string, readAs: string): void => {
    options.value = readAs === "" ? withoutRole(options.value, name) : withMeaning(options.value, name, readAs);
  };
  return (
    <section class="card" aria-label="Unknown names">
      <h2>Names that the model does not have</h2>
      <Meanings
        entries={names.map((header) => ({ header, readAs: entry(options.value.rename, header) }))}
        uses={new Map([...model.variables.map((name) => [name, name] as const), ...model.limits])}
        none="Skip its rows"
        onPick={pick}
      />
    </section>
  );
}

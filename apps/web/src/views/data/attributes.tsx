import type { JSX } from "preact";
import { options } from "../../state/inputs.js";
import { amend } from "../../state/kept.js";

interface Props {
  /** Every attribute that the table gives. */
  readonly offered: readonly string[];
  /** Whether all are weighed unless the user names some, as for a table of a kind. One must then stay. */
  readonly isAllByDefault: boolean;
}

/** A box to tick for each attribute that the fit may weigh. */
export function Attributes({ offered, isAllByDefault }: Props): JSX.Element | null {
  if (offered.length === 0) return null;
  const named = offered.filter((name) => options.value.attributes?.includes(name));
  const used = named.length === 0 && isAllByDefault ? offered : named;
  const use = (names: readonly string[]): void => amend(options, { attributes: names.length > 0 ? names : undefined });
  return (
    <section class="card stack" aria-label="Attributes">
      <div class="card-head">
        <div>
          <h2>Attributes</h2>
          <p>
            These are things such as a price or minutes, of which each option has more or less. qio finds a weight for
            each one that is ticked.
          </p>
        </div>
        {used.length === 0 && (
          <button type="button" class="primary" onClick={() => use(offered)}>
            Use as attributes
          </button>
        )}
      </div>
      <div class="filters">
        {offered.map((name) => (
          <label key={name} class="check">
            <input
              type="checkbox"
              checked={used.includes(name)}
              disabled={isAllByDefault && used.length === 1 && used[0] === name}
              onChange={({ currentTarget }) =>
                use(offered.filter((one) => (one === name ? currentTarget.checked : used.includes(one))))
              }
            />
            <bdi>{name}</bdi>
          </label>
        ))}
      </div>
    </section>
  );
}

import type { ByName } from "@quantile-io/core";
import { percent } from "@quantile-io/report";
import type { JSX } from "preact";
import { Share } from "../../parts/share.js";
import type { Optimum } from "../../worker/predictor.js";
import { inBrief } from "./wording.js";

const MOST_ALTERNATIVES = 4;

interface Possibility {
  readonly name?: string;
  readonly decision: ByName | null;
  readonly chance: number;
}

function Possibilities({ heading, all }: { heading: string; all: readonly Possibility[] }): JSX.Element {
  return (
    <section class="chances" aria-label={heading}>
      <h3>{heading}</h3>
      {all.map(({ name, decision, chance }, at) => (
        <p key={at}>
          <span>
            {name && <b>{name}</b>}
            <bdi>{decision ? inBrief(decision) : "No best decision"}</bdi>
          </span>
          <Share share={chance} />
          <span class="number">{percent(chance)}</span>
        </p>
      ))}
    </section>
  );
}

/** Where people choose by chance or belong to several clusters, what else they may decide. */
export function Chances({ decision, chance, alternatives, clusters, cluster }: Optimum): JSX.Element {
  return (
    <>
      {cluster !== undefined && <small>This person belongs to cluster {cluster + 1}.</small>}
      {alternatives && (
        <Possibilities
          heading="The chance of each decision"
          all={[{ decision, chance: chance! }, ...alternatives.slice(0, MOST_ALTERNATIVES)]}
        />
      )}
      {clusters && (
        <Possibilities
          heading="Each cluster's decision and share"
          all={clusters.map((one, at) => ({ name: `Cluster ${at + 1}`, decision: one.decision, chance: one.share }))}
        />
      )}
    </>
  );
}

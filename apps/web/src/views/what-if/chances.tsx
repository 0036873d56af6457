import { percent } from "@quantile-io/report";
import type { JSX } from "preact";
import { Share } from "../../parts/share.js";
import type { Optimum } from "../../worker/predictor.js";
import { inBrief } from "./wording.js";

const MOST_ALTERNATIVES = 4;

/** A decision in words, and how likely it is. */
interface Possibility {
  readonly name?: string;
  readonly text: string;
  readonly share: number;
}

function Possibilities({ heading, all }: { heading: string; all: readonly Possibility[] }): JSX.Element {
  return (
    <section class="chances" aria-label={heading}>
      <h3>{heading}</h3>
      {all.map(({ name, text, share }, at) => (
        <p key={at}>
          <span>
            {name && <b>{name}</b>}
            <bdi>{text}</bdi>
          </span>
          <Share share={share} />
          <span class="number">{percent(share)}</span>
        </p>
      ))}
    </section>
  );
}

/** The person's cluster where the fit knows it, and otherwise what each cluster would decide. */
export function ClusterChances(props: {
  readonly cluster: number | undefined;
  readonly clusters: readonly Possibility[] | undefined;
}): JSX.Element | null {
  const { cluster, clusters } = props;
  if (cluster !== undefined) return <small>This person belongs to cluster {cluster + 1}.</small>;
  if (!clusters) return null;
  const all = clusters.map((one, at) => ({ ...one, name: `Cluster ${at + 1}` }));
  return <Possibilities heading="Each cluster's decision and share" all={all} />;
}

/** Where people choose by chance or belong to several clusters, what else they may decide. */
export function Chances({ decision, chance, alternatives, clusters, cluster }: Optimum): JSX.Element {
  const likeliest = alternatives && [{ decision, chance: chance! }, ...alternatives.slice(0, MOST_ALTERNATIVES)];
  return (
    <>
      {likeliest && (
        <Possibilities
          heading="The chance of each decision"
          all={likeliest.map((one) => ({ text: inBrief(one.decision), share: one.chance }))}
        />
      )}
      <ClusterChances
        cluster={cluster}
        clusters={clusters?.map((one) => ({
          text: one.decision ? inBrief(one.decision) : "No best decision",
          share: one.share,
        }))}
      />
    </>
  );
}

import { quote, quoteSome } from "../file/origin.js";
import type { HeaderMeanings } from "../headers/columns.js";
import { headerOf, placed } from "../headers/meaning.js";
import { namesOf } from "../headers/model-names.js";
import type { ModelTable } from "./conditions.js";

/** As in "hours (h)", "hours [h]", "hours, h" or "hours in h". */
const withUnit = /^(.+?)(?: *\([^()]*\)| *\[[^[\]]*\]|, +\S+| +(?:in|\/) +\S+)$/s;
const longestHinted = 300;

/** Points out the labels that seem meant as more. Those in `confirmed` are labels by the caller's word. */
export function hintAtLabels(opened: ModelTable, headers: HeaderMeanings, confirmed: readonly string[] = []): void {
  const { table, meanings, model, origin } = opened;
  const { rows } = namesOf(model);
  const labels = placed(meanings, "label").flatMap(({ name }) => (confirmed.includes(name) ? [] : name));
  const bare = labels.filter((label) => rows.has(label));
  if (bare.length > 0) {
    origin.warn(
      `${quoteSome(bare)}: a constraint's bare name is only a label; to vary its limit, write ${quote(`${bare[0]}.rhs`)}`,
      table.headerPlace.line,
    );
  }

  const given = new Set(meanings.flatMap((meaning) => (meaning.kind === "tau" ? [] : headerOf(meaning))));
  const hints = labels.flatMap((label) => {
    const stem = label.length > longestHinted || rows.has(label) ? undefined : withUnit.exec(label)?.[1];
    if (stem === undefined) return [];
    const meant = headers.resolve(stem) ?? (rows.has(stem) ? headers.resolve(`${stem}.rhs`) : undefined);
    return meant === undefined || given.has(meant) ? [] : { label, meant };
  });
  const [first] = hints;
  if (!first) return;
  origin.warn(
    `${quoteSome(hints.map(({ label }) => label))}: a name with a unit after it is only a label; to use it, write ${quote(first.meant)}, or set \`rename\``,
    table.headerPlace.line,
  );
}

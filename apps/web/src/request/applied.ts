import type { FitRequest, Reading } from "./request.js";

/** What the form comes to for these files, as flags of `qio fit`. The fit and the command that is shown both use it. */
export function appliedRequest(
  { files, settings }: FitRequest,
  found: { readonly applied: Reading; readonly missing: readonly string[]; readonly offered?: readonly string[] },
): FitRequest {
  const { personColumn, ...others } = found.applied;
  const unobserved = settings.unobserved?.filter((name) => found.missing.includes(name));
  const { offered } = found;
  const given = Object.entries({ ...settings, unobserved: unobserved?.length ? unobserved : undefined });
  const { model, roads, decisions } = files;
  return {
    // Where only some settings are offered, no further file is.
    files: offered ? { model, roads, decisions } : { ...files, roads: undefined },
    // People are sorted into clusters where there are any, and otherwise each has their own tastes.
    options: settings.clusters === undefined ? found.applied : { ...others, clusterBy: personColumn },
    settings: Object.fromEntries(given.filter(([name]) => offered?.includes(name) ?? true)),
  };
}

import type { FitRequest } from "./worker/fits.js";
import type { Reading } from "./worker/inputs.js";

/** What the form comes to for these files, as flags of `qio fit`. The fit and the command that is shown both use it. */
export function appliedRequest(
  { files, settings }: FitRequest,
  found: { readonly applied: Reading; readonly missing: readonly string[] },
): FitRequest {
  const { personColumn, ...others } = found.applied;
  const unobserved = settings.unobserved?.filter((name) => found.missing.includes(name));
  return {
    files,
    // People are sorted into clusters where there are any, and otherwise each has their own tastes.
    options: settings.clusters === undefined ? found.applied : { ...others, clusterBy: personColumn },
    settings: { ...settings, unobserved: unobserved?.length ? unobserved : undefined },
  };
}

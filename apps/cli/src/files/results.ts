import type { FoundFit } from "@quantile-io/core";
import { writeFit } from "@quantile-io/io";
import type { ResultFlags } from "../flags/results.js";
import { note, print, printJson, warn } from "../terminal/streams.js";
import { openOutput } from "./output.js";

const JSON_LEFT_OUT = "the JSON is not printed, since standard output holds another result; give `out` a file";

/** A summary of `null` says that standard output already holds something else. */
export type Deliver = (document: object, summary: string | null, fit?: FoundFit) => void;

/** Checks the destinations, so call it after reading the inputs and before the work. */
export function openResults({ json, out, saveFit }: ResultFlags): Deliver {
  const resultFile = out === undefined || out === "-" ? undefined : openOutput(out);
  const fitFile = saveFit === undefined ? undefined : openOutput(saveFit);
  const wantsJson = json || out === "-";
  const show = (document: object, summary: string, fit: FoundFit | undefined): void => {
    if (saveFit === "-") {
      // The reader of standard output expects a fit, so the reason for none goes beside it.
      if (!fit) note(summary);
    } else if (wantsJson) printJson(document);
    else print(summary);
  };
  return (document, summary, fit) => {
    // Files come first. If one fails, the result is still printed.
    try {
      resultFile?.write(`${JSON.stringify(document, null, 2)}\n`);
      if (fit) fitFile?.write(writeFit(fit));
    } finally {
      if (summary !== null) show(document, summary, fit);
      if (wantsJson && (summary === null || saveFit === "-")) warn(JSON_LEFT_OUT);
    }
  };
}

import type { Fit } from "@quantile-io/core";
import { checkSize } from "@quantile-io/core/internal";
import { fileLimits } from "../file/limits.js";
import type { Origin, Source } from "../file/origin.js";
import { decodeText } from "../file/text.js";
import { parseJson } from "../json/parse.js";
import { type Fault, shapeFault, versionFault } from "../json/validate.js";
import { contradictions } from "./consistency.js";
import { parseSaved } from "./document.js";
import type { FitReadOptions } from "./fit-file.js";
import { fitSchema, fittedObservation, observation } from "./fit-schema.js";
import { checkGroupModel, GIVE_MODEL, groupFault, lineOfGroup } from "./group-lines.js";
import { splitListed } from "./listed.js";

const asDamage = (reason: string): string => `the saved fit is damaged: ${reason}; fit again`;
const asMismatch = (reason: string): string => `this group's fit does not suit the model: ${reason}; ${GIVE_MODEL}`;

export function parseFit(
  content: Source,
  origin: Origin,
  { encoding, group, model, changedModel = false }: FitReadOptions,
): Fit {
  const plain = typeof content !== "string" && encoding === undefined && group === undefined;
  const quick = plain ? parseByLine(content, origin) : undefined;
  if (quick) return quick;

  const whole = decodeText(content, origin, encoding);
  const text = group === undefined ? whole : lineOfGroup(whole, group, origin);
  const value = parseSaved(text, origin, "a saved fit", (fields) =>
    "group" in fields && !("model" in fields)
      ? (groupFault(fields, model) ?? damage({ ...fields, model }, asMismatch))
      : damage(fields),
  );
  const fit = { model, ...(value as object) } as Fit;
  const line = /^\n*/.exec(text)![0].length + 1;
  if (fit.model === model) checkGroupModel(fit, origin, line, changedModel);
  return fit;
}

/**
 * Reads our own layout an observation at a time, which is quick and works past the longest string. At any fault it
 * gives way to the general reader, which explains faults better, unless the file is too long for that.
 */
function parseByLine(bytes: Uint8Array, origin: Origin): Fit | undefined {
  const listed = splitListed(bytes, "observations");
  if (!listed) return undefined;
  const giveUp = (reason: string, line: number): undefined => {
    if (bytes.length > fileLimits.bytes) throw origin.error(reason, line);
    return undefined;
  };
  const unreadable = "the saved fit is damaged or cut short here; fit again";
  let line = 1;
  try {
    const head = parseJson(listed.head, origin)[0] as { observations: unknown[] };
    for (const entry of listed.entries()) {
      line = entry.line;
      checkSize("rows", head.observations.push(JSON.parse(entry.text ?? "")), origin.place(line));
    }
    const fault = versionFault(head) ?? damage(head);
    if (!fault) return head as unknown as Fit;
    const [key, index] = fault.path;
    return giveUp(
      fault.reason,
      key === "observations" && typeof index === "number" ? line - head.observations.length + 1 + index : 1,
    );
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return giveUp(unreadable, line);
  }
}

function damage(value: Readonly<Record<string, unknown>>, explain = asDamage): Fault | undefined {
  // The observations are checked one by one, since the validator copies what it checks.
  const list = Array.isArray(value.observations) ? value.observations : undefined;
  let fault = shapeFault(fitSchema, list ? { ...value, observations: [] } : value);
  const schema = value.status === "optimal" || value.status === "feasible" ? fittedObservation : observation;
  for (let index = 0; !fault && index < list!.length; index++) {
    fault = shapeFault(schema, list![index], ["observations", index]);
  }
  fault ??= contradictions(value as unknown as Fit).next().value;
  return fault && { path: fault.path, reason: explain(fault.reason) };
}

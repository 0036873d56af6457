import { appendFileSync, createReadStream, existsSync, truncateSync } from "node:fs";
import { type GroupOutcome, InputError, type Model, type Observation, type TableReading } from "@quantile-io/core";

const NEWLINE = 0x0a;
/** How every line of a log begins. */
const OPENING = '{"group":';

/** Stored logs were named with these settings first, in this order, and with these values where none was given. */
// biome-ignore format: a long list of short names
const FIRST_SETTINGS = {
  theta: 0.75, tau: undefined, norm: "inf", scale: "none", faces: "own", unobserved: undefined, costLimits: undefined,
  nonnegative: undefined, costNorm: "2", method: "search", criterion: undefined, maxTight: undefined,
  fixWeightsAfter: undefined, timeLimit: 10, seed: 0, attributes: undefined, attributeTable: undefined,
  features: undefined, constants: undefined, loss: undefined, clusters: undefined, clusterBy: undefined,
};

/** Names a run by everything that decides its results. */
export async function fingerprint(
  model: Model,
  observations: readonly Observation[],
  settings: object,
): Promise<string> {
  // Slow to load, and most runs never come here.
  const { createHash } = await import("node:crypto");
  const hash = createHash("sha256").update(JSON.stringify([model, { ...FIRST_SETTINGS, ...settings }]));
  for (const observation of observations) hash.update(JSON.stringify(observation));
  return hash.digest("hex").slice(0, 16);
}

/** What every line of a run carries. */
export interface Marks {
  readonly run: string;
  readonly modelFingerprint: string;
  readonly reading?: TableReading | undefined;
}

/** A group's result as one line of JSON. An error must already be text. */
export function groupLine({ group, ...fields }: GroupOutcome, marks: Marks): string {
  return `${JSON.stringify({ group, ...marks, ...fields })}\n`;
}

/** A file of group lines that one run, or several runs of the same thing, add to. */
export interface GroupLog {
  append(line: string): void;
}

/** Gives `onDone` what a log holds, and cuts off a last line that a crash left unfinished. Refuses any other file untouched. */
export async function openGroupLog(
  file: string,
  run: string,
  onDone: (outcome: GroupOutcome) => void,
): Promise<GroupLog> {
  const log: GroupLog = { append: (line) => appendFileSync(file, line) };
  if (!existsSync(file)) return log;

  let line = 0;
  let wholeBytes = 0;
  const refuse = (reason: string): never => {
    throw new InputError(`${reason}, so it cannot be resumed; remove the file or choose another name`, { file, line });
  };
  for await (const bytes of linesOf(file)) {
    line++;
    const text = bytes.toString();
    if (bytes.at(-1) !== NEWLINE && (text.startsWith(OPENING) || OPENING.startsWith(text))) {
      truncateSync(file, wholeBytes);
      break;
    }
    wholeBytes += bytes.length;
    if (text.trim() === "" && bytes.at(-1) === NEWLINE) continue;
    const result = parseLine(text) ?? refuse("this is no line of a fit by groups");
    if (result.run !== run) refuse("this was made with other inputs or settings");
    onDone(result);
  }
  return log;
}

function parseLine(text: string): (GroupOutcome & { readonly run: string }) | undefined {
  try {
    const parsed = JSON.parse(text);
    const { group, run, status, error, observations, warnings } = parsed;
    const isWhole = status === "error" ? typeof error === "string" : [observations, warnings].every(Array.isArray);
    return isWhole && [group, run, status].every((field) => typeof field === "string") ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** Each line's bytes with its line end, which the last may lack. Bytes, since a tear can split a character. */
async function* linesOf(file: string): AsyncGenerator<Buffer> {
  let parts: Buffer[] = [];
  for await (let chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE)) {
      yield Buffer.concat([...parts, chunk.subarray(0, end + 1)]);
      [parts, chunk] = [[], chunk.subarray(end + 1)];
    }
    if (chunk.length > 0) parts.push(chunk);
  }
  if (parts.length > 0) yield Buffer.concat(parts);
}

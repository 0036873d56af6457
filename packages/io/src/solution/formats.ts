import { isObject } from "../file/kind.js";
import { type Origin, quote } from "../file/origin.js";
import { parseJson } from "../json/parse.js";
import { amplDisplay, amplOpening } from "./ampl.js";
import { cutShort, type Entry, noSolution, type Parser, type Solution } from "./solution.js";

/** Each format, by how its files begin. */
const formats: readonly (readonly [RegExp, Parser])[] = [
  [/^\s*(?:<\?xml|<!--|<CPLEXSol)(?=[\s\S]*?PLEXSol|ution)/, cplexXml],
  [/^\s*\{\s*"(?:SolutionInfo|CPLEXSolution)"\s*:/, solverJson],
  [/^\s*Model status\n[^\n]*\n\s*# Primal solution values/, highs],
  [/^\s*Columns\n\s*Index +Status/, highsPretty],
  [/^\s*Problem:[^\n]*\nRows: +\d+\nColumns:/, glpkReport],
  [/^\s*(?:c(?: [^\n]*)?\n)*s (?:bas|ipt|mip) \d+ \d+ /, glpkPlain],
  [/^\s*[A-Z][^\n]{0,80} - objective value /, cbc],
  [/^\s*(?:solution status:|objective value: +\S+\n|no solution available)/, scip],
  [/^\s*(?:# (?:Solution for model|Objective value =|MIP start)|=obj=|=infeas=)/, nameAndValue],
  [amplOpening, amplDisplay],
];

/** The parser of this text, if it is a solver's solution file. */
export function solutionParser(text: string, file = ""): Parser | undefined {
  const start = text.slice(0, 4096);
  const parser = parserOf(start, file);
  const isStart = /\.mst(?:\.gz)?$/i.test(file) || /^\s*# MIP start|\sMIPStart\w+=/.test(start);
  return parser && isStart ? (...given) => ({ ...parser(...given), isStart }) : parser;
}

function parserOf(start: string, file: string): Parser | undefined {
  const known = formats.find(([opening]) => opening.test(start));
  if (known) return known[1];
  const first = /^[ \t]*[^#\s].*/m.exec(start)?.[0] ?? "";
  return /\.(?:sol|mst)(?:\.gz)?$/i.test(file) && /^\s*\S+\s+[-+.\d]\S*\s*$/.test(first) ? nameAndValue : undefined;
}

/** Gurobi's .sol, and MIPLIB's. */
function nameAndValue(text: string, origin: Origin): Solution {
  if (/^=infeas=/m.test(text)) throw noSolution("infeasible", origin);
  const lines = numbered(text).filter(([line]) => !/^\s*(?:#|=obj=)/.test(line));
  return { entries: entriesOf(lines, /^\s*(?<name>\S.*)\s(?<value>\S+)$/, origin), objective: objectiveIn(text) };
}

function scip(text: string, origin: Origin): Solution {
  const status = /^solution status: *(.*)/m.exec(text)?.[1] ?? "unknown";
  if (!/^objective value:/m.test(text) || /infeasible|unbounded/.test(status)) throw noSolution(status, origin);
  const lines = numbered(text).filter(([line]) => !/^(?:solution status|objective value):/.test(line));
  const entries = entriesOf(lines, /^\s*(?<name>\S+)\s+(?<value>\S+)(?:\s+\(obj:.*)?$/, origin);
  return { entries, stoppedBy: unlessOptimal(status), objective: objectiveIn(text) };
}

function cbc(text: string, origin: Origin): Solution {
  const [head, ...lines] = numbered(text);
  const status = head![0].replace(/ - objective value.*/, "").trim();
  if (/infeasible|unbounded|no integer solution|difficulties/i.test(status)) throw noSolution(status, origin);
  // With "printingOptions all" the constraints come first, and the numbering starts again at the variables.
  const numbers = lines.map(([line]) => Number(/\d+/.exec(line)?.[0]));
  const start = numbers.findIndex((number, at) => at > 0 && number <= numbers[at - 1]!);
  const pattern = /^(?:\*\*)?\s*\d+\s+(?<name>\S+)\s+(?<value>\S+)\s+\S+$/;
  return { entries: entriesOf(lines.slice(Math.max(0, start)), pattern, origin), stoppedBy: unlessOptimal(status) };
}

function highs(text: string, origin: Origin): Solution {
  const lines = numbered(text);
  if (lines[3]?.[0] !== "Feasible" || /infeasible|unbounded/i.test(lines[1]![0]))
    throw noSolution(lines[1]![0], origin);
  const start = lines.findIndex(([line]) => line.startsWith("# Columns "));
  // A negative count marks the sparse style, which adds each variable's position.
  const count = Number(lines[start]?.[0].slice("# Columns ".length));
  const listed = lines.slice(start + 1, start + 1 + Math.abs(count));
  if (listed.length !== Math.abs(count)) throw cutShort(lines.at(-1)![1], origin);
  const pattern = count < 0 ? /^(?<name>.+) (?<value>\S+) \d+$/ : /^(?<name>.+) (?<value>\S+)$/;
  return { entries: entriesOf(listed, pattern, origin), stoppedBy: unlessOptimal(lines[1]![0]) };
}

function highsPretty(text: string, origin: Origin): Solution {
  const lines = numbered(text);
  const status = /^Model status: *(.*)/m.exec(text)?.[1] ?? "";
  if (/infeasible|unbounded/i.test(status)) throw noSolution(status, origin);
  const end = lines.findIndex(([line]) => line === "Rows");
  if (end < 0) throw cutShort(lines.at(-1)![1], origin);
  // Index, any status, lower, upper, primal, any dual, any type, and name.
  const pattern =
    /^\s*\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(?<value>\S+)\s+(?:[-\d]\S*\s+)?(?:(?:Continuous|Integer)\s+)?(?<name>\S.*)$/;
  return { entries: entriesOf(lines.slice(2, end), pattern, origin), stoppedBy: unlessOptimal(status) };
}

/** What `glpsol --output` writes. */
function glpkReport(text: string, origin: Origin): Solution {
  const status = /^Status: *(.*)/m.exec(text)?.[1] ?? "";
  if (/UNDEFINED|INFEASIBLE|EMPTY|UNBOUNDED/.test(status)) throw noSolution(status, origin);
  const lines = numbered(text);
  const start = lines.findIndex(([line]) => /^\s*No\. Column name/.test(line));
  const listed: NumberedLine[] = [];
  for (const [line, number] of start < 0 ? [] : lines.slice(start + 2)) {
    if (!/^[\s\d]/.test(line)) break;
    // A long name has a line to itself.
    if (/^ {7}/.test(line) && listed.length > 0) listed.at(-1)![0] += line;
    else listed.push([line, number]);
  }
  if (listed.length !== Number(/^Columns: *(\d+)/m.exec(text)?.[1])) throw cutShort(lines.at(-1)![1], origin);
  // An index in quotes may hold spaces.
  const pattern = /^\s*\d+\s+(?<name>[^\s[]+\[(?:'[^']*'|[^'\]])*\]|\S+)\s+(?:(?:B|N[LUFS]|\*)\s+)?(?<value>\S+)/;
  const entries = entriesOf(listed, pattern, origin).map((entry, at) => ({ ...entry, alias: `x_${at + 1}` }));
  return { entries, stoppedBy: unlessOptimal(status) };
}

/** What `glpsol --write` writes. It names no variable. */
function glpkPlain(text: string, origin: Origin): Solution {
  const lines = numbered(text);
  const [, status] = /^s \w+ \d+ \d+ (\w)/m.exec(text) ?? [];
  if (status !== "o" && status !== "f") throw noSolution("no feasible point", origin);
  if (lines.at(-1)![0] !== "e o f") throw cutShort(lines.at(-1)![1], origin);
  const listed = (mark: string): Entry[] =>
    entriesOf(
      lines.filter(([line]) => line.startsWith(mark)),
      /^[ij] \d+ (?:[blufs] )?(?<value>\S+)/,
      origin,
    );
  return {
    entries: listed("j "),
    activities: listed("i ").map(({ value }) => Number(value)),
    objective: Number(/^s .* (\S+)$/m.exec(text)?.[1]),
    stoppedBy: unlessOptimal(/^c Status: *(.*)/m.exec(text)?.[1] ?? ""),
  };
}

function cplexXml(text: string, origin: Origin): Solution {
  const end = text.indexOf("</CPLEXSolution>");
  if (end < 0) throw cutShort(numbered(text).at(-1)![1], origin);
  if (text.includes("<CPLEXSolution ", end)) origin.warn("only the first of the file's solutions is read");
  const first = text.slice(0, end);
  const status = attributeOf(first, "solutionStatusString") ?? "unknown";
  if (/infeasible|unbounded/.test(status) || attributeOf(first, "primalFeasible") === "0")
    throw noSolution(status, origin);
  let line = 1;
  const entries = Array.from(first.matchAll(/\n|<variable\s(?:[^<>"]|"[^"<]*")*>/g), ([tag]) => tag).flatMap((tag) => {
    const entry = tag === "\n" ? [] : { name: attributeOf(tag, "name"), value: attributeOf(tag, "value"), line };
    line += tag.split("\n").length - 1;
    return entry;
  });
  return { entries, stoppedBy: unlessOptimal(status) };
}

const entities: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function attributeOf(xml: string, name: string): string | undefined {
  const value = new RegExp(`\\s${name}\\s*=\\s*"([^"]*)"`).exec(xml)?.[1];
  return value?.replace(/&(amp|lt|gt|quot|apos);/g, (_, entity: string) => entities[entity]!);
}

/** Gurobi's JSON solution, and DOcplex's. */
function solverJson(text: string, origin: Origin): Solution {
  const { SolutionInfo: info, Vars, CPLEXSolution: cplex } = parseJson(text, origin)[0] as Record<string, unknown>;
  if (isObject(info) && Number(info.SolCount) === 0) throw noSolution(`status ${info.Status}`, origin);
  const variables = isObject(cplex) ? cplex.variables : Vars;
  if (!Array.isArray(variables)) throw origin.error("this solution lists no variables; write it again with them", 1);
  const entries = variables.map((variable) => {
    const { VarName, X, name = VarName, value = X } = isObject(variable) ? variable : ({} as Record<string, unknown>);
    if (typeof name !== "string") throw origin.error("a variable of this solution has no name; write it with names", 1);
    return { name, value, line: 1 };
  });
  return { entries };
}

type NumberedLine = [text: string, line: number];

/** The lines that are not blank. */
function numbered(text: string): NumberedLine[] {
  return text.split("\n").flatMap((line, at): NumberedLine[] => (line.trim() === "" ? [] : [[line.trimEnd(), at + 1]]));
}

/** `pattern` captures each line's `value`, and any `name`. */
function entriesOf(lines: readonly NumberedLine[], pattern: RegExp, origin: Origin): Entry[] {
  return lines.map(([text, line]) => {
    const groups = pattern.exec(text)?.groups;
    if (!groups)
      throw origin.error(`${quote(text.trim())} is no variable and value of a solution; remove this line`, line);
    return { name: groups.name?.trim(), value: groups.value, line };
  });
}

/** The status, unless it tells of an optimum or of nothing. */
function unlessOptimal(status: string): string | undefined {
  return /^(?:|unknown)$|(?<!non-|not |sub-?)optimal/i.test(status) ? undefined : status;
}

function objectiveIn(text: string): number | undefined {
  const value = Number(/(?:objective value[:= ]+|^=obj= *)(\S+)/im.exec(text.slice(0, 4096))?.[1]);
  return Number.isFinite(value) ? value : undefined;
}

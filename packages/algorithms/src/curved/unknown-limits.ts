// The limits that `learnLimits` names, such as "oven.rhs", "make*.upper" or "power=buy*.upper".
import { InputError, type Model, type Observation, type Side } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { type Place, regionsOf } from "@quantile-io/smooth/internal";

export interface UnknownLimit {
  readonly name: string;
  /** All of these have its value. */
  readonly places: readonly Place[];
}

const FORM = /^(?:([^=]+)=)?(?:(row|bound):)?(.+)\.(rhs|lower|upper)$/s;

export function unknownLimitsOf(
  model: Model,
  patterns: readonly string[],
  observations: readonly Observation[],
): UnknownLimit[] {
  const entries = [...model.variables, ...model.constraints];
  const owners = new Map<string, string>();
  const byName = new Map<string, Place[]>();
  for (const pattern of patterns) {
    const [, shared, kind, names, part] = FORM.exec(pattern) ?? [];
    if (!names) refuse(pattern, 'which names no limit; end it in .rhs, .lower or .upper, as "oven.rhs"');
    for (const entry of entriesOf(model, pattern, names, part === "rhs" ? "row" : kind)) {
      const name = shared ?? `${entries[entry]!.name}.${part}`;
      for (const side of sidesOf(entries[entry]!, pattern, part!)) {
        const owner = owners.get(`${entry} ${side}`);
        if (owner === name) continue;
        if (owner !== undefined) refuse(pattern, `but that limit of "${entries[entry]!.name}" is already "${owner}"`);
        owners.set(`${entry} ${side}`, name);
        byName.set(name, [...(byName.get(name) ?? []), { entry, side }]);
      }
    }
  }
  const unknowns = [...byName].map(([name, places]) => ({ name, places }));
  checkUnstated(model, unknowns, observations);
  return unknowns;
}

export function sideAt({ variables, constraints }: Model, { entry, side }: Place): Side {
  return entry < variables.length
    ? { kind: "bound", name: variables[entry]!.name, side }
    : { kind: "row", name: constraints[entry - variables.length]!.name, side };
}

function refuse(pattern: string, reason: string): never {
  throw new InputError(`\`learnLimits\` has "${pattern}", ${reason}`);
}

function entriesOf({ variables, constraints }: Model, pattern: string, names: string, kind?: string): number[] {
  const allowed = [...variables, ...constraints]
    .map(({ name }, entry) => ({ name, entry }))
    .filter(({ entry }) => kind === undefined || (kind === "bound") === entry < variables.length);
  const found = allowed.filter(({ name }) => matches(name, names.split("*")));
  if (found.length === 0) {
    const wanted = kind === undefined ? "variable or constraint" : kind === "row" ? "constraint" : "variable";
    const isBound = variables.some(({ name }) => matches(name, names.split("*")));
    const hint = isBound
      ? "; a variable has only a .lower and an .upper limit"
      : suggest(
          names,
          allowed.map(({ name }) => name),
        );
    refuse(pattern, `which matches no ${wanted} of the model${hint}`);
  }
  const twice = found.find(
    ({ name, entry }) => entry >= variables.length && found.some((o) => o.name === name && o.entry < entry),
  );
  if (twice)
    refuse(pattern, `but "${twice.name}" is both a constraint and a variable; put "row:" or "bound:" before it`);
  return found.map(({ entry }) => entry);
}

/** Whether a name is the pieces in order, with anything between them. */
function matches(name: string, [first, ...rest]: readonly string[]): boolean {
  if (rest.length === 0) return name === first;
  let from = name.startsWith(first!) ? first!.length : Infinity;
  for (const piece of rest.slice(0, -1))
    from = name.includes(piece, from) ? name.indexOf(piece, from) + piece.length : Infinity;
  return name.endsWith(rest.at(-1)!) && from <= name.length - rest.at(-1)!.length;
}

function sidesOf({ name, lower, upper }: Model["variables"][number], pattern: string, part: string): Place["side"][] {
  if (part !== "rhs") return [part as Place["side"]];
  if (lower !== null && lower === upper) return ["lower", "upper"];
  if ((lower === null) === (upper === null))
    refuse(pattern, `but "${name}" has ${lower === null ? "no limit" : "two limits"}; use .lower or .upper`);
  return [lower === null ? "upper" : "lower"];
}

function checkUnstated(model: Model, unknowns: readonly UnknownLimit[], observations: readonly Observation[]): void {
  const regionOf = regionsOf(
    model,
    unknowns.flatMap(({ places }) => places),
  );
  let stated = unknowns;
  for (const { limits } of observations) {
    if (stated.length === 0) return;
    const region = regionOf(limits);
    stated = stated.filter(({ places }) => !places.some(({ entry, side }) => Number.isNaN(region[side][entry])));
  }
  if (stated[0])
    refuse(stated[0].name, "but every row states that limit; drop its column, or leave it out of the list");
}

// Other readers cannot take all that a model holds. The writers put it in a form that they do take, and say so in a
// comment, by which qio reads the model back as it was. A note that no longer suits its file has no effect.

const wordings = {
  upperLimit: "is the upper limit of the row above it",
  constant: "carries the objective's constant",
  filler: "only fills an empty section",
  bound: "is a bound of its variable",
  negated: "is the negative of the one to maximise",
  alias: "stands for the same name without its closing underscores",
  prefixed: "stands for the same name without its opening underscores",
} as const;

export type Note = keyof typeof wordings;

/** The names that each kind of note speaks of. */
export type Notes = Readonly<Record<Note, ReadonlySet<string>>>;

/** The text of a comment. */
export function note(kind: Note, name: string): string {
  return `qio: ${name} ${wordings[kind]}`;
}

export function notesIn(text: string): Notes {
  const found = Array.from(text.matchAll(/^[\\*] qio: (\S+) (.*)/gm));
  const named = (wanted: string): Set<string> =>
    new Set(found.flatMap(([, name, wording]) => (wording!.trim() === wanted ? name! : [])));
  return Object.fromEntries(Object.entries(wordings).map(([kind, text]) => [kind, named(text)])) as Record<
    Note,
    Set<string>
  >;
}

import { batch, useSignal } from "@preact/signals";
import type { Column } from "@quantile-io/io";
import type { JSX } from "preact";
import { NameSelect } from "../../parts/name-select.js";
import { Notice, Sentence } from "../../parts/notice.js";
import { Pager } from "../../parts/pager.js";
import { options, settings } from "../../state/inputs.js";
import { listed } from "../../words.js";
import type { ModelFacts } from "../../worker/inputs.js";
import { listable, type Role, roleMeanings, roleNames, roleOf, type Target, withRole } from "./roles.js";

const PAGE = 30;

interface Props {
  readonly model: ModelFacts;
  readonly columns: readonly Column[];
}

interface TargetProps extends Pick<Props, "model"> {
  readonly column: Column;
  readonly role: Role;
  onTarget(target: Target): void;
}

function AttributeTarget({ model, column, onTarget }: TargetProps): JSX.Element {
  const { header, readAs, attribute, role } = column;
  const typed = useSignal(attribute ?? listable(header));
  const variable = role === "attribute" ? readAs.slice(0, -attribute!.length - 1) : undefined;
  const aim = (owner: string | undefined, name: string): void => {
    typed.value = name;
    if (owner !== undefined && name !== "") onTarget({ readAs: `${owner}.${name}`, attribute: name });
  };
  return (
    <span class="pair">
      <input
        type="text"
        aria-label={`The attribute in ${header}`}
        value={typed.value}
        onChange={(event) => aim(variable, listable(event.currentTarget.value))}
      />
      of
      <NameSelect
        label={`The variable of ${header}`}
        names={model.variables}
        value={variable}
        onPick={(owner) => aim(owner, typed.value)}
      />
    </span>
  );
}

function TargetCell(props: TargetProps): JSX.Element {
  const { model, column, role, onTarget } = props;
  if (role === "attribute") return <AttributeTarget {...props} />;
  if (role !== "decision" && role !== "limit") return <small>{roleMeanings[role]}</small>;
  return (
    <NameSelect
      label={`The ${role === "decision" ? "variable" : "limit"} in ${column.header}`}
      names={role === "decision" ? model.variables : [...model.limits.keys()]}
      words={role === "limit" ? model.limits : undefined}
      value={column.role === role ? column.readAs : undefined}
      onPick={(readAs) => onTarget({ readAs })}
    />
  );
}

function ColumnRow({ model, columns, column }: Props & { readonly column: Column }): JSX.Element {
  // A role that needs a target is held here until it has one.
  const chosen = useSignal<Role | undefined>(undefined);
  const role = chosen.value ?? roleOf(column, options.value);
  const assign = (next: Role, target?: Target): void =>
    batch(() => {
      chosen.value = ["decision", "limit", "attribute"].includes(next) ? next : undefined;
      options.value = withRole(options.value, columns, column, next, target);
      const { clusters = next === "person" ? "auto" : undefined } = settings.value;
      settings.value = { ...settings.value, clusters, unobserved: undefined };
    });
  const { header, readAs, attribute } = column;
  const isOpen = column.problem !== undefined && chosen.value === undefined;
  const choose = (next: Role): void =>
    assign(next, next === "attribute" && attribute ? { readAs, attribute } : undefined);
  return (
    <li class="column">
      <div class="column-name">
        <bdi>{header || "(no header)"}</bdi>
        <small>
          <bdi>{column.cells.filter((cell) => cell !== "").join(",  ")}</bdi>
        </small>
      </div>
      <select
        class={`role ${role}`}
        aria-label={`The role of ${header}`}
        aria-invalid={isOpen}
        value={isOpen ? "" : role}
        disabled={header === ""}
        onChange={(event) => choose(event.currentTarget.value as Role)}
      >
        {isOpen && <option value="">Choose…</option>}
        {Object.entries(roleNames).map(([value, name]) => (
          <option key={value} value={value} title={roleMeanings[value as Role]}>
            {name}
          </option>
        ))}
      </select>
      {!isOpen && <TargetCell model={model} column={column} role={role} onTarget={(target) => assign(role, target)} />}
      {column.problem && (
        <p>
          <Sentence text={column.problem} />
        </p>
      )}
    </li>
  );
}

function AttributeOffer({ columns }: Pick<Props, "columns">): JSX.Element | null {
  const { labels = [], attributes = [] } = options.value;
  const likely = columns.filter(
    ({ role, attribute, header }) => role === "label" && attribute && !labels.includes(header),
  );
  const names = [...new Set(likely.map(({ attribute }) => attribute!))];
  if (names.length === 0) return null;
  const accept = (): void => {
    options.value = { ...options.value, attributes: [...new Set([...attributes, ...names])] };
  };
  return (
    <Notice tone="info">
      <p>
        Columns such as <bdi>{likely[0]!.header}</bdi> look like attributes. qio can find a weight for {listed(names)}.
      </p>
      <button type="button" onClick={accept}>
        Use as attributes
      </button>
    </Notice>
  );
}

function Unrecorded({ missing }: { readonly missing: readonly string[] }): JSX.Element {
  const mark = (checked: boolean): void => {
    settings.value = { ...settings.value, unobserved: checked ? missing : undefined };
  };
  return (
    <Notice tone="warning">
      <p>No column gives {listed(missing)}. Give a column the role Decision, or say that there is none.</p>
      <label class="check">
        <input
          type="checkbox"
          checked={settings.value.unobserved !== undefined}
          onChange={(event) => mark(event.currentTarget.checked)}
        />
        Not recorded
      </label>
    </Notice>
  );
}

export function Columns({ model, columns, missing }: Props & { readonly missing: readonly string[] }): JSX.Element {
  const faulty = Math.max(
    0,
    columns.findIndex(({ problem }) => problem),
  );
  const from = useSignal(faulty - (faulty % PAGE));
  return (
    <>
      {missing.length > 0 && <Unrecorded missing={missing} />}
      <AttributeOffer columns={columns} />
      <section class="card" aria-label="Columns">
        <h2>How the columns were understood</h2>
        <ul class="column-list">
          {columns.slice(from.value, from.value + PAGE).map((column, at) => (
            <ColumnRow key={`${from.value + at} ${column.header}`} model={model} columns={columns} column={column} />
          ))}
        </ul>
        <Pager from={from} size={PAGE} total={columns.length} />
        <details>
          <summary>What the roles mean</summary>
          <dl class="facts">
            {Object.entries(roleNames).flatMap(([role, name]) => [
              <dt key={name}>{name}</dt>,
              <dd key={role}>{roleMeanings[role as Role]}</dd>,
            ])}
          </dl>
        </details>
      </section>
    </>
  );
}

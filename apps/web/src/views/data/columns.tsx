import { batch, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { ColumnName } from "../../parts/meanings.js";
import { NameSelect } from "../../parts/name-select.js";
import { Sentence } from "../../parts/notice.js";
import { Pager } from "../../parts/pager.js";
import {
  listable,
  needsTarget,
  type Role,
  roles,
  rolesFor,
  type TableColumn,
  type Target,
  withoutRole,
  withRole,
} from "../../request/roles.js";
import { options } from "../../state/inputs.js";
import type { TableFacts } from "../../worker/columns.js";
import type { ModelFacts } from "../../worker/model.js";
import { StrayNames } from "./role-notices.js";

const PAGE = 30;

interface Props {
  /** A table of a kind has none until it can be read. */
  readonly model: ModelFacts | undefined;
  readonly kind: string | undefined;
}

interface TargetProps {
  readonly model: ModelFacts;
  readonly column: TableColumn;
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

function ColumnRow({
  model,
  kind,
  columns,
  column,
}: Props & { columns: readonly TableColumn[]; column: TableColumn }): JSX.Element {
  // A role that needs a target is held here until it has one.
  const chosen = useSignal<Role | undefined>(undefined);
  const role = chosen.value ?? column.role;
  const { header, readAs, attribute } = column;
  const assign = (next: Role, target?: Target): void =>
    batch(() => {
      chosen.value = needsTarget(next) ? next : undefined;
      options.value =
        next === "detected"
          ? withoutRole(options.value, header)
          : withRole(options.value, columns, column, next, target);
    });
  const isOpen = column.problem !== undefined && chosen.value === undefined;
  const choose = (next: Role): void =>
    assign(next, next === "attribute" && attribute ? { readAs, attribute } : undefined);
  return (
    <li class="column">
      <ColumnName {...column} />
      <select
        class={`role ${role}`}
        aria-label={`The role of ${header}`}
        aria-invalid={isOpen}
        value={isOpen ? "" : role}
        disabled={header === ""}
        onChange={(event) => choose(event.currentTarget.value as Role)}
      >
        {isOpen && <option value="">Choose…</option>}
        {rolesFor(kind).map((one) => (
          <option key={one} value={one} title={roles[one].meaning}>
            {roles[one].name}
          </option>
        ))}
      </select>
      {!isOpen &&
        (model && needsTarget(role) ? (
          <TargetCell model={model} column={column} role={role} onTarget={(target) => assign(role, target)} />
        ) : (
          <small>{roles[role].meaning}</small>
        ))}
      {column.problem && (
        <p>
          <Sentence text={column.problem} />
        </p>
      )}
    </li>
  );
}

function ColumnList({ columns, ...props }: Props & { readonly columns: readonly TableColumn[] }): JSX.Element {
  const faulty = Math.max(
    0,
    columns.findIndex(({ problem }) => problem),
  );
  const from = useSignal(faulty - (faulty % PAGE));
  return (
    <>
      <ul class="column-list">
        {columns.slice(from.value, from.value + PAGE).map((column, at) => (
          <ColumnRow key={`${from.value + at} ${column.header}`} {...props} columns={columns} column={column} />
        ))}
      </ul>
      <Pager of="Columns" from={from.value} size={PAGE} total={columns.length} onMove={(to) => (from.value = to)} />
    </>
  );
}

/** A role belongs to a header, so several tables show as one list. Where they differ, a header's fault is what shows. */
function joined(tables: readonly TableFacts[]): readonly TableColumn[] {
  if (tables.length === 1) return tables[0]!.columns;
  const byHeader = new Map<string, TableColumn>();
  for (const column of tables.flatMap(({ columns }) => columns)) {
    if (column.problem || !byHeader.has(column.header)) byHeader.set(column.header, column);
  }
  return [...byHeader.values()];
}

export function Columns({ tables, ...props }: Props & { readonly tables: readonly TableFacts[] }): JSX.Element {
  const columns = joined(tables);
  const strayNames = [...new Set(tables.flatMap((table) => table.strayNames))];
  return (
    <>
      {props.model && <StrayNames names={strayNames} model={props.model} />}
      {columns.length > 0 && (
        <section class="card" aria-label="Columns">
          <h2>How the columns were understood</h2>
          {tables.length > 1 && (
            <small>
              These are the columns of all {tables.length} files. A role holds in each file that has its header.
            </small>
          )}
          <ColumnList {...props} columns={columns} />
          <details>
            <summary>What the roles mean</summary>
            <dl class="facts">
              {rolesFor(props.kind).flatMap((role) => [
                <dt key={role}>{roles[role].name}</dt>,
                <dd key={roles[role].name}>{roles[role].meaning}</dd>,
              ])}
            </dl>
          </details>
        </section>
      )}
    </>
  );
}

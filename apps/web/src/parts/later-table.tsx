import type { JSX } from "preact";
import { readingFields, tripsFields } from "../fields.js";
import type { Reading } from "../request/request.js";
import { withMeaning } from "../request/roles.js";
import { useCall } from "../state/latest.js";
import { result } from "../state/result.js";
import type { Applying, LaterTable } from "../worker/later-tables.js";
import { FoldedFields } from "./field.js";
import { Meanings } from "./meanings.js";

/** Shows how a table of cases or of later rows was read, and lets the user correct it. */
export function LaterReading({
  saved,
  table,
  onChange,
}: Applying & { onChange(table: LaterTable): void }): JSX.Element {
  const { value } = useCall("laterColumns", { saved, table });
  const change = (options: Reading): void => onChange({ ...table, options });
  const entries = [
    ...(value?.strayNames ?? []).map((header) => ({ header, readAs: table.options.rename?.[header] })),
    ...(value?.columns ?? []).flatMap((column) =>
      column.header === ""
        ? []
        : { ...column, readAs: value!.uses.has(column.readAs) || column.role === "limit" ? column.readAs : undefined },
    ),
  ];
  return (
    <details>
      <summary>
        How <bdi>{table.upload.name}</bdi> was read
      </summary>
      {value && (
        <Meanings
          entries={entries}
          uses={value.uses}
          none="Only a label"
          onPick={(header, readAs) => change(withMeaning(table.options, header, readAs))}
        />
      )}
      <FoldedFields
        title="Reading the table"
        fields={result.value?.hasRoads ? tripsFields : readingFields}
        values={table.options}
        onChange={change}
      />
    </details>
  );
}

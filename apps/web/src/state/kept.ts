// The user's work, kept in the browser's own storage so that it outlasts a reload.
import { batch, computed, effect, type Signal, signal } from "@preact/signals";
import { createStore, promisifyRequest, type UseStore } from "idb-keyval";
import type { Upload } from "../request/uploads.js";

/** One record holds all but the files, so two tabs cannot mix their work. Its key changes whenever its layout does. */
const RECORD = "work, layout 1";

const parts = new Map<string, { readonly held: Signal<unknown>; readonly initial: unknown }>();

/** A signal of plain data and uploads that is kept. Make it as its module loads, before the work is restored. */
export function kept<Value>(name: string, initial: Value): Signal<Value> {
  const held = signal(initial);
  parts.set(name, { held, initial });
  return held;
}

/** "refused" is a browser whose storage is full or turned off. */
export const keeping = signal<"saving" | "saved" | "refused">("saved");

interface Packed {
  readonly record: string;
  /** By the id of their upload. A file is written once, however often the record changes. */
  readonly blobs: ReadonlyMap<string, Blob>;
}

const packed = computed((): Packed => {
  const blobs = new Map<string, Blob>();
  const work = Object.fromEntries([...parts].map(([name, { held }]) => [name, held.value]));
  const record = JSON.stringify(work, function (this: Upload, _, value: unknown) {
    if (value instanceof Blob) blobs.set(this.id, value);
    return value instanceof Blob || value;
  });
  return { record, blobs };
});

function write(store: UseStore, { record, blobs }: Packed): Promise<void> {
  return store("readwrite", (entries) => {
    const keys = entries.getAllKeys();
    keys.onsuccess = () => {
      for (const key of keys.result) if (!blobs.has(key as string)) entries.delete(key);
      for (const [id, blob] of blobs) if (!keys.result.includes(id)) entries.put(blob, id);
      entries.put(record, RECORD);
    };
    return promisifyRequest(entries.transaction);
  });
}

async function read(store: UseStore): Promise<Record<string, unknown>> {
  const [keys, values] = await store("readonly", (entries) =>
    Promise.all([promisifyRequest(entries.getAllKeys()), promisifyRequest(entries.getAll())]),
  );
  // A stored file can vanish when another tab replaces the work, so this tab takes copies.
  const copies = await Promise.all(
    values.map(async (value) => (value instanceof Blob ? new Blob([await value.arrayBuffer()]) : value)),
  );
  const stored = new Map(keys.map((key, at) => [key, copies[at]]));
  return JSON.parse(stored.get(RECORD) ?? "{}", function (this: Upload, key, value: unknown) {
    return key === "blob" && value === true ? stored.get(this.id) : value;
  });
}

/** Brings back the work of the last visit, and from then on stores each change. */
export async function restoreWork(): Promise<void> {
  const store = createStore("qio", "work");
  try {
    const work = await read(store);
    batch(() => {
      for (const [name, { held, initial }] of parts) held.value = work[name] ?? initial;
    });
  } catch {
    keeping.value = "refused";
  }

  let written = packed.peek();
  const save = async (): Promise<void> => {
    keeping.value = "saving";
    try {
      while (written !== packed.peek()) {
        written = packed.peek();
        await write(store, written);
      }
      keeping.value = "saved";
    } catch {
      keeping.value = "refused";
    }
  };
  effect(() => {
    if (packed.value !== written && keeping.peek() !== "saving") void save();
  });
}

/** Puts every kept signal back to its first value, which removes the stored files too. */
export function forgetWork(): void {
  batch(() => {
    for (const { held, initial } of parts.values()) held.value = initial;
  });
}

/** Changes some fields of a signal's object. */
export function amend<Value extends object>(held: Signal<Value>, change: Partial<Value>): void {
  held.value = { ...held.value, ...change };
}

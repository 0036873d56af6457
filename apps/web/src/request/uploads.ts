/** A file as the page holds it. The worker keeps what it read under the `id`, and can read it again after a restart. */
export interface Upload {
  readonly id: string;
  readonly name: string;
  readonly blob: Blob;
}

/** Ids outlast the page, so they are random. `randomUUID` is missing from a page served without HTTPS. */
const newId = (): string => crypto.getRandomValues(new Uint32Array(3)).join("-");

export function uploadOf(name: string, content: Blob | string, id: string = newId()): Upload {
  return { id, name, blob: new Blob([content]) };
}

/** A copy, since a browser refuses to read a chosen file again once it has changed on disk. */
export async function copyOf(file: File): Promise<Upload> {
  return uploadOf(file.name, new Blob([await file.arrayBuffer()]));
}

/** A file's name without its endings, and without the "-fit" that the app adds. Downloads are named after it. */
export function stemOf({ name }: Pick<Upload, "name">): string {
  return name.replace(/(?:-fit)?\.\w+(?:\.gz)?$/i, "") || name;
}

export function download(name: string, blob: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

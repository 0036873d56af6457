import type { Upload } from "../worker/messages.js";

let lastId = 0;

export function uploadOf(name: string, content: Blob | string): Upload {
  return { id: ++lastId, name, blob: new Blob([content]) };
}

/** A copy, since a browser refuses to read a chosen file again once it has changed on disk. */
export async function copyOf(file: File): Promise<Upload> {
  return uploadOf(file.name, new Blob([await file.arrayBuffer()]));
}

export function download(name: string, blob: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

import { type FileKind, kindOfFile } from "@quantile-io/io";
import type { Upload } from "../request/uploads.js";
import { reading } from "./problems.js";

const MODEL_NAME = /\.(?:lp|mps)(?:\.gz)?$/i;
/** Enough to hold the first keys of a saved document. */
const HEAD_BYTES = 1000;

/** io takes what it does not know for a table. A damaged model or fit must reach its own reader, which says what is wrong. */
export async function kindOf(upload: Upload): Promise<FileKind> {
  const kind = await reading(upload, (bytes, file) => kindOfFile(bytes, { file }));
  if (kind !== "table") return kind;
  if (MODEL_NAME.test(upload.name)) return "model";
  const head = await upload.blob.slice(0, HEAD_BYTES).text();
  if (/^\s*\{\s*"(?:formatVersion|group)".*"status"\s*:/s.test(head)) return "fit";
  return /^\s*\{.*"(?:formatVersion|sense)"\s*:/s.test(head) || /^\s*(?:maxi|mini)mi[sz]e\b\s/im.test(head)
    ? "model"
    : kind;
}

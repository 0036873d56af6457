import type { Draft } from "./draft.js";

/** QMATRIX lists the whole of the symmetric matrix, and the other two list one triangle of it. */
export const quadraticSections: ReadonlySet<string> = new Set(["QUADOBJ", "QMATRIX", "QSECTION"]);

interface Entry {
  readonly first: string;
  readonly second: string;
  readonly value: number;
  readonly line: number;
  readonly isTriangle: boolean;
}

/** The matrix Q of an MPS objective, which adds ½ x'Qx. */
export class QuadraticMatrix {
  readonly #entries = new Map<string, Entry>();

  /** Returns false if the entry was given before. */
  add(section: string, first: string, second: string, value: number, line: number): boolean {
    const key = `${first}\n${second}`;
    if (this.#entries.has(key)) return false;
    this.#entries.set(key, { first, second, value, line, isTriangle: section !== "QMATRIX" });
    return true;
  }

  addTo(draft: Draft): void {
    const [doubled, lone] = [new Map<string, number>(), new Map<string, number>()];
    for (const { first, second, value, line, isTriangle } of this.#entries.values()) {
      const isMirrored = this.#entries.has(`${second}\n${first}`);
      if (first !== second && isTriangle === isMirrored) (isTriangle ? doubled : lone).set(first, line);
      draft.addProduct(first, second, isTriangle && !isMirrored ? value : value / 2, line);
    }
    draft.warnOf(doubled, "a product in both orders, which is read as in QMATRIX; keep one, or name the section so");
    draft.warnOf(lone, "a product in one order only, which QMATRIX halves; give both, or name the section QUADOBJ");
  }
}

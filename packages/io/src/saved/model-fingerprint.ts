import type { ByName, Model } from "@quantile-io/core";
import { checkArgument } from "@quantile-io/core/internal";

const FNV_OFFSET = 0xcbf29ce484222325n;
const FNV_PRIME = 0x100000001b3n;

/**
 * Names a model by all that a fit depends on: its sense, variables and constraints. Their order, the objective and the
 * file's format make no difference. Groups' lines store it, so what it gives for a model must never change.
 */
export function modelFingerprint(model: Model): string {
  checkArgument("modelFingerprint", "model", model, "a model");
  const { sense, variables, constraints } = model;
  const parts = [
    variables.map(({ name, lower, upper, integer }) =>
      JSON.stringify([name, rounded(lower), rounded(upper), !!integer]),
    ),
    constraints.map(({ name, lower, upper, coefficients }) =>
      JSON.stringify([name, rounded(lower), rounded(upper), termsOf(coefficients)]),
    ),
  ];
  // FNV-1a, which unlike a browser's own hashes needs no secure page.
  let hash = FNV_OFFSET;
  for (const byte of new TextEncoder().encode(parts.map((part) => part.sort().join()).join(";"))) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * FNV_PRIME);
  }
  return `${sense}-${hash.toString(16).padStart(16, "0")}`;
}

/** Writers keep different numbers of digits. */
const rounded = (value: number | null): number | null => (value === null ? null : Number(value.toPrecision(10)));

function termsOf(coefficients: ByName): string[] {
  return Object.entries(coefficients)
    .filter(([, value]) => value !== 0)
    .map(([name, value]) => `${rounded(value)} ${name}`)
    .sort();
}

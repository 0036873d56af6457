import { type ReadonlySignal, signal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { call, type InputOf, type ValueOf } from "../client.js";
import type { Calls } from "../worker/main.js";
import type { Problem } from "../worker/messages.js";

/** The last outcome, which stays while the next is worked out. */
export interface Latest<Name extends keyof Calls> {
  /** What the outcome answers. */
  readonly input?: InputOf<Name>;
  readonly value?: ValueOf<Name> | undefined;
  readonly problem?: Problem | undefined;
  readonly pending: boolean;
}

/** Runs one call at a time. Of the inputs that arrive meanwhile, as from a slider, only the last is used. */
export function latestCall<Name extends keyof Calls>(
  name: Name,
): { readonly state: ReadonlySignal<Latest<Name>>; ask(input: InputOf<Name>): void; abort(): void } {
  const state = signal<Latest<Name>>({ pending: true });
  const controller = new AbortController();
  const queued: InputOf<Name>[] = [];
  let running = false;

  const drain = async (): Promise<void> => {
    running = true;
    while (queued.length > 0 && !controller.signal.aborted) {
      const input = queued.pop()!;
      const { value, problem } = await call(name, input, { signal: controller.signal });
      state.value = { input, value, problem, pending: queued.length > 0 };
    }
    running = false;
  };
  return {
    state,
    ask(input) {
      queued[0] = input;
      state.value = { ...state.peek(), pending: true };
      if (!running) void drain();
    },
    abort: () => controller.abort(),
  };
}

/** Calls again whenever the input changes, as JSON. */
export function useCall<Name extends keyof Calls>(name: Name, input: InputOf<Name>): Latest<Name> {
  const latest = useMemo(() => latestCall(name), [name]);
  useEffect(() => latest.abort, [latest]);
  useEffect(() => latest.ask(input), [latest, JSON.stringify(input)]);
  return latest.state.value;
}

import { type ReadonlySignal, signal } from "@preact/signals";
import { useEffect, useLayoutEffect, useMemo } from "preact/hooks";
import { call, type InputOf, type ValueOf } from "../client.js";
import type { Calls } from "../worker/main.js";
import type { Problem, Progress } from "../worker/messages.js";

/** The last outcome, which stays while the next is worked out. */
export interface Latest<Name extends keyof Calls> {
  /** What the outcome answers. */
  readonly input?: InputOf<Name>;
  readonly value?: ValueOf<Name> | undefined;
  readonly problem?: Problem | undefined;
  readonly pending: boolean;
  /** The share of the running call, where it says. */
  readonly done?: number | undefined;
}

/** Whether a call goes on or is cut short once a newer input has arrived. */
type WhenOutdated = "finish" | "interrupt";

/** Runs one call at a time. Of the inputs that arrive meanwhile, as from a slider, only the last is used. */
export function latestCall<Name extends keyof Calls>(
  name: Name,
  whenOutdated: WhenOutdated = "finish",
): { readonly state: ReadonlySignal<Latest<Name>>; ask(input: InputOf<Name>): void; abort(): void } {
  const state = signal<Latest<Name>>({ pending: true });
  const queued: InputOf<Name>[] = [];
  let running: AbortController | undefined;

  const onProgress = ({ done }: Progress): void => {
    state.value = { ...state.peek(), done };
  };
  const drain = async (): Promise<void> => {
    while (queued.length > 0) {
      const input = queued.pop()!;
      running = new AbortController();
      const { value, problem } = await call(name, input, { signal: running.signal, onProgress });
      if (!running.signal.aborted) state.value = { input, value, problem, pending: queued.length > 0 };
    }
    running = undefined;
  };
  return {
    state,
    ask(input) {
      queued[0] = input;
      state.value = { ...state.peek(), pending: true };
      if (!running) void drain();
      else if (whenOutdated === "interrupt") running.abort();
    },
    abort() {
      queued.pop();
      running?.abort();
    },
  };
}

/** Calls again whenever the input changes, as JSON. */
export function useCall<Name extends keyof Calls>(
  name: Name,
  input: InputOf<Name>,
  whenOutdated?: WhenOutdated,
): Latest<Name> {
  const latest = useMemo(() => latestCall(name, whenOutdated), [name]);
  useEffect(() => latest.abort, [latest]);
  // Before the next paint, so that an outdated outcome is never shown as current.
  useLayoutEffect(() => latest.ask(input), [latest, JSON.stringify(input)]);
  return latest.state.value;
}

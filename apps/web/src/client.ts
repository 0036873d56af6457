import highsWasm from "#highs.wasm?url";
import type { Calls } from "./worker/main.js";
import QioWorker from "./worker/main.js?worker&inline";
import type { Problem, Progress, Reply, Request } from "./worker/messages.js";

export type InputOf<Name extends keyof Calls> = Parameters<Calls[Name]>[0];
export type ValueOf<Name extends keyof Calls> = Awaited<ReturnType<Calls[Name]>>;

type Outcome<Value> =
  { readonly value: Value; readonly problem?: undefined } | { readonly value?: undefined; readonly problem: Problem };

interface CallOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

const WASM_NAME = highsWasm.slice(highsWasm.lastIndexOf("/") + 1);

const waiting = new Map<number, CallOptions & { settle(outcome: Outcome<unknown>): void }>();
let lastId = 0;

/** Fetched once and held, as the worker's script is, so that nothing needs the network after this. */
const heldWasm: Promise<string> = fetch(highsWasm).then(async (response) => {
  if (!response.ok) throw new Error(`its host answered ${response.status}`);
  const bytes = await response.arrayBuffer();
  // Many hosts answer for a missing file with a page.
  if (!WebAssembly.validate(bytes)) throw new Error("its host sent something else, or only a part");
  return URL.createObjectURL(new Blob([bytes], { type: "application/wasm" }));
});

async function start(): Promise<Worker> {
  const started = new QioWorker();
  started.onmessage = ({ data }: MessageEvent<Reply>) => {
    if (data.kind === "progress") waiting.get(data.id)?.onProgress?.(data.progress);
    else waiting.get(data.id)?.settle(data);
  };
  started.onerror = ({ message }) =>
    failAll(`qio stopped working${message ? `: ${message}` : ""}; load the page again`);
  started.postMessage({ kind: "start", highsWasm: await heldWasm } satisfies Request);
  return started;
}

let worker = start();

function failAll(reason: string): void {
  for (const { settle } of [...waiting.values()]) settle({ problem: { reason } });
}

/** Ends a worker that a solver holds, and all that it was doing. */
export function restartWorker(reason: string): void {
  void worker.then((old) => old.terminate());
  worker = start();
  failAll(reason);
}

/** Calls the worker. Aborting asks it to finish with what it has, so an outcome still comes. */
export function call<Name extends keyof Calls>(
  name: Name,
  input: InputOf<Name>,
  options: CallOptions = {},
): Promise<Outcome<ValueOf<Name>>> {
  const id = ++lastId;
  const send = (request: Request): void =>
    void worker.then(
      (ready) => ready.postMessage(request),
      (error) =>
        failAll(
          `the solver's file ${WASM_NAME} did not load (${error.message}); check that the site holds it, and load the page again`,
        ),
    );
  const abort = (): void => send({ kind: "abort", id });
  return new Promise((resolve) => {
    const settle = (outcome: Outcome<unknown>): void => {
      waiting.delete(id);
      options.signal?.removeEventListener("abort", abort);
      resolve(outcome as Outcome<ValueOf<Name>>);
    };
    waiting.set(id, { ...options, settle });
    send({ kind: "call", id, name, input });
    options.signal?.addEventListener("abort", abort);
  });
}

// Node's own bytecode serves only the default flags, so the modules that every run needs are loaded first.
import "node:child_process";
import "node:tty";
import { setFlagsFromString } from "node:v8";
import { load } from "./load.js";

// Bytecode serves only the flags that it was made under, so all are set here, before any chunk is loaded.

// Node waits at exit for the WebAssembly that it has begun to optimise. At Node 20's budget, a tenth of this, a few
// tiny solves start that work, and it takes as long as the rest of a small fit.
setFlagsFromString("--wasm-tiering-budget=18000000");
// Most of HiGHS is never called, so each function is checked only when it is first compiled.
setFlagsFromString("--wasm-lazy-validation");

const { main } = load("./main.chunk.cjs") as { main(): Promise<void> };
await main();

// Node's own bytecode serves only the default flags, so the modules that every run needs are loaded first.
import "node:child_process";
import "node:tty";
import { setFlagsFromString } from "node:v8";
import { load } from "./load.js";

// Bytecode serves only the flags that it was made under, so all are set here, before any chunk is loaded.

// Optimising WebAssembly competes with the fit, and Node waits at exit for what it has begun. At Node 20's budget, a
// fiftieth of this, a few tiny solves start that work, and it takes as long as the rest of a small fit.
setFlagsFromString("--wasm-tiering-budget=100000000");
// Most of HiGHS is never called, so each function is checked only when it is first compiled.
setFlagsFromString("--wasm-lazy-validation");
// On a table of some thousand rows, optimising functions that have nearly finished takes half of all the processor time.
// At this budget, eight times Node 20's, a loop that stays hot waits only a few milliseconds longer.
// Later versions have no such flag, and would print an error.
if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=540000");
// Most of what is made while a table is read stays alive, and each small collection copies it again.
setFlagsFromString("--semi-space-growth-factor=16");

const { main } = load("./main.chunk.cjs") as { main(): Promise<void> };
await main();

// A queue worker with one thread. It is sent the URL, which as an argument would show its password to every user.

import { startWorker } from "@quantile-io/parallel/queue";
import { adapterOf } from "../backends.js";

process.once("message", async (url: string) => {
  const worker = await startWorker({ url, solver: await adapterOf("highs"), threads: 1 });
  process.once("disconnect", () => worker.close());
  process.send!("ready");
});

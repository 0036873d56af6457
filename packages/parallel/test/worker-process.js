// See `workerProcess`. The process must end by itself once its worker is closed.
import { openWorker } from "../dist/queue/worker.js";

process.once("message", async ({ options, timing }) => {
  const worker = await openWorker(options, timing);
  process.once("SIGTERM", () => worker.close());
  process.once("disconnect", () => process.exit(1));
  process.send("ready", () => process.channel.unref());
});

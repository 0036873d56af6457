import { load } from "./load.js";

export default load("./worker.chunk.cjs").default;

import { load } from "./load.js";

export default load("./solver-highs.chunk.cjs").default;

export { type DescribeOptions, describeFit } from "./describe.js";

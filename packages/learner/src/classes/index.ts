export { chooseClasses } from "./choose-classes.js";
export { type Classes, ClassPanel, membersOf } from "./classes.js";
export { classCovariances } from "./covariances.js";

// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { checkOption, type FormField, flagOf, type OptionEntry, type OptionValue, optionSections } from "./entry.js";
export { type OptionName, type OptionsWith, optionEntries, optionTable } from "./table.js";

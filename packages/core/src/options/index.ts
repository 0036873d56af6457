// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { checkOption, type FormField, flagOf, type OptionEntry, type OptionValue, optionSections } from "./entry.js";
export {
  LEARNER_SECONDS,
  type OptionName,
  type OptionsWith,
  optionEntries,
  optionTable,
  SEARCH_SECONDS,
} from "./table.js";

import { foldName } from "@quantile-io/core/internal";

// What modelling tools and their users call the columns of a table of results.

const among = (pattern: RegExp) => (header: string) => pattern.test(foldName(header).replace(/[-.]/g, "_"));

export const namesValue = among(
  /^(?:values?|val|var_?value|solution|sol|primal|level|activity|flux(?:es)?|amount|quantity|qty|result|choice|chosen)$/,
);

/** A solver's other figures for a variable, which are no decision. */
export const namesSideColumn = among(
  /^(?:reduced_?costs?|red_?cost|rc|dj|duals?|dual_values?|marginals?|shadow_?prices?|slack|lower|upper|(?:lower|upper)_?bound|lb|ub|status|basis|scale|cost|obj|objective(?:_coefficient)?|coefficient|units?|type)$/,
);

/** A column that tells decisions apart, though it may hold numbers. */
export const namesOccasion = among(
  /^(?:|t|time|timestamp|timestep|snapshot|hour|day|date|week|month|year|period|step|run|scenario|case|id|index|obs|observation|decision|person|trip)$/,
);

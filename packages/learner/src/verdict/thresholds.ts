/** Where the verdict changes. Errors are shares of an arbitrary cost's, so none has a unit. */
export const thresholds = {
  /** A row this near its prediction follows the cost. One cost with usual noise stays under 0.1. */
  near: 0.25,
  /** The share of rows that must follow it: clearly more than one of two equal clusters. */
  mostNear: 0.6,
  /** A cost that this share follows is not poor, wherever the other rows lie. */
  someNear: 0.4,
  /** Where no cost made the rows, the best fit's error stays above this. */
  far: 0.5,
  /** A baseline wins clearly where the fit's error is this many times its own. */
  beaten: 1.5,
  /** Rows that a plain baseline predicts this well gather somewhere. Evenly scattered rows give 0.5. */
  gathered: 0.3,
  /** A gap below this may be the rows' own scatter, even where it is all on one side, */
  slight: 0.1,
  /** unless it is this many times a baseline's error. */
  farBeaten: 3,
  /** A gap below this is rounding or caution, however steady it is. */
  caution: 0.04,
  /** An error below this is none. */
  exact: 1e-7,
  /** For choices, misses as a share of an arbitrary cost's. A third of the rows may be bad under a right cost. */
  fewMisses: 0.45,
  manyMisses: 0.85,
  /** A plan that is seldom right as a whole is still good with this share of its parts right. */
  mostParts: 0.9,
  /** A lead in the share of rows that are right: the least that counts, and one that counts on less evidence. */
  smallLead: 0.02,
  largeLead: 0.05,
  /** Arbitrary weights do as well as the fit's where their mean error is at most this many times the fit's. */
  asGood: 1.25,
  /** A curved cost can stop anywhere, so its error must be at most this share of the typical row's. */
  curvedGain: 0.8,
  /** Fewer rows can gather near a corner by chance. */
  rows: 5,
  /** Weights can be made to suit this many choices each, whatever the choices are. */
  choicesPerWeight: 2,
  /** A smaller group is a few odd rows, and no cluster. */
  cluster: 0.2,
} as const;

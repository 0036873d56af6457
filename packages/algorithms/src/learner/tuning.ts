/**
 * The learner's constants. None has a unit: each is a count, a chance, or a share of a variable's own size.
 * Budgets count operations and not seconds, so that a run that finishes does not depend on the machine.
 */
export const tuning = {
  /** More rows than these add little to a cost. The rest are only measured against it. */
  mostRows: 20_000,
  /** The same for rows with limits of their own, each of which needs a solve in every round. */
  mostInstances: 1_500,
  /** Solves stay within this many times a variable's size, so that an unbounded direction gives an alternative too. */
  box: 1e3,
  /** A first guess at the noise. Estimates from a guess several times too large or too small still converge. */
  firstNoise: 0.05,
  /** No record is taken to be more exact than this, which is well above the backends' tolerances. */
  leastNoise: 1e-4,
  /** Errors follow Student's t with these degrees of freedom, so that one wild value does not outweigh a row. */
  freedom: 5,
  /** The likelihood of an outlier beside that of a row that is explained. */
  outlierLikelihood: 0.03,
  /** The floors of the logit loss. The first leaves a multinomial logit as it is, and the others allow for outliers. */
  logitFloors: [1e-12, 1e-3, 1e-2],
  /** A cluster's prior under the logit loss: two alternatives differ by about this much in their log-odds. */
  logitSpread: 4,
  /** The ridge falls between these in half decades: from a blurred choice among alternatives to a sharp one. */
  ridge: { first: 1, last: 1e-7 },
  /** The floor under a row's likelihood rises between these, so that the loss ends as a count of rows explained. */
  floor: { first: 1e-3, last: 1 },
  /** Steps of L-BFGS at one ridge. The next ridge goes on from there, so none need converge. */
  steps: 40,
  /** A row takes this many alternatives from those that other rows found: at first, and then in each round. */
  borrowed: { first: 24, later: 4 },
  /** All pools together hold about this many numbers, which bounds the time of one evaluation of the loss. */
  poolEntries: 1.5e6,
  /** The rounds end after this many without a gain, or at the most. */
  rounds: { patience: 2, most: 60 },
  /** Whitening takes the cube of the number of weights. Beyond this many, each weight is only scaled. */
  mostWhitened: 320,
  /** Multiplications for one chain of draws from the posterior. */
  chainWork: 6e7,
  /** A difference on held-out rows is clear at this many standard errors. */
  clear: 2,
  /** A cluster with a smaller share of the rows is as likely to be outliers that agree by chance. */
  leastShare: 0.07,
  /** `clusters: auto` looks for no more than this. */
  mostClusters: 8,
} as const;

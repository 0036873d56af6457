/**
 * The learner's constants. None has a unit: each is a count, a chance, or a share of a variable's own size.
 * Budgets count operations and not seconds, so that a run that finishes does not depend on the machine.
 */
export const tuning = {
  /** More rows than these add little to a cost. The rest are only measured against it. */
  mostRows: 20_000,
  /** The same for rows with limits of their own, each of which needs a solve in every round. */
  mostCases: 1_500,
  /** The same for a rough fit. */
  roughRows: 200,
  /** Values that differ by no more than this are the same. */
  sameValue: 1e-7,
  /** The likelihood of an outlier beside that of a row that is explained. */
  outlierLikelihood: 0.03,

  noise: {
    /** A first guess. Estimates from a guess several times too large or too small still converge. */
    first: 0.05,
    /** No record is taken to be more exact than this, which is well above the backends' tolerances. */
    least: 1e-4,
    /** Errors follow Student's t with these degrees of freedom, so that one wild value does not outweigh a row. */
    freedom: 5,
    /** The share of a standard deviation that does not grow with the value: constant noise, a blend, proportional noise. */
    shapes: [1, 0.15, 0],
    /** An earlier shape stays unless a later one gains this much log-likelihood. */
    simpler: 0.5,
    /** A variable's own estimate is drawn towards the others' as if by this many more values. */
    priorValues: 1.5,
    /** Once it has this many values, the others' counts as at most this multiple of its own, or they would swamp it. */
    ownSay: { values: 8, factor: 3 },
    /** Errors beyond this share of the values are misses, and no noise in proportion to them. */
    mostProportional: 0.35,
    /** The trimmed estimate rests on at least this share of the rows, whatever theta is. */
    leastTrusted: 0.4,
    /** Two models of the noise are compared on this share of the rows, which leaves the outliers out. */
    compared: 0.6,
    /** So many rows are rounded under each first guess. So many rows, or values if that is more, settle an estimate. */
    pilotRows: 40,
    sampleRows: 150,
    values: 3e4,
    /** Steps of the estimate from a first guess. */
    steps: 4,
    /** An estimate from the nearest vertices errs on the low side, by about this factor. */
    margin: 1.15,
  },

  pools: {
    /** All pools together hold about this many numbers, which bounds the time of one evaluation of the loss. */
    entries: 1.5e6,
    /** A row takes this many alternatives from those that other rows found: at first, in each round, and for chances. */
    borrowed: { first: 24, later: 4, likely: 128 },
    /** Of the rows with one set of limits, so many are solved in a round. The others borrow what those find. */
    solvedPerCase: 100,
    /** A decision this unlikely beside a row's nearest says nothing about the row, and neither do its neighbours. */
    leastMatch: 0.02,
    mostRays: 500,
    /** The costs of one batch of questions hold at most this many numbers. Beyond it, rows share perturbed costs. */
    costEntries: 4e6,
    /** In a local search, so many rows share one, which prices the shared decisions once for them all. */
    sharing: 4,
    /** The first costs know little, so they are tried on rows with about so many variables in all. */
    firstEntries: 1e5,
    /** The first costs to try: how each leans towards the row, how far it is perturbed, and whether only lone rows need it. */
    firstCosts: [
      { towards: 1, perturbation: 0.6 },
      { towards: 1, perturbation: 2 },
      { towards: -1, perturbation: 0.6 },
    ],
  },

  shortlist: {
    /** It holds each row's alternatives within this of the cheapest, at least so many, and those that match this well. */
    reach: 10,
    least: 6,
    leastMatch: 0.01,
    /** One with more than this share of all the alternatives is not worth making. */
    worthwhile: 0.6,
  },

  weights: {
    /** Whitening takes the cube of the number of weights. Beyond this many, each weight is only scaled. */
    mostWhitened: 320,
    /** Beforehand, the mean of such weights may be this many times as large as their spread around it. */
    sharedMean: 3,
    /** A smaller eigenvalue of the gradients' correlations is rounding error. */
    leastVariance: 1e-10,
    /** Added to each eigenvalue, so that a direction which the pools hardly show does not get a huge weight for free. */
    shrinkage: 1e-3,
    /** A whitening serves until the pools have grown by this factor, or show a new direction. */
    staleAfter: 1.3,
    /** How hard a broken barrier pushes back, beside one row, and how far inside it the push begins. */
    barrier: { stiffness: 30, margin: 0.05 },
  },

  descent: {
    /** Steps of L-BFGS at one ridge. The next ridge goes on from there, so none need converge. */
    steps: 40,
    /** The gain in log-likelihood below which a step is idle. */
    tolerance: 3e-3,
    /** Multiples of those steps: for one cost, for one cluster while the others are held still, and for a pilot. */
    effort: { alone: 5, among: 0.2, pilot: 1 },
  },

  quantile: {
    /** The ridge falls between these in half decades, which lowers the temperature of the choice among alternatives. */
    ridge: { first: 1, last: 1e-7 },
    /** The floor under a row's likelihood rises between these, so that the loss ends as a count of rows explained. */
    floor: { first: 1e-3, last: 1 },
    /** The first stage only gives the next its start, so a step is idle below this gain for each row, up to the most. */
    firstTolerance: { perRow: 1e-3, most: 0.2 },
    /** Beside a higher floor than this, another cluster's claim to a row would count for nothing. */
    floorAmongClusters: 0.09,
    /** Below this stage every other one is left out, unless the weights are so many that no descent converges. */
    doubled: 4,
    /** Each stage starts with weights this many times as long. */
    stretch: 1.4,
    /** It ends after so many stages without a gain, once it is this far along. */
    patience: { stages: 4, after: 0.6 },
    /** Weights with wider margins stay, unless others are better by this part of a row's log-likelihood. */
    leastGain: 0.3,
    /** A group this unlikely under a cluster, beside the whole mixture, is plainly another's. */
    claimed: 0.2,
    /** Multiplications for one chain of draws from the posterior, and for one that mends a fold's weights. */
    chainWork: 2.5e6,
    foldWork: 3e5,
  },

  logit: {
    /** The ridges to try, from large to small, and the one to use before any is chosen. */
    ridges: [30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 1e-3],
    firstRidge: 0.1,
    /** With so many rows for each weight, a ridge would add bias and gain nothing. */
    ampleRows: 100,
    /** The first floor leaves a multinomial logit as it is, and the others allow for outliers. */
    floors: [1e-12, 1e-3, 1e-2],
    /** Log-likelihoods of all held-out rows that differ by less than this are alike. */
    alike: 0.5,
    /** A cluster's prior: two alternatives differ by about this much in their log-odds. */
    spread: 4,
    /** An alternative that costs this much more than the cheapest has too little chance to be borrowed. */
    reach: 6,
  },

  margin: {
    /** The loss fixes the weights' length by itself, so its ridge only picks among equals. */
    ridge: 1e-3,
    /** The largest margin is taken softly, over this share of a variable's size, so that the loss has a gradient. */
    softness: 0.02,
  },

  rounds: {
    /**
     * The rounds end after this many without a gain, or at the most. One that still finds much counts for a quarter,
     * and for less where the rows are so few that it adds little to the pools.
     */
    patience: 2,
    most: 60,
    eventful: 0.25,
    /** Weights that explain more than this share of the rows are seldom a poor local minimum, and get one such round. */
    ample: 0.6,
    /** A gain in log-likelihood that makes a round worth its time: so much, or this much for each row if that is more. */
    gain: 0.5,
    gainPerRow: 0.01,
    /** Where no more than this share of the solves find a cheaper decision, the pools stand in well for the solver. */
    fewMisses: 0.03,
    /**
     * A round solves this many rows for each weight, and at least so many. A loss that every alternative counts in
     * takes more. Only the last weights are solved for all rows.
     */
    rows: { perWeight: 4, least: 40, forChances: 200 },
    /** Local search may change the weights so many times before they are solved for. */
    searches: 5,
    /** How far along the annealing a round takes the weights up: most rounds, and every fourth. */
    resume: { late: 0.65, early: 0.4 },
    /** Perturbations are from this share of the weights' length to all of it. */
    leastPerturbation: 0.01,
  },

  clusters: {
    /** A cluster with a smaller share of the rows is as likely to be outliers that agree by chance. */
    leastShare: 0.07,
    /** `clusters: auto` looks for no more than this. */
    most: 8,
    /** Starts for each added cluster, and the rounds that follow. */
    starts: 2,
    rounds: 2,
    /** Each start's samples, as powers of the number of groups that they are drawn from. */
    samplePowers: [0, 0, 0, 0, 0.2, 0.35, 0.5, 0.65],
    /** On held-out rows, the likelihood of an outlier. It is low, so that a real cluster is worth more than its share costs. */
    heldOutFloor: 1e-3,
    /** Sweeps over the clusters end at this change of the log-likelihood. */
    settled: 0.1,
    /**
     * Where this share of the rows is left, a second cost gets as many starts as these entries of the table pay for. Where
     * the first explains almost nothing, it gets none in a table of more than `hopelessEntries`.
     */
    second: {
      manyLeft: 0.45,
      entries: 2e4,
      hopelessEntries: 3e5,
      mostStarts: 12,
      leastRows: 8,
      rounds: 4,
      leastGain: 3,
    },
  },

  choosing: {
    /**
     * Folds are used until they hold out this many rows: to choose a loss, and to tune one. A fixed cost that explains
     * `perWeight` rows for each of its free weights has not fitted noise.
     */
    rows: { loss: 50, tuning: 200, perWeight: 1.5 },
    /** So many held-out rows are solved, or fewer where solves are dear. */
    solved: { cheap: 400, dear: 40 },
    /** Weights that predict held-out rows at least this well, beside the rows that they saw, have not fitted noise. */
    generalises: { surely: 0.85, barely: 0.5 },
    /** A theta below this says that many rows follow some other cost, which would draw an average taste towards it. */
    mostlyAlike: 0.7,
    /** Fewer misses than this share of the rows are too few to show a pattern. */
    fewMisses: 0.03,
    /** Weights that explain no more than this share of the rows have found nothing to go by. */
    scattered: 0.1,
    /** A row of which more than this share does not overlap with its nearest vertex is not that vertex with noise. */
    inside: 0.06,
  },

  /** Each step's share of the time that is left to it. */
  time: { rounding: 0.6, start: 0.5, candidate: 0.6, fit: 0.75, pilot: 0.3, tuning: 0.5, choosing: 0.9 },
} as const;

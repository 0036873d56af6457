// The latent class logit model: each person belongs to one of a few classes, and each class has weights of its own.
// It is fitted by the EM algorithm, with one Newton step for each class in a round.
import type { Clock } from "@quantile-io/core/internal";
import { cholesky, solved } from "../linear/cholesky.js";
import { costsAt } from "../logit/choice-sets.js";
import { distinctAnswers } from "../logit/distinct.js";
import { addRowGradient, toChances } from "../logit/likelihood.js";
import { type LogitProblem, meanCount, penalisedGradient, penaltyOf, slopesOf } from "../logit/logit.js";
import type { Panel } from "../people/population.js";

/** One class's weights, with what they say of each distinct answer. */
export interface LogitClass {
  readonly weights: Float64Array;
  /** By alternative. */
  readonly chances: Float64Array;
  /** The negative log of the chance of the alternative taken. */
  readonly losses: Float64Array;
  readonly share: number;
  /** The Cholesky factor of a recent Hessian, and how many steps it has served. */
  readonly hessian?: { readonly root: Float64Array; readonly steps: number } | undefined;
}

export interface Classes {
  readonly list: readonly LogitClass[];
  /** For each person in turn, the chance of each class given their rows that count. */
  readonly posteriors: Float64Array;
  /** The negative log-likelihood, with the penalties. */
  readonly loss: number;
}

const [MOST_ROUNDS, MOST_HALVINGS] = [300, 8];
/** A Hessian takes most of a round's work and changes slowly, so it serves this many. */
const HESSIAN_ROUNDS = 8;
/** A person's rows take no part in the step of a class that is less likely for them than this. */
const LEAST_POSTERIOR = 1e-4;
/** Each class's share starts from this many people, so that none falls to 0. */
const PRIOR_PEOPLE = 0.5;

/** A panel, in which each distinct answer to a question is worked out once. */
export class ClassPanel {
  readonly problem: LogitProblem;
  /** By row, its distinct answer and its person. */
  readonly answers: Int32Array;
  readonly people: Int32Array;
  readonly peopleCount: number;

  constructor({ sets, penalties, people }: Panel) {
    const distinct = distinctAnswers(sets);
    this.problem = { sets: distinct.sets, penalties };
    this.answers = distinct.positions;
    this.people = people;
    this.peopleCount = people.reduce((most, person) => Math.max(most, person + 1), 0);
  }

  classAt(weights: Float64Array, share: number): LogitClass {
    const { rowStarts, taken } = this.problem.sets;
    const chances = costsAt(this.problem.sets, weights);
    const losses = new Float64Array(taken.length);
    for (let k = 0; k < taken.length; k++) {
      if (taken[k]! >= 0) losses[k] = chances[taken[k]!]! + toChances(chances, rowStarts[k]!, rowStarts[k + 1]!);
      else toChances(chances, rowStarts[k]!, rowStarts[k + 1]!);
    }
    return { weights, chances, losses, share };
  }

  /** The E-step. */
  account(list: readonly LogitClass[], counts: Float64Array): Classes {
    const { answers, people } = this;
    const size = list.length;
    const posteriors = new Float64Array(this.peopleCount * size);
    let loss = 0;
    for (let c = 0; c < size; c++) {
      const { weights, losses, share } = list[c]!;
      const prior = -Math.log(share);
      for (let at = c; at < posteriors.length; at += size) posteriors[at] = prior;
      for (let k = 0; k < counts.length; k++) posteriors[people[k]! * size + c]! += counts[k]! * losses[answers[k]!]!;
      loss += penaltyOf(this.problem, weights);
    }
    for (let at = 0; at < posteriors.length; at += size) loss -= toChances(posteriors, at, at + size);
    return { list, posteriors, loss };
  }

  /** Ends with the first round that gains less than `tolerance`, for rows that count once. */
  async fit(start: readonly LogitClass[], counts: Float64Array, tolerance: number, clock: Clock): Promise<Classes> {
    const least = tolerance * meanCount(counts);
    let classes = this.account(start, counts);
    for (let round = 0; round < MOST_ROUNDS && !clock.stopped; round++) {
      const last = classes;
      classes = this.account(
        last.list.map((_, c) => this.improved(last, c, counts)),
        counts,
      );
      if (last.loss - classes.loss < least) break;
      await clock.breathe();
    }
    return classes;
  }

  /** What each distinct answer counts for in one class. */
  countsIn({ list, posteriors }: Classes, c: number, counts: Float64Array): Float64Array {
    const { answers, people } = this;
    const own = new Float64Array(this.problem.sets.taken.length);
    for (let k = 0, size = list.length; k < counts.length; k++) {
      const posterior = posteriors[people[k]! * size + c]!;
      if (posterior > LEAST_POSTERIOR) own[answers[k]!]! += posterior * counts[k]!;
    }
    return own;
  }

  /** By person, the gradient of their rows' negative log-likelihood in one class. */
  gradientsIn({ chances }: LogitClass, counts: Float64Array): Float64Array[] {
    const { answers, people, problem } = this;
    const gradients = Array.from({ length: this.peopleCount }, () => new Float64Array(problem.sets.size));
    for (let k = 0; k < counts.length; k++) {
      if (counts[k]! > 0) addRowGradient(problem.sets, answers[k]!, counts[k]!, chances, gradients[people[k]!]!);
    }
    return gradients;
  }

  /** The M-step for one class. */
  private improved(classes: Classes, c: number, all: Float64Array): LogitClass {
    const { list, posteriors } = classes;
    const { weights, chances, hessian } = list[c]!;
    let members = PRIOR_PEOPLE;
    for (let at = c; at < posteriors.length; at += list.length) members += posteriors[at]!;
    const share = members / (this.peopleCount + PRIOR_PEOPLE * list.length);

    const counts = this.countsIn(classes, c, all);
    const { root, steps } = hessian ?? {
      root: cholesky(slopesOf(this.problem, counts, weights, chances).information),
      steps: 0,
    };
    const step = solved(root, penalisedGradient(this.problem, counts, weights, chances));
    const before = this.lossOf(list[c]!, counts);
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      const moved = weights.map((weight, j) => weight - step[j]! / 2 ** halvings);
      const next = this.classAt(moved, share);
      if (!(this.lossOf(next, counts) <= before)) continue;
      return halvings === 0 && steps < HESSIAN_ROUNDS ? { ...next, hessian: { root, steps: steps + 1 } } : next;
    }
    return { ...list[c]!, share, hessian: undefined };
  }

  private lossOf({ weights, losses }: LogitClass, counts: Float64Array): number {
    let loss = penaltyOf(this.problem, weights);
    for (let k = 0; k < counts.length; k++) loss += counts[k]! * losses[k]!;
    return loss;
  }
}

/** Each person's likeliest class. */
export function membersOf({ list, posteriors }: Classes): Int32Array {
  const members = new Int32Array(posteriors.length / list.length);
  for (let person = 0, first = 0; person < members.length; person++, first += list.length) {
    for (let c = 1; c < list.length; c++) {
      if (posteriors[first + c]! > posteriors[first + members[person]!]!) members[person] = c;
    }
  }
  return members;
}

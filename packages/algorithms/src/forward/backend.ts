import type { Clock } from "@quantile-io/core/internal";
import { hasFreeIntegers } from "@quantile-io/geometry/internal";
import type { Executor, Solver } from "@quantile-io/solver";
import { isSmall } from "@quantile-io/solver/internal";
import { type Answer, answerAll, type Batches, type ForwardJob, type Question } from "./forward-job.js";

/** Questions between cold starts. A larger integer program gains little from the one before it. */
const BATCH = { linear: 50, integer: 15 };
/** Work that should end sooner than this, in seconds, is not worth sending to a thread. */
const WORTH_A_THREAD = 0.15;

/** Solves a model's instances, here or on threads. Its answers are the same on any number of threads. */
export class Backend {
  /** The last reason why a question got no answer. */
  failure: string | undefined;
  /** Why the backend's search cannot be trusted with this model, where it says so. */
  doubt: string | undefined;
  private sent = 0;
  /** Each instance's last proved optimum, since the best weights are solved for again to verify them. */
  private readonly last = new WeakMap<Question["instance"], { cost: Float64Array; answer: Answer }>();
  /** Seconds for one question. */
  private readonly pace = { linear: Infinity, integer: Infinity };

  constructor(
    private readonly solver: Solver,
    private readonly executor?: Executor,
  ) {}

  /** About how long one thread takes for so many questions, going by those so far. */
  secondsFor(count: number, kind: keyof typeof BATCH): number {
    return this.pace[kind] === Infinity ? 0 : count * this.pace[kind];
  }

  /** How many solves went to other threads since the last call. */
  takeSent(): number {
    const { sent } = this;
    this.sent = 0;
    return sent;
  }

  /** As `ask`, for decisions that only steer the learner. They are checked to be feasible, but not to be optimal. */
  search(questions: readonly Question[], clock: Clock): Promise<Answer[]> {
    return this.ask(questions, clock, questions.some(isInteger));
  }

  async ask(questions: readonly Question[], clock: Clock, isProved = true): Promise<Answer[]> {
    const known = questions.map(({ instance, cost, wanted }) => {
      const last = wanted === undefined || wanted === "ray" ? this.last.get(instance) : undefined;
      return last?.cost.every((value, j) => value === cost[j]) ? last.answer : undefined;
    });
    const found = (
      await this.solve(
        questions.filter((_, at) => !known[at]),
        isProved,
        clock,
      )
    ).values();
    return questions.map((question, at) => {
      const answer = known[at] ?? found.next().value!;
      this.failure = answer.failure ?? this.failure;
      this.doubt = answer.doubt ?? this.doubt;
      if (isProved && answer.status === "optimal") this.last.set(question.instance, { cost: question.cost, answer });
      return answer;
    });
  }

  private async solve(questions: readonly Question[], isProved: boolean, clock: Clock): Promise<Answer[]> {
    const kind = questions.some(isInteger) ? "integer" : "linear";
    const size = questions.every(({ instance }) => kind === "linear" || isSmall(instance.matrix))
      ? BATCH.linear
      : BATCH.integer;
    const batches = Array.from({ length: Math.ceil(questions.length / size) }, (_, at) => ({
      questions: questions.slice(at * size, (at + 1) * size),
      isProved,
    }));
    // The first batch shows whether the rest need threads.
    const first = await this.here(batches.splice(0, this.pace[kind] === Infinity ? 1 : 0), kind, clock);
    const { executor } = this;
    const isLong = this.secondsFor(questions.length - first.length, kind) > WORTH_A_THREAD;
    const workers = executor && isLong ? Math.max(1, Math.min(executor.concurrency, batches.length)) : 1;
    const shareOf = (worker: number): Batches =>
      batches.slice(
        Math.ceil((worker * batches.length) / workers),
        Math.ceil(((worker + 1) * batches.length) / workers),
      );
    const others = Array.from({ length: workers - 1 }, (_, at) => this.elsewhere(shareOf(at + 1), kind, clock));
    return [first, ...(await Promise.all([this.here(shareOf(0), kind, clock), ...others]))].flat();
  }

  private async here(batches: Batches, kind: keyof typeof BATCH, clock: Clock): Promise<Answer[]> {
    const began = clock.seconds;
    const answers = await answerAll(batches, this.solver, clock);
    const pace = (clock.seconds - began) / answers.length;
    // It rises slowly, since a cold start or a backend that is still warming up says little about the rest.
    if (answers.length > 0 && !clock.stopped) this.pace[kind] = Math.min(pace, 1.5 * this.pace[kind]);
    return answers;
  }

  private async elsewhere(batches: Batches, kind: keyof typeof BATCH, clock: Clock): Promise<Answer[]> {
    const input: ForwardJob = { batches, deadline: Date.now() + 1000 * clock.remaining };
    try {
      const answers = (await this.executor!.run({ kind: "learner", input }, { signal: clock.signal })) as Answer[];
      this.sent += answers.length;
      return answers;
    } catch {
      // A thread that fails loses only time: the same questions have the same answers here.
      return this.here(batches, kind, clock);
    }
  }
}

const isInteger = ({ instance }: Question): boolean => hasFreeIntegers(instance);

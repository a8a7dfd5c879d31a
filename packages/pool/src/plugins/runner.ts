import type { Call, Profile, Response, Session } from "./calls.ts";

/** So many calls in a row may fail or run out of time before a plug-in has to rest. */
const FREE_FAILURES = 2;
const MAX_REMEMBERED = 1000;
const MAX_DELAY_MS = 2 ** 31 - 1;

/** A user's module or command. */
export interface PluginSource {
  /** How messages name it. */
  readonly label: string;
  start(): Session;
}

export interface RunnerTerms {
  /** The seconds that loading may take. */
  readonly loading: number;
  /** The time and the work that a call with this budget is given. */
  allowance(budget: number): { readonly seconds: number; readonly budget: number };
  /** Whether a call that was answered is made again, as the conformance kit needs. */
  readonly repeats?: boolean;
  /** Whether other plug-ins wait behind this one, so that it must not use up the run. */
  readonly shares?: boolean;
}

const LATE = Symbol("late");

async function within<T>(seconds: number, promise: Promise<T>): Promise<T | typeof LATE> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<typeof LATE>((resolve) => {
    timer = setTimeout(resolve, Math.min(seconds * 1000, MAX_DELAY_MS), LATE);
  });
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

function keyOf(call: Call): string {
  return JSON.stringify(call, (_, value) =>
    typeof value === "bigint" ? `${value}` : value instanceof Map ? [...value] : value,
  );
}

/** Keeps a source's session going. Calls take turns; one that fails or is late costs the session, and another starts. */
export class PluginRunner {
  private session: Session | undefined;
  private turn: Promise<unknown> = Promise.resolve();
  private readonly answered = new Map<string, Response>();
  private failures = 0;
  private restsUntil = 0;
  private closed = false;

  constructor(
    readonly source: PluginSource,
    private readonly terms: RunnerTerms,
  ) {}

  /** Starts a session. Rejects with the cause if that fails. */
  async open(): Promise<readonly Profile[]> {
    this.session = this.source.start();
    try {
      const profiles = await within(this.terms.loading, this.session.profiles);
      if (profiles === LATE) throw new Error(`did not finish loading in ${this.terms.loading} s`);
      return profiles;
    } catch (error) {
      void this.drop();
      throw error;
    }
  }

  /** `wanted` is asked when the call's turn comes. */
  ask(call: Call, wanted: () => boolean): Promise<Response> {
    const response = this.turn.then(() => (wanted() && !this.closed ? this.attempt(call) : {}));
    this.turn = response;
    return response;
  }

  close(): Promise<void> {
    this.closed = true;
    return this.drop();
  }

  private async drop(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.close();
  }

  private async attempt(asked: Call): Promise<Response> {
    const { seconds, budget } = this.terms.allowance(asked.budget);
    const call = { ...asked, budget };
    const key = keyOf(call);
    const since = performance.now();
    const known = this.answered.get(key);
    if (known || since < this.restsUntil) return known ?? {};
    try {
      if (!this.session) await this.open();
      const response = await within(seconds, this.session?.ask(call, seconds) ?? Promise.resolve({}));
      if (response === LATE)
        throw new Error(`it hung or was too slow: a call took over ${Math.round(seconds * 10) / 10} s`);
      this.failures = 0;
      if (!this.terms.repeats && this.answered.size < MAX_REMEMBERED) this.answered.set(key, response);
      return response;
    } catch (error) {
      void this.drop();
      const lost = performance.now() - since;
      // Each further failure in a row doubles the rest, so a plug-in that always fails takes ever less of the run.
      const excess = ++this.failures - FREE_FAILURES;
      if (this.terms.shares && excess >= 0) this.restsUntil = performance.now() + lost * 2 ** (excess + 1);
      return { fault: (error as Error).message, lost };
    }
  }
}

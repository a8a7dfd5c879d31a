import type { Worker } from "node:worker_threads";
import { InputError } from "./errors.ts";
import { bringsPlugins, type ProveOptions, validate } from "./options.ts";
import { proveOn } from "./prove.ts";
import type { Result, Source } from "./result.ts";
import { nameOf } from "./source-name.ts";
import { launch } from "./supervise.ts";

/** Proves one program after another on the same threads, so that each after the first starts at once. */
export class Prover {
  readonly #idle = new Set<Worker>();
  #closed = false;

  /** As the function `prove`. Calls may overlap, and then have threads of their own. */
  async prove(source: Source, options: ProveOptions = {}): Promise<Result> {
    if (this.#closed) throw new InputError("this Prover is closed");
    if (bringsPlugins(options) || options.exportProblems !== undefined) return proveOn(undefined, source, options);
    // A mistake must be found before a thread is taken, or nobody would end that thread.
    validate(options);
    nameOf(source);
    const [thread = launch().thread] = this.#idle;
    this.#idle.delete(thread);
    const keep = (kept: Worker) => {
      kept.on("error", () => this.#idle.delete(kept));
      if (this.#closed) void kept.terminate();
      else this.#idle.add(kept);
    };
    return proveOn({ thread, since: performance.now(), keep }, source, options);
  }

  /** Ends the threads. Those of a call that is under way end with it. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#idle].map((thread) => thread.terminate()));
    this.#idle.clear();
  }
}

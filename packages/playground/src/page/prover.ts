import type { ProgramView, Progress, Reason, Result } from "@proofspace/api";
import { Findings } from "@proofspace/api/findings";
import { INTERRUPTED, outOfTime } from "@proofspace/api/reasons";
import type { CompiledZ3 } from "@proofspace/logic";
import type { FromCoordinator, Text, ToCoordinator } from "../messages.ts";

/** Stop is at hand, so the limit only saves the battery of someone who has left. */
const TIMEOUT = 300;

export interface Outcome {
  readonly result: Result;
  readonly view?: ProgramView;
}

/** Runs each proof on a coordinating thread of its own. The next one is started ahead of need. */
export class Prover {
  private spare = this.launch();

  constructor(private readonly z3: Promise<CompiledZ3>) {}

  private launch(): Worker {
    return new Worker("coordinator.js");
  }

  /** Rejects if the text is no program. */
  prove(source: Text, signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<Outcome> {
    const [thread, findings, since] = [this.spare, new Findings(), performance.now()];
    const send = (message: ToCoordinator) => thread.postMessage(message);
    let view: ProgramView | undefined;
    let running = true;
    return new Promise((resolve, reject) => {
      const end = (how: Reason | Error | undefined) => {
        if (!running) return;
        running = false;
        clearTimeout(timer);
        thread.terminate();
        this.spare = this.launch();
        if (how instanceof Error) reject(how);
        else resolve({ result: findings.result(source.name, (performance.now() - since) / 1000, how), view });
      };
      const timer = setTimeout(() => end(outOfTime(TIMEOUT)), TIMEOUT * 1000);
      signal.addEventListener("abort", () => end(INTERRUPTED));
      thread.onerror = ({ message }) => end(new Error(`the prover failed: ${message ?? "it could not be loaded"}`));
      thread.onmessage = ({ data }: MessageEvent<FromCoordinator>) => {
        if (data.kind === "ended") return end(data.reason);
        if (data.kind === "refused")
          return end(new Error(`${data.place ? `line ${data.place.line}: ` : ""}${data.problem}`));
        if (data.kind === "viewed") view = data.view;
        const progress = findings.record(data);
        if (progress) onProgress(progress);
      };
      send({ job: { kind: "prove", source, property: source.property, view: true } });
      this.z3.then((z3) => send({ z3 }), end);
    });
  }
}

// The pool's host, on Web Workers.
import type { CompiledZ3 } from "@proofspace/logic";
import type { Host } from "@proofspace/pool";

type Threads = ReturnType<Host["startThreads"]>;

/** Each worker has an instance of Z3, and a tab has little memory. */
const MOST_WORKERS = 4;

/** The pool never has more orders out than it has workers, so none has to wait here. */
class WebThreads implements Threads {
  private readonly idle = [new Worker("worker.js"), new Worker("worker.js")];

  readonly run: Threads["run"] = (order, kill) =>
    new Promise((resolve, reject) => {
      const worker = this.idle.pop() ?? new Worker("worker.js");
      const die = (cause: string) => {
        worker.terminate();
        reject(new Error(cause));
      };
      const killed = () => die("it was stopped");
      kill.addEventListener("abort", killed);
      worker.onerror = (event) => {
        event.preventDefault();
        die(event.message);
      };
      worker.onmessage = ({ data }) => {
        kill.removeEventListener("abort", killed);
        this.idle.push(worker);
        resolve(data);
      };
      worker.postMessage(order);
    });
}

/** Its first workers start at once, so that they are ready when a job comes. */
export function webHost(z3: Promise<CompiledZ3>): Host {
  const threads = new WebThreads();
  // `setTimeout` waits 4 ms once it is nested, and a message does not.
  const { port1, port2 } = new MessageChannel();
  const deferred: (() => void)[] = [];
  port1.onmessage = () => deferred.shift()?.();
  return {
    cores: Math.min(navigator.hardwareConcurrency || 1, MOST_WORKERS),
    startThreads: () => threads,
    compileZ3: () => z3,
    pack: (question) => question,
    defer(callback) {
      deferred.push(callback);
      port2.postMessage(undefined);
    },
  };
}

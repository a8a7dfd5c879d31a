import { channel } from "node:diagnostics_channel";
import { availableParallelism } from "node:os";
import { serialize } from "node:v8";
import { memo } from "@proofspace/logic";
import { compileZ3 } from "@proofspace/logic/node";
import { Piscina } from "piscina";
import type { Host, Threads } from "../host.ts";
import type { Order, Reply } from "../protocol.ts";
import { type LineEnd, openLine } from "./line.ts";

/** Workers beyond these start only when tasks wait for them. */
const EAGER_WORKERS = 2;

/** A piscina pool. It ends with the thread that made it. */
class PiscinaThreads implements Threads {
  lastDeath: string | undefined;
  private readonly piscina: Piscina<Order, Reply>;

  constructor(filename: string, count: number) {
    this.piscina = new Piscina({
      filename,
      minThreads: Math.min(count, EAGER_WORKERS),
      maxThreads: count,
      idleTimeout: Number.POSITIVE_INFINITY,
      recordTiming: false,
      resourceLimits: { stackSizeMb: 16 },
    });
    // A worker that dies between tasks takes nothing with it, and piscina replaces it.
    this.piscina.on("error", (error) => (this.lastDeath = String(error)));
  }

  run(order: Order, signal: AbortSignal): Promise<Reply> {
    return this.piscina.run(order, { signal, transferList: order.line ? [(order.line as LineEnd).port] : [] });
  }
}

/** `workerFile` is the module that piscina runs. Its default export is what `serveOrders` gives. */
export function nodeHost(workerFile: string): Host {
  const pools = new Map<number, Threads>();
  let z3: ReturnType<typeof compileZ3> | undefined;
  return {
    cores: availableParallelism(),
    startThreads: (count) => memo(pools, count, () => new PiscinaThreads(workerFile, count)),
    compileZ3: () => (z3 ??= compileZ3()),
    openLine,
    pack(question) {
      const serialised = serialize(question);
      const bytes = new Uint8Array(new SharedArrayBuffer(serialised.length));
      bytes.set(serialised);
      return bytes;
    },
    defer: (callback) => setImmediate(callback),
    cpuTime() {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1000;
    },
    profile: (record) => channel("proofspace:task").publish(record),
  };
}

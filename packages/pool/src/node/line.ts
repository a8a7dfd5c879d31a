// A task cannot await. So its worker posts an errand, and sleeps on shared memory until the response is in its port.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Host } from "../host.ts";
import type { Errand, Response } from "../plugins/calls.ts";

const WAKE_MS = 100;

export interface LineEnd {
  readonly port: MessagePort;
  readonly bell: Int32Array;
}

export const openLine: NonNullable<Host["openLine"]> = (serve) => {
  const { port1: near, port2: port } = new MessageChannel();
  const bell = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  near.on("message", async (errand: Errand) => {
    near.postMessage(await serve(errand));
    Atomics.store(bell, 0, 1);
    Atomics.notify(bell, 0);
  });
  return { end: { port, bell } satisfies LineEnd, close: () => near.close() };
};

export function sendErrand(end: unknown, errand: Errand, waiting: () => void): Response {
  const { port, bell } = end as LineEnd;
  // A task that was interrupted may have left an errand behind, whose response must not be taken for this one's.
  waiting();
  Atomics.store(bell, 0, 0);
  port.postMessage(errand);
  while (Atomics.wait(bell, 0, 0, WAKE_MS) === "timed-out") waiting();
  return receiveMessageOnPort(port)?.message;
}

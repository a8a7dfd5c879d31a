// The entry of each worker of the pool.
import { TASKS } from "@proofspace/core";
import { serveOrders } from "@proofspace/pool/worker";
import { startZ3 } from "./z3.ts";

const serve = serveOrders({ startZ3, unpack: (packed) => packed as never }, TASKS);

self.onmessage = async ({ data }) => postMessage(await serve(data));

// The entry of each worker of the pool.
import { deserialize } from "node:v8";
import { workerData } from "node:worker_threads";
import { TASKS } from "@proofspace/core";
import { startZ3 } from "@proofspace/logic/node";
import { serveOrders } from "@proofspace/pool/worker";

export default serveOrders({ startZ3, unpack: (bytes) => deserialize(bytes as Uint8Array) }, TASKS, workerData);

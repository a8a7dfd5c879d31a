import { workerData } from "node:worker_threads";
import { TASKS } from "@proofspace/core";
import { serveOrders } from "@proofspace/pool/worker";

// The entry of each worker of the pool.
export default serveOrders(TASKS, workerData);

// The entry of each worker of the pool.
import { deserialize } from "node:v8";
import { TASKS } from "@proofspace/core";
import { startZ3 } from "@proofspace/logic/node";
import { sendErrand } from "@proofspace/pool/node/line";
import { serveOrders } from "@proofspace/pool/worker";

export default serveOrders({ startZ3, sendErrand, unpack: (bytes) => deserialize(bytes as Uint8Array) }, TASKS);

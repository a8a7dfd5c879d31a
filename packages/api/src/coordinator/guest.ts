// The entry of the thread that holds a module's plug-ins.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { serveModule } from "@proofspace/pool/node/module";

await serveModule(parentPort as MessagePort, workerData);

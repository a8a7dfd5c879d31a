// The entry of the coordinating thread. It does one job, and the page then ends it with its workers.
import { endingOf, readText, runProof, viewProgram } from "@proofspace/api/portable";
import type { CompiledZ3 } from "@proofspace/logic";
import type { FromCoordinator, ToCoordinator } from "../messages.ts";
import { webHost } from "./host.ts";

const tell = (message: FromCoordinator) => postMessage(message);
let supplyZ3: (z3: CompiledZ3) => void;
const host = webHost(new Promise((resolve) => (supplyZ3 = resolve)));

async function hear(message: ToCoordinator): Promise<void> {
  if ("z3" in message) return supplyZ3(message.z3);
  const { job } = message;
  try {
    const reading = await readText(job.source, job);
    tell({ kind: "viewed", view: viewProgram(reading) });
    await runProof(job, reading, host, tell);
    tell({ kind: "ended" });
  } catch (error) {
    tell(endingOf(error));
  }
}

// A rejection would stay in this thread, whereas a reported error reaches the page.
self.onmessage = ({ data }) => hear(data).catch(reportError);

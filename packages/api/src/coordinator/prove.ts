import { answerOf, type Certificate } from "@proofspace/certificate";
import { decide, type Verdict } from "@proofspace/core";
import { type Host, type PoolOptions, type Progress, Scheduler } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import { explainBlocking } from "../explain/caveats.ts";
import { explainProof, ruleOf } from "../explain/proof.ts";
import { viewOf } from "../explain/property.ts";
import { explainRun } from "../explain/run.ts";
import type { ProveJob, Tell } from "../messages.ts";
import type { Reading } from "../read.ts";
import { reasonForStops } from "../reasons.ts";
import { choosePlugins, startPool } from "./pool.ts";

const PLUGIN_TIMES_MS = 250;

/** Tells each property's verdict as it comes, with the certificate of all so far if one is wanted. */
class Announcer {
  private readonly checked = new Map<string, Certificate["verdicts"][number]>();

  constructor(
    private readonly reading: Reading,
    private readonly tell: Tell,
    private readonly encode?: (certificate: Certificate) => string,
  ) {}

  announce(question: Question, verdict: Verdict): void {
    const view = viewOf(question.property, question.program.kinds);
    if (verdict.kind === "unknown") {
      const reason = reasonForStops(verdict.reasons);
      this.tell({ kind: "result", result: { ...view, answer: "MAYBE", reason, established: [], left: [] } });
      return;
    }
    const { evidence, obligations } = verdict;
    this.checked.set(view.name, { property: view.name, answer: answerOf(evidence), evidence });
    const certificate = this.encode?.(this.certificate());
    if (evidence.kind === "counterexample") {
      const run = explainRun(question, evidence);
      this.tell({ kind: "result", result: { ...view, answer: "NO", run, obligations }, certificate });
      if (run.neglected) {
        this.tell({
          kind: "warning",
          text: `${view.name} does not assume \`fair\`, and the run that refutes it is unfair`,
        });
      }
      return;
    }
    // Putting a large proof into words takes time, and the answer must not be lost to the limit meanwhile.
    const proved = { ...view, answer: "YES", rule: ruleOf(evidence), proof: [], obligations } as const;
    this.tell({ kind: "result", result: proved, certificate });
    try {
      this.tell({ kind: "result", result: { ...proved, proof: explainProof(question, evidence) } });
    } catch (error) {
      this.tell({ kind: "warning", text: `the proof of ${view.name} could not be put into words: ${String(error)}` });
    }
  }

  private certificate(): Certificate {
    const { program, integers, machine, entry } = this.reading;
    const verdicts = program.properties.flatMap(({ name }) => this.checked.get(name) ?? []);
    return {
      threads: program.threads,
      ...(integers && { integers }),
      ...(machine && { machine }),
      ...(entry && { entry }),
      verdicts,
    };
  }
}

/** Only a plug-in's first fault is told, for the same one tends to come back on every problem. */
function warner(tell: Tell): Pick<PoolOptions, "warn" | "blame"> {
  const blamed = new Set<string>();
  const warn = (text: string) => tell({ kind: "warning", text });
  return {
    warn,
    blame(plugin, cause, dismissed) {
      if (dismissed || !blamed.has(plugin))
        warn(`the plug-in "${plugin}" was ${dismissed ? "turned off" : "ignored"}: ${cause}`);
      blamed.add(plugin);
    },
  };
}

export async function runProof(job: ProveJob, reading: Reading, host: Host, tell: Tell): Promise<void> {
  const { strategy = "auto", jobs = host.cores } = job;
  const pool = startPool(await choosePlugins(job), { host, jobs, tell, ...warner(tell) });
  const { program, properties } = reading;
  tell({
    kind: "read",
    threads: program.threads,
    assumes: program.assumes,
    properties: properties.map((each) => viewOf(each, program.kinds)),
  });

  const json = job.certificate ? await import("@proofspace/certificate/json") : undefined;
  const announcer = new Announcer(reading, tell, json?.encodeCertificate);
  const tellTimes = () => tell({ kind: "plugins", times: pool.uses });
  setInterval(tellTimes, PLUGIN_TIMES_MS);
  const scheduler = new Scheduler(pool);
  await Promise.all(
    properties.map(async (property) => {
      const report = (progress: Progress) => tell({ kind: "progress", property: property.name, progress });
      const question = { program, property };
      const blockings = await decide({ question, strategy, report }, scheduler, (verdict) => {
        tellTimes();
        announcer.announce(question, verdict);
      });
      for (const blocking of blockings) tell({ kind: "caveat", caveat: explainBlocking(blocking) });
    }),
  );
}

import { answerOf, type Certificate } from "@proofspace/certificate";
import { decide, type Verdict } from "@proofspace/core";
import { memo } from "@proofspace/logic";
import { type Host, type PoolOptions, type Progress, Scheduler } from "@proofspace/pool";
import type { HeapReading, Program, Question } from "@proofspace/program";
import { explainBlocking } from "../explain/caveats.ts";
import { viewProgram } from "../explain/program.ts";
import { explainProof, ruleOf } from "../explain/proof.ts";
import { viewOf } from "../explain/property.ts";
import { explainRun } from "../explain/run.ts";
import type { ProveJob, Tell } from "../messages.ts";
import { type Reading, reread } from "../reading.ts";
import { reasonForStops } from "../reasons.ts";
import { NO_GUESTS, startPool } from "./pool.ts";

const PLUGIN_TIMES_MS = 250;

/** Tells each property's verdict as it comes, with the certificate of all so far if one is wanted. */
class Announcer {
  private readonly checked = new Map<string, Certificate["verdicts"][number]>();

  constructor(
    private readonly reading: Reading,
    private readonly tell: Tell,
    private readonly encode?: (certificate: Certificate) => string,
  ) {}

  announce(asked: Question, verdict: Verdict): void {
    const question = verdict.kind === "checked" ? verdict.question : asked;
    const view = viewOf(question.property, question.program.kinds);
    if (verdict.kind === "unknown") {
      const reason = reasonForStops(verdict.reasons);
      this.tell({ kind: "result", result: { ...view, answer: "MAYBE", reason, established: [], left: [] } });
      return;
    }
    const { evidence, obligations } = verdict;
    this.checked.set(view.name, { property: view.name, answer: answerOf(evidence), evidence });
    const certificate = this.encode?.(this.certificate(question.program));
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

  private certificate(program: Program): Certificate {
    const { integers, machine, entry } = this.reading;
    const verdicts = program.properties.flatMap(({ name }) => this.checked.get(name) ?? []);
    return {
      threads: program.threads,
      ...(integers && { integers }),
      ...(machine && { machine }),
      ...(entry && { entry }),
      heap: program.reading,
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
    blame(plugin, cause) {
      if (!blamed.has(plugin)) warn(`the plug-in "${plugin}" was ignored: ${cause}`);
      blamed.add(plugin);
    },
  };
}

export async function runProof(
  job: ProveJob,
  reading: Reading,
  host: Host,
  tell: Tell,
  guests = NO_GUESTS,
): Promise<void> {
  const { strategy = "auto", jobs = host.cores } = job;
  const pool = startPool(job, guests, { host, jobs, tell, ...warner(tell) });
  const { program, properties } = reading;
  const views = properties.map((each) => viewOf(each, program.kinds));
  const tellRead = ({ threads, assumes }: Program) => tell({ kind: "read", threads, assumes, properties: views });
  tellRead(program);
  const others = new Map<string, Promise<Program | undefined>>();
  const again = (name: HeapReading["name"]) => memo(others, name, () => reread(reading, name));

  const json = job.certificate ? await import("@proofspace/certificate/json") : undefined;
  const announcer = new Announcer(reading, tell, json?.encodeCertificate);
  const tellTimes = () => tell({ kind: "plugins", times: pool.uses });
  const timer = setInterval(tellTimes, PLUGIN_TIMES_MS);
  const scheduler = new Scheduler(pool);
  await Promise.all(
    properties.map(async (property) => {
      const report = (progress: Progress) => tell({ kind: "progress", property: property.name, progress });
      const question = { program, property };
      const terms = {
        question,
        strategy,
        report,
        reread: reading.integers && properties.length === 1 ? again : undefined,
      };
      const blockings = await decide(terms, scheduler, (verdict) => {
        tellTimes();
        if (verdict.kind === "checked" && verdict.question.program !== program) {
          tellRead(verdict.question.program);
          if (job.view) tell({ kind: "viewed", view: viewProgram({ ...reading, program: verdict.question.program }) });
        }
        announcer.announce(question, verdict);
      });
      for (const blocking of blockings) tell({ kind: "caveat", caveat: explainBlocking(blocking) });
    }),
  );
  clearInterval(timer);
}

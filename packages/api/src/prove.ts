import { Findings } from "./findings.ts";
import type { News } from "./messages.ts";
import { knownOptions, type ProveOptions, validate } from "./options.ts";
import type { Result, Source } from "./result.ts";
import { nameOf } from "./source-name.ts";
import { type Launch, launch, supervise } from "./supervise.ts";
import type { ProgramView } from "./view.ts";

/** `prove`, on a thread that may have been launched early. `onView` gets the program once it is read. */
export async function proveOn(
  early: Launch | undefined,
  source: Source,
  options: ProveOptions,
  onView?: (view: ProgramView) => void,
): Promise<Result> {
  validate(options);
  const file = nameOf(source);
  const { known, warnings } = knownOptions(options);
  const { memory, signal, onProgress, ...rest } = known;
  const findings = new Findings();
  const hear = (news: News) => {
    if (news.kind === "viewed") onView?.(news.view);
    const progress = findings.record(news);
    if (progress) onProgress?.(progress);
  };
  for (const text of warnings) hear({ kind: "warning", text });
  const launched = early ?? launch();
  const limits = { timeout: options.timeout, memory, signal };
  const job = { ...rest, kind: "prove", source, view: onView !== undefined } as const;
  const stopped = await supervise(job, limits, hear, launched);
  return findings.result(file, Math.round(performance.now() - launched.since) / 1000, stopped);
}

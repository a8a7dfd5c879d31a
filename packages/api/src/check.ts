import { InputError } from "./errors.ts";
import type { News } from "./messages.ts";
import { type CheckOptions, knownOptions, type ProveOptions, validate } from "./options.ts";
import type { CheckResult, Source } from "./result.ts";
import { nameOf } from "./source-name.ts";
import { type Launch, supervise } from "./supervise.ts";

/** `check`, on a thread that may have been launched early. */
export async function checkOn(
  early: Launch | undefined,
  source: Source,
  certificate: string,
  options: CheckOptions,
): Promise<CheckResult> {
  validate(options);
  nameOf(source);
  if (typeof certificate !== "string") {
    throw new InputError("the certificate must be JSON text, which `prove` gives under `certificate: true`");
  }
  const { known, warnings } = knownOptions<CheckOptions & Pick<ProveOptions, "onProgress">>(options);
  const { timeout, memory, signal, onProgress: _, ...rest } = known;
  let result: CheckResult | undefined;
  const job = { ...rest, kind: "check", source, certificate } as const;
  const hear = (news: News) => {
    if (news.kind === "judged") result = news.result;
  };
  const reason = await supervise(job, { timeout, memory, signal }, hear, early);
  result ??= reason && { answer: "MAYBE", reason };
  if (!result) throw new Error("the check ended with no result");
  return warnings.length > 0 ? { ...result, warnings } : result;
}

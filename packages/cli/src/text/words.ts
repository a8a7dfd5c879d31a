import type { Fact, PluginTime, PropertyResult, Reason, Result, Run, RunStep, Threads, Value } from "@proofspace/api";

// Wording that the text and the page share.

export function showThreads(threads: Threads): string {
  return threads === "any" ? "any number of threads" : threads === 1 ? "1 thread" : `${threads} threads`;
}

/** Its number, and its kind if it has one. */
export function nameOfThread({ kinds }: Run, thread: number): string {
  return kinds ? `${thread} (${kinds[thread - 1]})` : `${thread}`;
}

export function nameOfValue({ name, thread }: Value): string {
  return thread === undefined ? name : `${name}(${thread})`;
}

export function showValues(values: readonly Value[]): string {
  return values.map((value) => `${nameOfValue(value)} = ${value.value}`).join(", ");
}

/** A step as it is written, with its labels. */
export function showStep({ labels = [], text }: RunStep): string {
  return [...labels.map((label) => `@${label}`), text].join(" ");
}

export function outcomeOf({ outcome = "The last step fails its assertion." }: Run): string {
  return outcome;
}

/** Such as `holds for any number of threads`. A sequential program's one thread goes unsaid. */
export function verdictOf(property: PropertyResult, threads: Threads | undefined): string {
  if (property.answer === "MAYBE") return "is undecided";
  if (threads === 1 || threads === undefined) return property.answer === "YES" ? "holds" : "fails";
  if (property.answer === "YES") return `holds for ${showThreads(threads)}`;
  const { kinds = [] } = property.run;
  const shares = [...new Set(kinds)].map((kind) => `${kinds.filter((each) => each === kind).length} × ${kind}`);
  return `fails with ${showThreads(property.run.threads)}${shares.length > 1 ? ` (${shares.join(", ")})` : ""}`;
}

const RULES = { pruning: "pruning", lassos: "the lasso rule (Algorithm 1)", buchi: "the Büchi rule" };

export function showChecked(property: Exclude<PropertyResult, { answer: "MAYBE" }>): string {
  const what =
    property.answer === "YES"
      ? `Proved by ${RULES[property.rule]}. The checker accepted the proof`
      : "The checker accepted the run";
  const { obligations } = property;
  return `${what}${obligations > 0 ? ` (${obligations} obligation${obligations === 1 ? "" : "s"})` : ""}.`;
}

/** A sentence on what the answer rests on, if anything. A NO's run makes only valid accesses, so it needs no memory safety. */
export function showAssumptions({ answer, assumes }: Pick<Result, "answer" | "assumes">): string[] {
  const needed = assumes.filter((each) => answer === "YES" || (answer === "NO" && each !== "memory safety"));
  return needed.length > 0 ? [`This assumes ${needed.join(" and ")}.`] : [];
}

/** Who found a rank, with the time of all its turns if it is a plug-in. */
export function showFinder(name: string, plugins: readonly PluginTime[]): string {
  const use = plugins.find((plugin) => plugin.name === name);
  return use ? `found by ${name}, ${use.seconds.toFixed(2)} s in all` : `found by ${name}`;
}

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;
}

/** What is unsupported starts with a file's name, which must stay as it is. */
export function showReason({ kind, text }: Reason): string {
  return kind === "unsupported" ? text : sentence(text);
}

/** Facts that apply in the same place, together. Those that apply everywhere come first. */
export function factsByPlace(facts: readonly Fact[]): [where: string, facts: Fact[]][] {
  const groups = new Map<string, Fact[]>([["", []]]);
  for (const fact of facts) groups.get(fact.where)?.push(fact) ?? groups.set(fact.where, [fact]);
  return [...groups].filter(([, group]) => group.length > 0);
}

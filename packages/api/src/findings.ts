import type { News } from "./messages.ts";
import type { Caveat, PluginTime, Progress, PropertyResult, Reason, Result } from "./result.ts";

type Note = Extract<Progress, { kind: "established" | "left" }>;

/** All that the coordinating thread has told so far. */
export class Findings {
  private program: Extract<News, { kind: "read" }> | undefined;
  private readonly results = new Map<string, PropertyResult>();
  private readonly notes = new Map<string, Note>();
  private readonly warnings = new Set<string>();
  private readonly caveats = new Map<string, Caveat>();
  private plugins: readonly PluginTime[] = [];
  private certificate: string | undefined;

  /** Records the news, and gives what a listener should hear of it. */
  record(news: News): Progress | undefined {
    switch (news.kind) {
      case "read":
        this.program = news;
        return undefined;
      case "plugins":
        this.plugins = news.times;
        return undefined;
      case "warning":
        if (this.warnings.has(news.text)) return undefined;
        this.warnings.add(news.text);
        return { ...news, kind: "warning" };
      case "caveat":
        this.caveats.set(news.caveat.text, news.caveat);
        return this.record({ kind: "warning", text: news.caveat.text });
      case "output":
        return { ...news, kind: "output" };
      case "progress":
        return this.recordProgress(news);
      case "result": {
        const { name: property, answer } = news.result;
        const isNew = !this.results.has(property);
        this.results.set(property, news.result);
        this.certificate = news.certificate ?? this.certificate;
        return isNew ? { kind: "answer", property, answer } : undefined;
      }
      default:
        return undefined;
    }
  }

  private recordProgress({ property, progress }: Extract<News, { kind: "progress" }>): Progress | undefined {
    if (progress.kind === "warning") return this.record(progress);
    if (progress.kind === "phase" || progress.kind === "lassos") return { ...progress, property };
    const note = { kind: progress.kind, property, text: progress.text };
    this.notes.set(JSON.stringify([property, progress.kind, progress.topic]), note);
    return note;
  }

  private properties(stopped: Reason | undefined): PropertyResult[] {
    return (this.program?.properties ?? []).map((view) => {
      const result = this.results.get(view.name);
      if (result && result.answer !== "MAYBE") return result;
      const reason = result?.reason ?? stopped;
      if (!reason) throw new Error(`the search ended with no word on ${view.name}`);
      const notes = [...this.notes.values()].filter(({ property, text }) => property === view.name && text !== "");
      const texts = (kind: Note["kind"]) => notes.filter((note) => note.kind === kind).map(({ text }) => text);
      return { ...view, answer: "MAYBE", reason, established: texts("established"), left: texts("left") };
    });
  }

  /** `stopped` is why the search was cut short, if it was. */
  result(file: string, seconds: number, stopped: Reason | undefined): Result {
    const properties = this.properties(stopped);
    const refuted = properties.some(({ answer }) => answer === "NO");
    const proved = properties.length > 0 && properties.every(({ answer }) => answer === "YES");
    const answer = refuted ? "NO" : proved ? "YES" : "MAYBE";
    const reason = properties.find((property) => property.answer === "MAYBE")?.reason ?? stopped;
    return {
      version: 1,
      answer,
      ...(answer === "MAYBE" && { reason }),
      file,
      ...(this.program && { threads: this.program.threads }),
      assumes: this.program?.assumes ?? [],
      properties,
      plugins: this.plugins,
      warnings: [...this.warnings],
      ...(this.caveats.size > 0 && { caveats: [...this.caveats.values()] }),
      seconds,
      ...(answer !== "MAYBE" && this.certificate !== undefined && { certificate: this.certificate }),
    };
  }
}

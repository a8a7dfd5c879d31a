// The entry of the page.
import type { Progress } from "@proofspace/api";
import { graphOf, showReport } from "@proofspace/cli/report";
import type { CompiledZ3 } from "@proofspace/logic";
import type { Text } from "../messages.ts";
import { GALLERY } from "./built.ts";
import { byId, element } from "./dom.ts";
import { Editor } from "./editor.ts";
import { fragmentOf, textIn } from "./link.ts";
import { isolate, loadZ3 } from "./platform.ts";
import { type Outcome, Prover } from "./prover.ts";
import { Reader } from "./reader.ts";
import { Stepper } from "./stepper.ts";

const say = (text: string) => byId("status").replaceChildren(text);
const complain = ({ message }: Error) => say(`Error: ${message}`);

function showAnswer(answer: string): void {
  Object.assign(byId("answer"), { textContent: answer, className: answer });
}

function showProgress(progress: Progress): void {
  if (progress.kind === "phase") say(`${progress.property}: ${progress.phase}`);
}

class Playground {
  private readonly name = byId<HTMLInputElement>("name");
  private readonly property = byId<HTMLSelectElement>("property");
  private readonly report = byId<HTMLIFrameElement>("report");
  private readonly reader = new Reader();
  private readonly stepper = new Stepper(async (walk) => this.reader.ask("step", this.source, walk, await this.z3));
  private readonly editor = new Editor(byId("editor"), {
    read: () => this.reader.ask("read", this.source),
    changed: () => this.forget(),
    prove: () => this.prove(),
  });
  private readonly prover: Prover;
  private run: AbortController | undefined;

  constructor(private readonly z3: Promise<CompiledZ3>) {
    this.prover = new Prover(z3);
    const gallery = byId<HTMLSelectElement>("gallery");
    gallery.append(...GALLERY.map(({ title }) => element("option", {}, title)));
    gallery.onchange = () => {
      this.open(GALLERY[gallery.selectedIndex - 1]);
      gallery.selectedIndex = 0;
    };
    for (const field of [this.name, this.property]) field.onchange = () => this.renamed();
    byId("prove").onclick = () => this.prove();
    byId("stop").onclick = () => this.run?.abort();
    byId("share").onclick = () => this.share();
    byId("show-result").onclick = () => this.showPane(false);
    byId("show-steps").onclick = () => this.showPane(true);
    addEventListener("hashchange", () => this.follow());
    this.open(GALLERY[0]);
    this.follow();
  }

  private get source(): Text {
    const property = this.property.hidden ? undefined : this.property.value || undefined;
    return { name: this.name.value, text: this.editor.text, property };
  }

  private open(source: Text | undefined): void {
    if (!source) return;
    this.name.value = source.name;
    this.property.value = source.property === "assertions" ? "assertions" : "";
    this.editor.text = source.text;
    this.renamed();
  }

  private renamed(): void {
    this.property.hidden = !/\.[ci]$/.test(this.name.value);
    this.editor.rename(this.name.value);
    this.forget();
  }

  private follow(): void {
    try {
      const linked = textIn(location.hash);
      this.open(linked);
      if (linked) void this.prove();
    } catch (error) {
      complain(error as Error);
    }
  }

  private share(): void {
    history.replaceState(null, "", fragmentOf(this.source));
    navigator.clipboard.writeText(location.href).then(
      () => say("The link is copied. It holds the whole program."),
      () => say("The address bar now holds the whole program."),
    );
  }

  private showPane(steps: boolean): void {
    byId("result").hidden = steps;
    byId("steps").hidden = !steps;
    byId("show-result").ariaPressed = `${!steps}`;
    byId("show-steps").ariaPressed = `${steps}`;
    if (steps) this.stepper.restart();
  }

  /** An answer must never stand beside another text than its own. */
  private forget(): void {
    const { run } = this;
    this.run = undefined;
    run?.abort();
    showAnswer("");
    say("");
    this.report.hidden = true;
    byId<HTMLButtonElement>("stop").disabled = true;
    if (!byId("steps").hidden) this.stepper.restart();
  }

  private async prove(): Promise<void> {
    this.showPane(false);
    this.forget();
    const run = new AbortController();
    this.run = run;
    byId<HTMLButtonElement>("stop").disabled = false;
    say("Proving…");
    const outcome = await this.prover.prove(this.source, run.signal, showProgress).catch((error: Error) => error);
    if (this.run !== run) return;
    byId<HTMLButtonElement>("stop").disabled = true;
    if (outcome instanceof Error) complain(outcome);
    else await this.show(outcome, run);
  }

  private async show({ result, view }: Outcome, run: AbortController): Promise<void> {
    showAnswer(result.answer);
    say(`${result.seconds.toFixed(1)} s`);
    const dot = view && graphOf(view);
    const page = await showReport(result, view, dot && (await this.reader.ask("draw", dot).catch(() => undefined)));
    if (this.run === run) Object.assign(this.report, { srcdoc: page, hidden: false });
  }
}

isolate()
  .then(() => {
    const bar = byId<HTMLProgressElement>("loaded");
    const z3 = loadZ3((share) => Object.assign(bar, { value: share }));
    z3.catch(complain).finally(() => byId("loading").remove());
    return new Playground(z3);
  })
  .catch(complain);

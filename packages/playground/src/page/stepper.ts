// The pane in which a person moves the threads.
import type { Value } from "@proofspace/api";
import type { Ending, SimulationView } from "@proofspace/api/portable";
import type { Walk } from "../messages.ts";
import { byId, element } from "./dom.ts";

type Offer = SimulationView["history"][number] | SimulationView["threads"][number]["moves"][number];

function showValues(values: readonly Value[]): string {
  return values.map(({ name, value }) => `${name} = ${value}`).join(", ");
}

function showOffer({ line, text, changes, fails }: Offer): (Node | string)[] {
  const effect = fails ? "fails" : showValues(changes);
  return [element("code", {}, `${line}: ${text}`), element("small", { className: fails ? "NO" : "" }, effect)];
}

export class Stepper {
  private readonly threads = byId<HTMLInputElement>("threads");
  private readonly pane = byId("state");
  private walk: Walk = { threads: 2, start: 0, path: [] };
  private starts = 1;

  constructor(private readonly ask: (walk: Walk) => Promise<SimulationView | Ending>) {
    this.threads.onchange = () => this.restart();
    byId("undo").onclick = () => this.go({ ...this.walk, path: this.walk.path.slice(0, -1) });
    byId("restart").onclick = () => this.go({ ...this.walk, path: [] });
    byId("other-start").onclick = () => this.go({ ...this.walk, start: (this.walk.start + 1) % this.starts, path: [] });
  }

  restart(): void {
    if (this.threads.reportValidity()) void this.go({ threads: this.threads.valueAsNumber, start: 0, path: [] });
  }

  private async go(walk: Walk): Promise<void> {
    this.walk = walk;
    this.pane.inert = true;
    const view = await this.ask(walk).catch(({ message }: Error): Ending => ({ kind: "refused", problem: message }));
    if (walk !== this.walk) return;
    this.pane.inert = false;
    if ("kind" in view) {
      this.pane.replaceChildren(element("p", {}, view.kind === "refused" ? view.problem : (view.reason?.text ?? "")));
      return;
    }
    this.starts = view.starts;
    byId<HTMLButtonElement>("other-start").disabled = view.starts < 2;
    byId<HTMLButtonElement>("undo").disabled = walk.path.length === 0;
    this.show(view);
    const [mover] = walk.path.at(-1) ?? [];
    this.pane.querySelector<HTMLElement>(`.thread:nth-child(${mover ?? 0}) button`)?.focus();
  }

  private show({ values, threads, history }: SimulationView): void {
    const valuesOf = (thread?: number) =>
      element("p", { className: "values" }, showValues(values.filter((value) => value.thread === thread)));
    const cards = threads.map(({ kind, line, moves }, index) => {
      const take = (move: number) => () => this.go({ ...this.walk, path: [...this.walk.path, [index + 1, move]] });
      const buttons = moves.map((move, number) => element("button", { onclick: take(number) }, ...showOffer(move)));
      const rest = line === undefined ? "It has finished." : `It has no step to offer at line ${line}.`;
      const heading = element("h2", {}, `Thread ${index + 1}${kind ? ` (${kind})` : ""}`);
      return element(
        "div",
        { className: "thread" },
        heading,
        valuesOf(index + 1),
        ...(moves.length > 0 ? buttons : [rest]),
      );
    });
    const steps = history.map((step) => element("li", {}, `Thread ${step.thread} `, ...showOffer(step)));
    this.pane.replaceChildren(
      valuesOf(),
      element("div", { className: "threads" }, ...cards),
      element("ol", {}, ...steps),
    );
  }
}

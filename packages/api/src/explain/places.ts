import { type Edge, type Goal, isCounter, type Setting, tallyName } from "@proofspace/certificate";
import {
  at,
  type Formula,
  groupBy,
  isComparison,
  isTrue,
  mapAtoms,
  range,
  showFormula,
  showTerm,
  type Term,
  uniqueBy,
} from "@proofspace/logic";
import type { Program, Step } from "@proofspace/program";
import { locationLines, locationNames } from "./locations.ts";
import { letterOf, listed, showLines, sortedLines, spellingOf } from "./words.ts";

/** Counters with the same coefficient as one, whose name lists their places: `#1 + #2` becomes `#1,2`. */
function withCountersMerged({ constant, summands }: Term): Term {
  const groups = groupBy(summands, (one) => (isCounter(one.key) ? one.coefficient : one));
  const merged = [...groups.values()].map((group) =>
    group.length === 1 ? at(group, 0) : { ...at(group, 0), key: `#${group.map(({ key }) => key.slice(1))}` },
  );
  return { constant, summands: merged };
}

/** Writes terms and formulas in the program's names. */
export interface Pen {
  term(term: Term): string;
  formula(formula: Formula): string;
}

/** Words for the places, threads and edges of a pruning proof. */
export class Places {
  private readonly program: Program;
  private readonly lines: readonly (number | undefined)[];
  private readonly names: readonly (string | undefined)[];
  private readonly casesOf: ReadonlyMap<number, readonly number[]>;

  constructor(readonly setting: Setting) {
    const { places } = setting.graph;
    this.program = setting.question.program;
    this.lines = locationLines(this.program);
    this.names = locationNames(this.program);
    this.casesOf = groupBy(range(places.length), (place) => at(places, place).location);
  }

  /**
   * Tracked threads have letters, or their numbers if all are tracked. One of the environment has the next free letter.
   */
  threadName(thread: number, tracked: number): string {
    if (this.setting.preparation.tracking === "all") return `${thread}`;
    return letterOf(thread === 0 ? tracked + 1 : thread);
  }

  pen(threadName: (thread: number) => string): Pen {
    const spelling = spellingOf(
      this.program,
      (thread) => threadName(Number(thread)),
      (name) => (isCounter(name) ? `#(${this.show(name.slice(1).split(",").map(Number))})` : this.showTally(name)),
    );
    const merge = (atom: Formula) => (isComparison(atom) ? { ...atom, term: withCountersMerged(atom.term) } : atom);
    return {
      term: (term) => showTerm(withCountersMerged(term), spelling),
      formula: (formula) => showFormula(mapAtoms(formula, merge), spelling),
    };
  }

  private showTally(name: string): string | undefined {
    const tally = this.setting.tallies.find((_, index) => tallyName(index) === name);
    if (!tally) return undefined;
    const plain = spellingOf(this.program, String);
    const where = `${this.show([tally.place])}${isTrue(tally.when) ? "" : ` with ${showFormula(tally.when, plain)}`}`;
    const weight = showTerm(tally.weight, plain);
    return weight === "1" ? `#(${where})` : `sum(${weight} at ${where})`;
  }

  penFor({ tracked }: Goal): Pen {
    return this.pen((thread) => this.threadName(thread, tracked));
  }

  linesOf(places: readonly number[]): number[] {
    return sortedLines(places.map((place) => this.lines[at(this.setting.graph.places, place).location]));
  }

  isEverywhere(places: readonly number[]): boolean {
    return new Set(places).size === this.setting.graph.places.length;
  }

  /** `lines 4-5`, or `line 6 with m > 0` for one case of a location. */
  show(places: readonly number[]): string {
    const all = this.setting.graph.places;
    if (this.isEverywhere(places) && all.length > 1) return "any line";
    const parts: string[] = [];
    const whole: number[] = [];
    for (const [location, cases] of groupBy(new Set(places), (place) => at(all, place).location)) {
      const [line, name] = [this.lines[location], this.names[location]];
      const complete = cases.length === this.casesOf.get(location)?.length;
      if (complete && line !== undefined && name === undefined) {
        whole.push(line);
        continue;
      }
      const spot = name ?? (line === undefined ? "the end" : `line ${line}`);
      const conditions = cases.map((place) => at(all, place).when).filter((when) => !isTrue(when));
      const shown = conditions.map((when) => showFormula(when, spellingOf(this.program, String)));
      parts.push(complete || shown.length === 0 ? spot : `${spot} with ${shown.join(" or ")}`);
    }
    return listed(
      [...(whole.length > 0 ? [showLines(sortedLines(whole), parts.length > 0 ? "" : "or")] : []), ...parts],
      "or",
    );
  }

  /** Where the tracked threads stand at these nodes of a goal. Empty if that could be any of its nodes. */
  showNodes(goal: Goal, nodes: readonly number[]): { readonly where: string; readonly lines: number[] } {
    const placesAt = (among: readonly number[], index: number) =>
      new Set(among.map((node) => at(at(goal.nodes, node).places, index)));
    const live = [...nodes, ...goal.edges.map(({ source }) => source)];
    const threads = range(goal.tracked).map((index) => ({ index, places: [...placesAt(nodes, index)] }));
    const telling = threads.filter(({ index, places }) => places.length < placesAt(live, index).size);
    const noun = goal.environment ? "" : "thread ";
    const who = (index: number) =>
      this.program.threads === 1 ? "" : `${noun}${this.threadName(index + 1, goal.tracked)} `;
    const where = telling.map(({ index, places }) => `${who(index)}at ${this.show(places)}`).join(", ");
    return { where, lines: this.linesOf((telling.length > 0 ? telling : threads).flatMap(({ places }) => places)) };
  }

  stepsOf(arcs: readonly number[]): Step[] {
    const steps = arcs.map((arc) => at(this.program.steps, at(this.setting.graph.arcs, arc).step));
    return uniqueBy(steps, ({ id }) => id).sort((a, b) => a.position.line - b.position.line);
  }

  linesOfArcs(arcs: readonly number[]): number[] {
    return sortedLines(this.stepsOf(arcs).map(({ position }) => position.line));
  }

  linesOfEdges(edges: readonly Edge[]): number[] {
    return this.linesOfArcs(edges.flatMap(({ moves }) => moves.map(({ arc }) => arc)));
  }

  /** "`s++` (line 9)" for a few single steps, and otherwise their lines. */
  showSteps(arcs: readonly number[]): string {
    const steps = this.stepsOf(arcs);
    const isShort = steps.length <= 3 && steps.every(({ text }) => text.length <= 40);
    if (!isShort) return `steps of ${showLines(this.linesOfArcs(arcs))}`;
    return listed([...new Set(steps.map(({ text, position }) => `\`${text}\` (line ${position.line})`))]);
  }

  /** The steps of these edges, and who takes them. */
  showEdges(goal: Goal, edges: readonly Edge[]): string {
    if (edges.some(({ moves }) => moves.length !== 1)) {
      const paths = edges.length === 1 ? "the path" : `${edges.length} paths`;
      return `${paths} through ${showLines(this.linesOfEdges(edges))}`;
    }
    const moves = edges.flatMap((edge) => edge.moves);
    const shown = [...groupBy(moves, ({ thread }) => thread)].map(([thread, own]) => ({
      thread,
      steps: this.showSteps(own.map(({ arc }) => arc)),
    }));
    const phrases = [...groupBy(shown, ({ steps }) => steps)].map(([steps, takers]) => {
      if (takers.length === goal.tracked + (goal.environment ? 1 : 0)) return steps;
      const names = takers.map(({ thread }) =>
        thread === 0 ? "other threads" : `thread ${this.threadName(thread, goal.tracked)}`,
      );
      return `${steps} by ${listed(names)}`;
    });
    return phrases.join(", and ");
  }
}

import { at, isFalse, memo, simplify } from "@proofspace/logic";
import { IDENTITY, type Location, type Position, reachable, type Step } from "@proofspace/program";
import { InputError } from "../errors.ts";
import type { Variables } from "./expressions.ts";
import { leadingAwait, type Move, Moves } from "./moves.ts";
import { spell } from "./spelling.ts";
import type { Statement, Word } from "./syntax.ts";

export interface Graph {
  readonly locations: readonly Location[];
  readonly entry: number;
  readonly steps: readonly Step[];
  /** For each label and command in the source, the steps that pass it. */
  readonly marked: ReadonlyMap<string, readonly number[]>;
  /** The idle step of a finished thread, if a thread can finish. */
  readonly done: readonly number[];
  readonly asserts: boolean;
}

interface Edge extends Pick<Step, "source" | "target" | "kind" | "position"> {
  readonly move: Move;
}

const EXIT = 0;

/** Lays each statement between two given nodes. A statement that takes no step makes them the same location. */
class GraphBuilder {
  private readonly nodes: Location[] = [{ name: "exit" }];
  private readonly edges: Edge[] = [];
  private readonly sameAs = new Map<number, number>();
  private readonly loops: { readonly head: number; readonly after: number }[] = [];
  private readonly moves: Moves;

  constructor(variables: Variables) {
    this.moves = new Moves(variables, (jump) => this.targetOf(jump));
  }

  private node(position: Position, labels: readonly Word[] = []): number {
    return this.nodes.push({ position, ...(labels[0] && { name: labels[0].text }) }) - 1;
  }

  private targetOf({ text, position }: Word): number {
    const loop = this.loops.at(-1);
    if (!loop) throw new InputError(`\`${text}\` stands outside any loop`, position);
    return text === "break" ? loop.after : loop.head;
  }

  private add(source: number, move: Move, next: number, kind: Step["kind"] = "command"): void {
    const position = at(this.nodes, source).position ?? this.edges.at(-1)?.position ?? { line: 1, column: 1 };
    this.edges.push({ source, target: move.jump ? this.targetOf(move.jump) : next, kind, move, position });
  }

  /** The node at which the statements begin. */
  private block(statements: readonly Statement[], next: number): number {
    const starts = statements.map(({ position, labels }) => this.node(position, labels));
    for (const [index, statement] of statements.entries())
      this.statement(statement, at(starts, index), starts[index + 1] ?? next);
    return starts[0] ?? next;
  }

  /** A move that is a step only if it has a label. */
  private pass(from: number, move: Move, next: number, labels: readonly Word[]): void {
    if (labels.length > 0) this.add(from, move, next);
    else this.sameAs.set(from, move.jump ? this.targetOf(move.jump) : next);
  }

  private statement(statement: Statement, from: number, next: number): void {
    const { labels } = statement;
    switch (statement.kind) {
      case "if":
        this.conditional(statement, from, next);
        break;
      case "while":
        this.loop(statement, from, next);
        break;
      case "skip":
      case "break":
      case "continue":
        this.pass(from, at(this.moves.command(statement, labels), 0), next, labels);
        break;
      case "atomic":
        for (const move of this.moves.atomic(statement)) this.add(from, move, next);
        break;
      default:
        for (const move of this.moves.command(statement, labels)) {
          this.add(from, move, next);
          if (statement.kind !== "assert") continue;
          this.add(
            from,
            { ...move, transition: this.moves.finding(statement.condition, false), text: `${move.text} fails` },
            EXIT,
            "failure",
          );
        }
    }
    const { condition } = leadingAwait(statement) ?? {};
    if (!condition) return;
    const transition = this.moves.finding(condition, false);
    this.add(from, { transition, text: `idle at await ${spell(condition)}`, marks: [] }, from, "idle");
  }

  private conditional({ branches, otherwise, labels }: Statement & { kind: "if" }, from: number, next: number): void {
    let here = from;
    for (const [index, { test, body }] of branches.entries()) {
      const outcome = (value: boolean) => this.moves.test(test, value, index === 0 ? labels : []);
      this.add(here, outcome(true), this.block(body, next));
      const following = branches[index + 1];
      const there = following ? this.node(following.position) : this.block(otherwise, next);
      this.add(here, outcome(false), there);
      here = there;
    }
  }

  private loop({ test, body, labels }: Statement & { kind: "while" }, head: number, after: number): void {
    const entering = this.moves.test(test, true, labels);
    this.loops.push({ head, after });
    const start = this.block(body, head);
    this.loops.pop();
    if (test.kind === "truth" && test.text === "true") this.pass(head, entering, start, labels);
    else {
      this.add(head, entering, start);
      this.add(head, this.moves.test(test, false, labels), after);
    }
  }

  /** The location that a node stands for. A cycle of nodes that stand for each other gets an empty step. */
  private resolve(node: number): number {
    const passed = new Set<number>();
    let end = node;
    for (let next = this.sameAs.get(end); next !== undefined && !passed.has(end); next = this.sameAs.get(end)) {
      passed.add(end);
      end = next;
    }
    for (const each of passed) this.sameAs.set(each, end);
    if (this.sameAs.delete(end)) this.add(end, { transition: IDENTITY, text: "skip", marks: [] }, end);
    return end;
  }

  build(body: readonly Statement[]): Graph {
    const start = this.block(body, EXIT);
    this.add(EXIT, { transition: IDENTITY, text: "idle at the exit", marks: [] }, EXIT, "idle");
    const resolved = this.nodes.map((_, node) => this.resolve(node));
    const possible = this.edges
      .filter(({ move }) => !isFalse(simplify(move.transition.guard)))
      .map((edge) => ({ ...edge, target: at(resolved, edge.target) }));
    const live = [...reachable(this.nodes.length, possible, [at(resolved, start)])].sort((a, b) => this.order(a, b));
    const numbers = new Map(live.map((node, index) => [node, index]));
    const numberOf = (node: number) => numbers.get(node) as number;
    const edges = possible
      .filter(({ source }) => numbers.has(source))
      .sort((a, b) => numberOf(a.source) - numberOf(b.source));
    const marked = new Map([...this.moves.marks].map((mark): [string, number[]] => [mark, []]));
    for (const [id, { move }] of edges.entries())
      for (const mark of new Set(move.marks)) memo(marked, mark, () => []).push(id);
    return {
      locations: live.map((node) => at(this.nodes, node)),
      entry: numberOf(at(resolved, start)),
      steps: edges.map(({ source, target, kind, position, move: { transition, text, marks } }, id) => {
        const labels = [...new Set(marks.filter((mark) => mark.startsWith("@")))].map((mark) => mark.slice(1));
        return { id, source: numberOf(source), target: numberOf(target), kind, text, labels, position, ...transition };
      }),
      marked,
      done: [...edges.keys()].filter((id) => at(edges, id).source === EXIT),
      asserts: this.edges.some(({ kind }) => kind === "failure"),
    };
  }

  /** Locations are numbered as they stand in the source, with the exit last. */
  private order(a: number, b: number): number {
    const [first, second] = [at(this.nodes, a).position, at(this.nodes, b).position];
    return first && second ? first.line - second.line || first.column - second.column : first ? -1 : 1;
  }
}

/** The graph of one thread, without what no thread can reach. */
export function graphOf(body: readonly Statement[], variables: Variables): Graph {
  return new GraphBuilder(variables).build(body);
}

import { at, type Formula } from "@proofspace/logic";
import { IDENTITY, type Location, type Position, type Step } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { checkNesting, LIMITS } from "../limits.ts";
import { quoted } from "../suggest.ts";
import { leadingWait, pathsThrough } from "./atomic.ts";
import { Effect } from "./effects.ts";
import { type Move, Moves } from "./moves.ts";
import { type Callable, procedureCall } from "./procedures.ts";
import { type Scope, sortOfType } from "./scope.ts";
import { checkArity } from "./sorts.ts";
import type { Call, Place, Statement, Word } from "./syntax.ts";
import { flatten, loopOf } from "./walk.ts";

export interface Node extends Location {
  /** Compared from the left, these put the nodes as the source would stand with its calls and loops written out. */
  readonly order: readonly number[];
  /** The labels of the statement that a thread here would run next. */
  labels: readonly Word[];
  /** At an `await` or a `select`. */
  wait?: { readonly blocked?: Formula };
}

export interface Edge extends Pick<Step, "source" | "target" | "kind" | "position"> {
  readonly move: Move;
}

/** The code of a kind or of a procedure, at one of the places where it is laid. */
interface Frame {
  readonly moves: Moves;
  readonly loops: { readonly again: number; readonly after: number }[];
  readonly call?: {
    readonly procedure: Callable;
    readonly after: number;
    readonly target?: Place;
    readonly position?: Position;
  };
}

/** Lays each statement between two given nodes, inlining calls. A statement that takes no step makes them the same. */
export class Flow {
  readonly nodes: Node[] = [];
  readonly edges: Edge[] = [];
  readonly sameAs = new Map<number, number>();
  readonly marks = new Set<string>();
  readonly called = new Set<Callable>();
  private readonly frames: Frame[] = [];
  private exit = 0;
  private inlined = 0;

  constructor(private readonly procedures: ReadonlyMap<string, Callable>) {}

  /** Lays a thread's code, with an exit of its own, and gives the node at which it begins. */
  thread(body: readonly Statement[], scope: Scope, procedure?: Callable): number {
    this.exit = this.nodes.length;
    this.nodes.push({ name: "exit", order: [this.exit, Infinity], labels: [] });
    const start = this.framed(body, this.exit, scope, procedure && { procedure, after: this.exit });
    this.add(this.exit, [{ transition: IDENTITY, text: "idle at the exit", marks: [] }], this.exit, "idle");
    return start;
  }

  private get frame(): Frame {
    return at(this.frames, this.frames.length - 1);
  }

  private framed(body: readonly Statement[], next: number, scope: Scope, call: Frame["call"]): number {
    this.frames.push({ moves: new Moves(scope, this.marks, (jump) => this.targetOf(jump)), loops: [], call });
    const start = this.block(body, next);
    this.frames.pop();
    return start;
  }

  private node(position: Position, labels: readonly Word[] = [], place = position): number {
    if (this.frames.length > 1 && ++this.inlined > LIMITS.inlined)
      throw new InputError(`inlining the calls gives more statements than the limit of ${LIMITS.inlined}`, position);
    const calls = this.frames.flatMap(({ call }) => (call?.position ? [call.position] : []));
    const order = [this.exit, ...[...calls, place].flatMap(({ line, column }) => [line, column])];
    return this.nodes.push({ position, ...(labels[0] && { name: labels[0].text }), order, labels }) - 1;
  }

  private targetOf({ text, position }: Word): number {
    const loop = this.frame.loops.at(-1);
    if (!loop) throw new InputError(`\`${text}\` stands outside any loop`, position);
    return text === "break" ? loop.after : loop.again;
  }

  add(source: number, moves: readonly Move[], next: number, kind: Step["kind"] = "command"): void {
    const position = at(this.nodes, source).position ?? this.edges.at(-1)?.position ?? { line: 1, column: 1 };
    for (const move of moves) {
      if (move.outside) this.edges.push({ source, target: this.exit, kind: "failure", move, position });
      else this.edges.push({ source, target: move.jump ? this.targetOf(move.jump) : next, kind, move, position });
    }
  }

  /** The node at which the statements begin. */
  private block(statements: readonly Statement[], next: number): number {
    const starts = statements.map(({ kind, position, labels }) => this.node(position, kind === "for" ? [] : labels));
    for (const [index, statement] of statements.entries())
      this.statement(statement, at(starts, index), starts[index + 1] ?? next);
    return starts[0] ?? next;
  }

  /** A move that is a step only if it has a label. */
  private pass(from: number, [move]: readonly Move[], next: number, labels: readonly Word[]): void {
    if (move && labels.length > 0) this.add(from, [move], next);
    else this.sameAs.set(from, move?.jump ? this.targetOf(move.jump) : next);
  }

  private statement(statement: Statement, from: number, next: number): void {
    const { moves } = this.frame;
    const { kind, labels } = statement;
    const called = procedureCall(statement, moves.scope);
    if (kind === "if") this.conditional(statement, from, next);
    else if (kind === "while") this.loop(statement, from, next, from);
    else if (kind === "for") this.counted(statement, from, next);
    else if (kind === "return") this.returning(statement, from);
    else if (kind === "atomic" || kind === "select") {
      at(this.nodes, from).labels = flatten([statement]).flatMap((inner) => inner.labels);
      this.add(from, pathsThrough(statement, moves), next);
    } else if (called) {
      const { parameters, start } = this.inline(called.call, called.target, next);
      const binding = moves.of(statement, labels, (effect) => effect.binding(parameters, called.call));
      if (parameters.length > 0) this.add(from, binding, start);
      else this.pass(from, binding, start, labels);
    } else if (/^(skip|break|continue)$/.test(kind)) this.pass(from, moves.command(statement, labels), next, labels);
    else {
      const ways = moves.command(statement, labels);
      this.add(from, ways, next);
      if (kind === "assert") {
        const failure = { ...at(ways, 0), transition: moves.refuting(statement.condition) };
        this.add(from, [{ ...failure, text: `${failure.text} fails` }], this.exit, "failure");
      }
    }
    const wait = leadingWait(statement);
    if (!wait) return;
    const { idle, blocked } = moves.waiting(wait.conditions);
    at(this.nodes, from).wait = { blocked };
    this.add(from, [wait.statement.kind === "select" ? { ...idle, text: "idle at select" } : idle], from, "idle");
  }

  private conditional({ branches, otherwise, labels }: Statement & { kind: "if" }, from: number, next: number): void {
    let here = from;
    for (const [index, { test, body }] of branches.entries()) {
      const { yes, no, outside } = this.frame.moves.test(test, index === 0 ? labels : []);
      this.add(here, yes, this.block(body, next));
      const following = branches[index + 1];
      const there = following ? this.node(following.position) : this.block(otherwise, next);
      this.add(here, [...no, ...outside], there);
      here = there;
    }
  }

  private loop(
    { test, body, labels }: Statement & { kind: "while" },
    head: number,
    after: number,
    again: number,
  ): void {
    const { moves, loops } = this.frame;
    const endless = test.kind === "truth" && test.text === "true";
    const tested = endless ? undefined : moves.test(test, labels);
    const yes = tested?.yes ?? [moves.move(IDENTITY, ["[true]"], labels)];
    loops.push({ again, after });
    const start = this.block(body, again);
    loops.pop();
    if (tested) {
      this.add(head, yes, start);
      this.add(head, [...tested.no, ...tested.outside], after);
    } else this.pass(head, yes, start, labels);
  }

  private counted(statement: Statement & { kind: "for" }, from: number, after: number): void {
    const { start, loop, increment } = loopOf(statement);
    const head = this.node(statement.position, statement.labels);
    const { line } = flatten([statement]).at(-1)?.position ?? statement.position;
    const again = this.node(statement.position, [], {
      line,
      column: Number.MAX_SAFE_INTEGER - statement.position.line,
    });
    this.add(from, this.frame.moves.command(start, []), head);
    this.loop(loop, head, after, again);
    this.add(again, this.frame.moves.command(increment, []), head);
  }

  private inline(call: Call, target: Place | undefined, after: number) {
    const procedure = this.procedures.get(call.text) as Callable;
    const fault = (cause: string) => new InputError(`${quoted(call.text)} ${cause}`, call.position);
    checkArity(call, procedure.parameters.length);
    checkNesting(this.frames.length, call.position);
    if (this.frames.some((frame) => frame.call?.procedure === procedure))
      throw fault("calls itself, but a procedure is inlined and cannot be recursive");
    if (target && !procedure.result && !flatten(procedure.body).some((each) => each.kind === "return" && each.value))
      throw fault("returns no value");
    this.called.add(procedure);
    if (target) new Effect(this.frame.moves.scope).typed(target, procedure.result && sortOfType(procedure.result));
    const scope = { ...procedure.scope, kind: this.frame.moves.scope.kind };
    return {
      parameters: procedure.parameters,
      start: this.framed(procedure.body, after, scope, { procedure, after, target, position: call.position }),
    };
  }

  private returning(statement: Statement & { kind: "return" }, from: number): void {
    const { moves, call } = this.frame;
    const { value, labels, position } = statement;
    if (!call) throw new InputError("`return` stands outside any procedure", position);
    const caller = call.target && { place: call.target, scope: at(this.frames, this.frames.length - 2).moves.scope };
    const ways = moves.of(statement, labels, (effect) =>
      value ? effect.returning(value, call.procedure.result, caller) : [IDENTITY],
    );
    if (value) this.add(from, ways, call.after);
    else this.pass(from, ways, call.after, labels);
  }
}

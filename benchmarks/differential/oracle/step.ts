import { IMPOSSIBLE } from "./choices.ts";
import { type Point, statementsIn } from "./control.ts";
import { type Context, Evaluator, OUTSIDE } from "./evaluate.ts";
import type { Memory, Slot, State } from "./memory.ts";
import { markOf, type Statement } from "./source.ts";
import { part, type Tree, tree } from "./trees.ts";

const OPPOSITES: Record<string, string> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==" };
const IDLE = Symbol("idle");

/** One step of one thread, straight from the syntax tree, as docs/language.md describes it. */
export class Step extends Evaluator {
  /** The labels that it passes, and `done`, `#idle`, or `#` and the property that its failure violates. */
  readonly marks: string[] = [];

  constructor(
    memory: Memory,
    private readonly thread: number,
    private readonly marksCommands: boolean,
  ) {
    super(memory);
  }

  take(): State {
    const { state, instance } = this.memory;
    let point = state.points[this.thread];
    try {
      if (point) point = instance.control.settle(this.run(point));
      else this.marks.push("#idle", "done");
    } catch (thrown) {
      if (thrown !== OUTSIDE && thrown !== IDLE) throw thrown;
      this.memory.undo();
      if (thrown === IDLE) this.marks.length = 0;
      else point = undefined;
      this.marks.push(thrown === IDLE ? "#idle" : "#bounds");
    }
    return { values: this.memory.values, points: state.points.with(this.thread, point) };
  }

  /** An expression that may be `swap`, `fetch_add` or `cas`. */
  private perform(value: Tree, context: Context, type: string): number {
    if (value.op === "!") return Number(!this.perform(part(value, 0), context, "bool"));
    if (value.op !== "call" || !/^(swap|fetch_add|cas)$/.test(value.name)) return this.value(value, context, type);
    const slot = this.locate(part(value, 0), context);
    const [first = 0, second = 0] = value.parts
      .slice(1)
      .map((each) => this.value(each, context, slot.declaration.type));
    const old = this.read(slot);
    if (value.name !== "cas") this.memory.write(slot, value.name === "swap" ? first : old + first);
    else if (old === first) this.memory.write(slot, second);
    return value.name === "cas" ? Number(old === first) : old;
  }

  private test(test: Tree, context: Context): boolean {
    const holds = this.perform(test, context, "bool") !== 0;
    if (!this.marksCommands) return holds;
    const plain = test.op === "!" ? part(test, 0) : { ...test, name: OPPOSITES[test.name] ?? "" };
    this.marks.push(...(holds ? [test] : [tree("!", "", test), plain]).map((found) => markOf("assume", found)));
    return holds;
  }

  private writeAll(writes: readonly (readonly [Slot, number])[]): void {
    for (const [slot, value] of writes) this.memory.write(slot, value);
  }

  /** Runs on until the thread has left the block. */
  private finish(from: Point | undefined, block: Statement): Point | undefined {
    const inside = statementsIn(block).slice(1);
    let point = from;
    while (point && inside.includes(point.statement)) point = this.run(point);
    return point;
  }

  private run(point: Point): Point | undefined {
    const { instance, choose } = this.memory;
    const { control } = instance;
    const { statement, frame } = point;
    const { kind, labels, parts } = statement;
    const [context, first] = [{ thread: this.thread, unit: frame.unit }, part(statement, 0)];
    const call = control.callOf(statement);
    this.marks.push(
      ...labels,
      ...(this.marksCommands && !/^(assume|await)$/.test(kind) ? [markOf(kind, ...parts)] : []),
    );
    if (kind === "if") return control.enter(point, this.test(first, context) ? 0 : 1);
    if (kind === "while") return this.test(first, context) ? control.enter(point, 0) : point.next;
    if (kind === "atomic") return this.finish(control.enter(point, 0), statement);
    if (kind === "select") {
      const chosen = choose([...parts.keys(), -1]);
      if (chosen >= 0 && this.test(part(statement, chosen), context))
        return this.finish(control.enter(point, chosen), statement);
      throw chosen < 0 && !parts.some((test) => this.holds(test, context)) ? IDLE : IMPOSSIBLE;
    }
    if (kind === "assume" || kind === "await") {
      if (!this.test(first, context)) throw kind === "await" ? IDLE : IMPOSSIBLE;
    } else if (kind === "assert" && !this.holds(first, context)) {
      this.marks.push("#assertions");
      return undefined;
    } else if (call) {
      const slots = call.procedure.locals.map((local) => instance.slot(local, this.thread));
      this.writeAll(
        call.operands.map((operand, index) => [
          slots[index] as Slot,
          this.value(operand, context, slots[index]?.declaration.type),
        ]),
      );
    } else if (kind === "=") {
      const slot = this.locate(first, context);
      this.memory.write(slot, this.perform(part(statement, 1), context, slot.declaration.type));
    } else if (kind === "do") this.perform(first, context, "int");
    else if (kind === "fill") {
      const [place, value] = part(first, 0).parts as [Tree, Tree];
      const type = instance.declarationOf(place.name)?.type;
      this.writeAll(
        this.instances(first, context).map((inner) => [this.locate(place, inner), this.value(value, inner, type)]),
      );
    } else if (kind === "return" && first) this.give(first, point, context);
    return control.after(point);
  }

  private give(value: Tree, { frame: { caller, unit } }: Point, context: Context): void {
    const target =
      caller?.statement.kind === "=" && this.locate(part(caller.statement, 0), { ...context, unit: caller.frame.unit });
    const result = this.value(value, context, unit.result ?? (target ? target.declaration.type : "int"));
    if (unit.result === "nat" && result < 0) throw IMPOSSIBLE;
    if (target) this.memory.write(target, result);
  }
}

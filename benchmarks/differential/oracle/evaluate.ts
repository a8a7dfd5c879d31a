import { IMPOSSIBLE } from "./choices.ts";
import { statementsIn, waitOf } from "./control.ts";
import type { Memory, Slot } from "./memory.ts";
import type { Unit } from "./source.ts";
import { part, type Tree } from "./trees.ts";
import { applied, between } from "./values.ts";

/** Thrown by a read of a cell outside its array, or of a local that a thread lacks. */
export const OUTSIDE = Symbol("outside");

export interface Context {
  readonly thread?: number;
  readonly unit?: Unit;
  readonly bound?: Readonly<Record<string, number>>;
  /** In a state condition or an `init`: whether a comparison stands around the expression. */
  readonly compared?: boolean;
}

/** Evaluates from left to right. False is 0 and true is 1. */
export class Evaluator {
  constructor(readonly memory: Memory) {}

  locate({ name, parts: [index] }: Tree, context: Context): Slot {
    const { instance } = this.memory;
    const declaration = instance.declarationOf(name, context.unit);
    if (!declaration) throw new ReferenceError(name);
    if (!index) return instance.slot(declaration, declaration.isGlobal ? 0 : (context.thread ?? -1));
    const [which, size] = [this.value(index, context) + 0, declaration.array?.size];
    if (size && (which < 0 || which >= this.value(size, {}))) throw OUTSIDE;
    return instance.slot(declaration, which);
  }

  /** The cells of an array with no size get their initial value, which must be a constant, only now. */
  read(slot: Slot): number {
    const { value, type } = slot.declaration;
    return this.memory.read(slot, value && (() => this.value(value, {}, type)));
  }

  holds(tree: Tree, context: Context): boolean {
    const isAtom = tree.op === "cell" || tree.op === "call";
    const value = () => this.value(tree, context, "bool");
    return (context.compared === false && isAtom ? this.orFalse(value) : value()) !== 0;
  }

  private orFalse(evaluate: () => number): number {
    try {
      return evaluate();
    } catch (thrown) {
      if (thrown === OUTSIDE || thrown === IMPOSSIBLE) return 0;
      throw thrown;
    }
  }

  /** `type` is what a `nondet()` stands for. */
  value(tree: Tree, context: Context, type = "int"): number {
    const { instance, choose } = this.memory;
    const holds = (index: number) => this.holds(part(tree, index), context);
    switch (tree.op) {
      case "number":
        return Number(tree.name);
      case "name":
        return this.named(tree, context);
      case "cell":
        return this.read(this.locate(tree, context));
      case "call":
        return this.call(tree, context, type);
      case "!":
        return Number(!holds(0));
      case "&&":
        return Number(holds(0) && holds(1));
      case "||":
        return Number(holds(0) || holds(1));
      case "->":
        return Number(!holds(0) || holds(1));
      case "?":
        if (type === "bool") return Number(holds(holds(0) ? 1 : 2));
        return this.value(part(tree, holds(0) ? 1 : 2), context, type);
      case "forall":
      case "exists": {
        const instances = this.instances(tree, context).map((inner) => this.holds(part(tree, 0), inner));
        return Number(tree.op === "forall" ? !instances.includes(false) : instances.includes(true));
      }
      case "chain": {
        if (context.compared === undefined) return this.chain(tree, context);
        return this.orFalse(() => this.chain(tree, { ...context, compared: true }));
      }
    }
    const [left, right] = [part(tree, 0), part(tree, 1)];
    if (tree.op === "%" && left.op === "call" && left.name === "nondet" && right.op === "number") {
      const most = Number(right.name) - 1;
      return choose(between(instance.round === Math.floor ? 0 : -most, most));
    }
    const [a, b] = [this.value(left, context), this.value(right, context)];
    if ("/%".includes(tree.op) && b < 1) throw IMPOSSIBLE;
    return applied(tree.op, a, b, instance.round);
  }

  instances({ name, of }: Tree, context: Context): Context[] {
    return this.memory.instance
      .threadsOf(of)
      .map((thread) => ({ ...context, bound: { ...context.bound, [name]: thread } }));
  }

  private chain({ name, parts }: Tree, context: Context): number {
    const values = parts.map((operand) => this.value(operand, context));
    return Number(
      name.split(" ").every((op, index) => applied(op, values[index] ?? 0, values[index + 1] ?? 0, Math.floor)),
    );
  }

  private named(tree: Tree, context: Context): number {
    const { instance } = this.memory;
    if (context.bound && Object.hasOwn(context.bound, tree.name)) return context.bound[tree.name] ?? 0;
    const constant = instance.source.constants.get(tree.name);
    if (constant) return this.value(constant, {});
    if (instance.declarationOf(tree.name, context.unit)) return this.read(this.locate(tree, context));
    return tree.name === "N" ? instance.kinds.length : (context.thread ?? Number.NaN);
  }

  private call(tree: Tree, context: Context, type: string): number {
    const { instance, choose, state } = this.memory;
    const { name } = tree;
    if (name === "nondet") return choose(instance.domain(type === "nat" || type === "byte" ? "int" : type));
    if (name === "pos") return choose(instance.domain("nat").filter((value) => value > 0));
    if (name === "count" && instance.threadsOf(part(tree, 0).name).length > 0)
      return instance.threadsOf(part(tree, 0).name).length;
    const first = this.value(part(tree, 0), context);
    if (tree.parts[1] && (name === "min" || name === "max"))
      return Math[name](first, this.value(part(tree, 1), context));
    const [unit, point] = [instance.unitOf(first), state.points[first]];
    const local = unit && instance.declarationOf(name, unit);
    if (local && !local.isGlobal) return this.read(instance.slot(local, first));
    if (name === "done") return Number(unit !== undefined && !point);
    if (name === "at") {
      const inside =
        point && /^(atomic|select)$/.test(point.statement.kind) ? statementsIn(point.statement) : [point?.statement];
      return Number(inside.some((statement) => statement?.labels.includes(part(tree, 1).name)));
    }
    if (name !== "blocked") throw OUTSIDE;
    const isOpen = (test: Tree) =>
      test.name === "nondet" || this.holds(test, { thread: first, unit: point?.frame.unit });
    return this.orFalse(() => Number(waitOf(point?.statement)?.parts.some(isOpen) === false));
  }
}

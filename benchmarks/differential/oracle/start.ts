import { everyWay, IMPOSSIBLE } from "./choices.ts";
import { type Context, Evaluator, OUTSIDE } from "./evaluate.ts";
import { type Instance, Memory, type State } from "./memory.ts";
import type { Declaration } from "./source.ts";
import { part, type Tree } from "./trees.ts";
import { between } from "./values.ts";

const MOST_TRIES = 20_000;

class Starter extends Evaluator {
  declare(declaration: Declaration, context: Context): void {
    const { value, type, array } = declaration;
    const { instance } = this.memory;
    const places = !array ? [context.thread ?? 0] : between(0, array.size ? this.value(array.size, {}) - 1 : -1);
    for (const which of value ? places : [])
      this.memory.write(instance.slot(declaration, which), this.value(value as Tree, context, type));
  }

  /** Where an `init` confines a value that is still open, as `a <= x < b` and `x == a` do, all that it allows are tried. */
  require(tree: Tree, context: Context): void {
    if (tree.op === "&&") for (const each of tree.parts) this.require(each, context);
    else if (tree.op === "forall")
      for (const inner of this.instances(tree, context)) this.require(part(tree, 0), inner);
    else {
      if (tree.op === "chain") this.confine(tree, context);
      if (!this.holds(tree, context)) throw IMPOSSIBLE;
    }
  }

  private confine({ name, parts }: Tree, context: Context): void {
    const [place, last] = parts.slice(-2) as [Tree, Tree];
    const { instance, values, choose } = this.memory;
    const declared =
      /^(name|cell)$/.test(place.op) && context.bound?.[place.name] === undefined && instance.declarationOf(place.name);
    const isRange = /^<=? <=?$/.test(name) || (/^<=?$/.test(name) && declared && declared.type === "nat");
    if (!declared || declared.value || (name !== "==" && !isRange)) return;
    const slot = this.locate(place, context);
    const high = this.value(last, { ...context, compared: true });
    const low = name === "==" ? high : parts[2] ? this.value(part({ parts }, 0), context) : 0;
    if (values[slot.index] === undefined) this.memory.write(slot, choose(between(low, high)));
  }
}

/** The states in which a run can begin, or some of them. */
export function startsOf(instance: Instance): State[] {
  const { source, control, kinds } = instance;
  const points = kinds.map((kind) => control.start(kind));
  const { results, complete } = everyWay((choose) => {
    const starter = new Starter(new Memory(instance, choose, { values: [], points }));
    try {
      const globals = source.shared.filter(({ isGlobal }) => isGlobal);
      for (const array of [false, true])
        for (const each of globals) if (array === Boolean(each.array)) starter.declare(each, {});
      for (const init of source.inits) starter.require(init, { compared: false });
      for (const thread of kinds.keys()) {
        for (const local of source.shared) if (!local.isGlobal) starter.declare(local, { thread });
        for (const unit of [instance.unitOf(thread), ...source.procedures.values()])
          for (const local of unit?.locals ?? []) starter.declare(local, { thread, unit });
      }
    } catch (thrown) {
      throw thrown === OUTSIDE ? IMPOSSIBLE : thrown;
    }
    return { values: starter.memory.values, points };
  }, MOST_TRIES);
  instance.sampled ||= !complete;
  return results;
}

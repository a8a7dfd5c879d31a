// Runs the lowered graph on symbolic states until each path has come to a node that admits it.
import { at, conjuncts, constant, isConstant, memo, substituteTerm, type Term } from "@proofspace/logic";
import { outgoing } from "@proofspace/program";
import type { Edge, RecursiveCall } from "../graph/edges.ts";
import { postorder } from "../graph/slice.ts";
import { enter, leave, pop, push, skip, suspend } from "./calls.ts";
import { Node, variantOf } from "./nodes.ts";
import { Path } from "./path.ts";
import { fold } from "./segments.ts";
import type { Setting } from "./setting.ts";
import { rootsOf, type Shape, shapeOf } from "./shape.ts";
import { AT_ENTRY } from "./state.ts";
import { successors } from "./steps.ts";

/** A heavier path ends at the next location, so that steps stay small. */
const MAX_WEIGHT = 24;
/** The first rounds of a loop get nodes even if nothing is chosen in them, so that a run shows them. */
const SHOWN_ROUNDS = 3;
/** Looking for a state that returns may take one part in this many of the work. */
const LOOKS = 8;

/** The calls of one function that begin in one shape. */
interface CallContext {
  readonly number: number;
  readonly callers: Set<Node>;
  readonly exits: Set<Node>;
}

export class Exploration {
  readonly start: Node;
  /** The nodes at which summarised calls end, each with the name of the relation that holds there. */
  readonly exits = new Map<Node, string>();
  readonly heads = new Set<number>();
  private readonly leaving: Edge[][];
  private readonly merges = new Set<number>();
  private readonly nodes = new Map<string, Node>();
  private readonly variants = new Map<string, number>();
  private readonly widths = new Map<number, number>();
  private readonly contexts = new Map<string, CallContext>();
  private readonly pending = new Set<Node>();
  private readonly names = new Map<string, string>();

  constructor(private readonly setting: Setting) {
    const { graph } = setting;
    const edges = graph.edges.filter(({ effect }) => effect?.kind !== "summary" && effect?.kind !== "return");
    this.leaving = outgoing(graph.locations.length, edges);
    const order = new Map(postorder(graph).map((location, index) => [location, index]));
    const entered = new Set<number>();
    for (const { source, target } of edges) {
      if ((order.get(target) ?? 0) >= (order.get(source) ?? 0)) this.heads.add(target);
      (entered.has(target) ? this.merges : entered).add(target);
    }
    const state = { location: graph.entry, values: new Map(), heap: new Map(), stack: [] };
    this.start = new Node(setting, shapeOf(setting, state), this.names);
    this.pending.add(this.start);
  }

  /** Breadth first, so that short runs are in the graph when the work runs out. */
  run(): void {
    for (const node of this.pending) {
      if (this.setting.work > this.setting.precision.work) return;
      this.pending.delete(node);
      this.expand(node);
    }
  }

  get isComplete(): boolean {
    return this.pending.size === 0;
  }

  private expand(node: Node): void {
    [node.arrivals, node.losses, node.expanded] = [[], [], true];
    if (this.exits.has(node)) return;
    const start = new Path(this.setting, node.stateWith(), (loss, trail) => node.losses.push({ ...trail, loss }));
    const watch = { seen: new Set<string>(), due: 0 };
    const paths = this.advance(start, node);
    for (let path = paths.pop(); path; path = paths.pop()) {
      const { call, context } = path.bottom ?? {};
      if (call?.exit === path.location && context !== undefined) this.finish(path, node, call);
      else if (this.ends(path, watch)) this.arrive(path, node, this.settle(path));
      else paths.push(...this.advance(path, node));
    }
  }

  /** Whether the path should come to a node here. One that has had no choice runs on through loops, until it repeats. */
  private ends(path: Path, watch: { readonly seen: Set<string>; due: number }): boolean {
    const { location } = path;
    const { work, precision } = this.setting;
    if (path.weight > MAX_WEIGHT || (path.forked && this.merges.has(location))) return true;
    if (!this.heads.has(location)) return false;
    if (precision.summarises || (this.widths.get(location) ?? 0) < SHOWN_ROUNDS || 4 * work > 3 * precision.work)
      return true;
    if (work < watch.due) return false;
    const variant = variantOf(this.settle(path));
    watch.due = work + LOOKS * (this.setting.work - work);
    return this.nodes.has(variant) || watch.seen.size === watch.seen.add(variant).size;
  }

  private advance(path: Path, node: Node): Path[] {
    if ((path.stack.at(-1) ?? path.bottom)?.call.exit === path.location) return pop(path) ? [path] : [];
    const edges = at(this.leaving, path.location);
    const [first] = edges;
    if (first?.effect?.kind !== "descend" || !first.effect.call) return successors(path, edges);
    const caller = enter(path, first, first.effect.call);
    if (!this.setting.precision.summarises) {
      push(path, caller);
      return [path];
    }
    const suspension = suspend(path, caller);
    const callee = path.fork() as Path;
    callee.bottom = { call: caller.call };
    const { key, slots } = this.settle(callee, true);
    const context = memo(this.contexts, key, () => ({
      number: this.contexts.size,
      callers: new Set<Node>(),
      exits: new Set<Node>(),
    }));
    const entry = slots.map(({ term }) => term);
    for (const [index, term] of entry.entries()) callee.values.set(`${AT_ENTRY}${index}`, term);
    callee.bottom = { call: caller.call, context: context.number };
    this.arrive(callee, node, this.settle(callee));
    context.callers.add(node);
    return [...context.exits].flatMap((exit) => {
      const each = Object.assign(path.fork() as Path, { forked: true });
      return skip(each, suspension, entry, exit, this.exits.get(exit) as string) ? [each] : [];
    });
  }

  /** A summarised call ends, and its callers must hear of a shape that is new. */
  private finish(path: Path, node: Node, call: RecursiveCall): void {
    const context = at([...this.contexts.values()], path.bottom?.context ?? 0);
    leave(path, call);
    const exit = this.arrive(path, node, this.settle(path, true));
    if (!exit || exit.expanded) return;
    memo(this.exits, exit, () => `${call.name}.return${this.exits.size + 1}`);
    context.exits.add(exit);
    for (const caller of context.callers) this.reopen(caller);
  }

  private reopen(node: Node): void {
    node.expanded = false;
    this.pending.add(node);
  }

  /** The shape of the path, without dead variables, and with what its tests have found equal to a constant. */
  private settle(path: Path, folds = this.heads.has(path.location)): Shape {
    const { setting } = this;
    for (const name of path.values.keys()) if (!setting.isLive(path.location, name)) path.values.delete(name);
    if (setting.precision.summarises) {
      if (folds) fold(path, rootsOf(setting, path));
      return shapeOf(setting, path);
    }
    const found = new Map<string, Term>();
    for (const test of conjuncts(path.guard)) {
      const only = test.kind === "==" && test.term.summands.length === 1 ? at(test.term.summands, 0) : undefined;
      if (test.kind === "==" && only?.coefficient === 1n && !only.operation)
        found.set(only.key, constant(-test.term.constant));
    }
    const shape = shapeOf(setting, path);
    const learnt = (term: Term) =>
      found.size === 0 || isConstant(term) ? term : substituteTerm(term, (name) => found.get(name));
    return { ...shape, slots: shape.slots.map((slot) => ({ ...slot, term: learnt(slot.term) })) };
  }

  private arrive(path: Path, from: Node, shape: Shape): Node | undefined {
    const { variants, width } = this.setting.precision;
    const [variant, count] = [variantOf(shape), this.variants.get(shape.key) ?? 0];
    const key = this.nodes.has(variant) || count < variants ? variant : shape.key;
    let target = this.nodes.get(key);
    if (!target) {
      const others = this.widths.get(path.location) ?? 0;
      if (others >= width) return void path.lose("beyond", path.trail);
      target = new Node(this.setting, shape, this.names);
      this.nodes.set(key, target);
      this.widths.set(path.location, others + 1);
      this.variants.set(shape.key, count + 1);
      this.pending.add(target);
    } else if (target.admit(shape)) this.reopen(target);
    from.arrivals.push({ ...path.trail, target, terms: shape.slots.map(({ term }) => term) });
    return target;
  }
}

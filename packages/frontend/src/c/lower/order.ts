import { isConstant, isTrue, nameOf, subtract, termVariables, variable } from "@proofspace/logic";
import { isChoice } from "@proofspace/program";
import { type Address, addressOf, type Edge, edgeReads } from "../graph/edges.ts";
import { descendants, hasEffect, type Syntax, unsupported } from "../text/syntax.ts";
import type { Stretch } from "../threads/orders.ts";
import type { Context, Operand, Place, Value } from "./context.ts";
import { termsOf } from "./values.ts";

/** Evaluates from left to right operands that C may evaluate in any order, and notes them for `checkOrder`. */
export function inAnyOrder<const T extends readonly (Value | Place)[]>(
  c: Context,
  node: Syntax,
  evaluations: { readonly [K in keyof T]: () => T[K] },
): T {
  const operands: Operand[] = [];
  const stretches: Stretch[] = [];
  const results = evaluations.map((evaluate) => {
    const [start, here] = [c.flow.edges.length, c.flow.here];
    const result = evaluate();
    if (c.threads) stretches.push({ start: here, end: c.flow.here, edges: c.flow.edges.slice(start) });
    const terms =
      result.kind === "register"
        ? []
        : result.kind === "memory"
          ? [result.address.base, result.address.offset]
          : termsOf(result);
    if (evaluations.length > 1) operands.push({ edges: c.flow.edges.slice(start), terms });
    return result;
  });
  c.threads?.shuffle(node, stretches);
  const acts = operands.filter(
    ({ edges, terms }) => edges.length > 0 || terms.some((term) => term.summands.length > 0),
  );
  if (acts.length > 1 && acts.some(({ edges }) => edges.some((edge) => !edge.total))) {
    c.unordered.push({ node, operands: acts });
  }
  return results as readonly (Value | Place)[] as T;
}

/**
 * The edges that only add a constant to a variable, each with that variable. `n++` takes two: a copy, which nothing else
 * may read, and the sum.
 */
function countingEdges({ edges, terms }: Operand, statics: ReadonlySet<string>): Map<Edge, string> {
  const readers = new Map<string, number>();
  const reads = [...edges.map((edge) => edgeReads(edge)), ...terms.map((term) => termVariables(term))];
  for (const name of reads.flatMap((names) => [...names])) readers.set(name, (readers.get(name) ?? 0) + 1);
  const assignmentOf = (edge?: Edge) =>
    edge && !edge.effect && isTrue(edge.guard) && edge.updates.size === 1 ? [...edge.updates][0] : undefined;
  const counting = new Map<Edge, string>();
  for (const [index, edge] of edges.entries()) {
    const [name, term] = assignmentOf(edge) ?? [];
    if (name === undefined || !term || !statics.has(name)) continue;
    if (isConstant(subtract(term, variable(name)))) counting.set(edge, name);
    const before = edges[index - 1];
    const [copy, copied] = assignmentOf(before) ?? [];
    if (!before || copy === undefined || !copied || statics.has(copy) || readers.get(copy) !== 1) continue;
    const isSum = nameOf(copied) === name && isConstant(subtract(term, variable(copy)));
    if (isSum && before.target === edge.source) counting.set(before, name).set(edge, name);
  }
  return counting;
}

class Footprint {
  readonly reads = new Set<string>();
  readonly writes = new Set<string>();
  /** Variables to which it only adds constants. Two operands may both do so, in either order. */
  readonly counted = new Set<string>();
  readonly touched: Address[] = [];
  readonly changed: Address[] = [];
  halts = false;
  loops = false;

  constructor({ edges, terms }: Operand, statics: ReadonlySet<string>, isSequenced: boolean) {
    for (const term of terms) termVariables(term, this.reads);
    const bodies = new Set<readonly Edge[]>();
    const counting = isSequenced ? countingEdges({ edges, terms }, statics) : undefined;
    for (const edge of edges) {
      const counter = counting?.get(edge);
      if (counter !== undefined) {
        this.counted.add(counter);
        continue;
      }
      if (edge.effect?.kind === "summary") bodies.add(edge.effect.body);
      if (edge.effect?.kind !== "descend") this.add(edge, (name) => !isChoice(name));
    }
    // A recursive call has locals of its own.
    for (const body of bodies) for (const edge of body) this.add(edge, (name) => statics.has(name));
  }

  private add(edge: Edge, shared: (name: string) => boolean): void {
    for (const name of edgeReads(edge)) if (shared(name)) this.reads.add(name);
    for (const name of edge.updates.keys()) if (shared(name)) this.writes.add(name);
    const [kind, address] = [edge.effect?.kind, addressOf(edge.effect)];
    if (address) this.touched.push(address);
    if (address && kind !== "load" && kind !== "read") this.changed.push(address);
    this.halts ||= kind === "halt";
    this.loops ||= kind === "loop" || kind === "summary";
  }

  disturbs(other: Footprint): boolean {
    const uses = (name: string) => other.reads.has(name) || other.writes.has(name);
    return (
      (this.halts && other.loops) ||
      [...this.counted].some(uses) ||
      [...this.writes].some((name) => uses(name) || other.counted.has(name))
    );
  }
}

/** Refuses operands whose order matters. Whether their accesses to memory meet is known only later. */
export function checkOrder(c: Context): void {
  for (const { node, operands } of c.unordered) {
    // Calls do not overlap, but `i++ + i++` is undefined.
    const isSequenced = !descendants(node).some((each) => hasEffect(each) && each.type !== "call_expression");
    const footprints = operands.map((operand) => new Footprint(operand, c.statics, isSequenced));
    for (const one of footprints.filter(
      (each) => each.halts || each.writes.size + each.counted.size + each.changed.length > 0,
    )) {
      for (const other of footprints) {
        if (one === other) continue;
        if (one.disturbs(other)) unsupported(node, "an expression that depends on the order of evaluation");
        if (one.changed.length > 0 && other.touched.length > 0) c.races.push([one.changed, other.touched]);
      }
    }
  }
}

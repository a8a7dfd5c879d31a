import {
  add,
  and,
  at,
  eq,
  FALSE,
  type Formula,
  ge,
  isConstant,
  isTrue,
  le,
  ne,
  substitute,
  type Term,
  variable,
} from "@proofspace/logic";
import { choiceName, cycles, rewrite } from "@proofspace/program";
import { Unsupported } from "../../errors.ts";
import type { Context } from "../lower/context.ts";
import type { Move } from "../lower/flow.ts";
import { Cells } from "./cells.ts";
import {
  type Access,
  type Address,
  addressOf,
  type Block,
  type Edge,
  edgeOf,
  type Graph,
  MEMORY_SAFETY,
} from "./edges.ts";
import { Lifetimes } from "./lifetimes.ts";
import { NULL, PointsTo, UNKNOWN } from "./pointers.ts";
import { ANY_SIZE } from "./sizes.ts";

const UNCHECKED = "an access to memory that may be invalid";

/** An allocation that can run again while its last block lives has no one block. It gives an unknown pointer. */
function withUnknownRepeats(graph: Graph): Edge[] {
  const repeated = new Set(cycles(graph.locations.length, graph.edges).flat());
  return graph.edges.map((edge) => {
    if (edge.effect?.kind !== "allocate") return edge;
    const { storage, base } = edge.effect.block;
    const dynamic = storage === "heap" || storage === "alloca";
    if (!(dynamic && repeated.has(edge)) && !(edge.recursive && storage !== "literal")) return edge;
    const choice = variable(choiceName(0));
    const move = { guard: ne(choice, NULL), updates: new Map([[base, choice]]), choices: 1, total: true };
    return { ...edge, ...move, approximates: "an allocation in a loop or a recursion", effect: undefined };
  });
}

/** Turns the effects on memory into guards, and into assignments to cells. */
class Memory {
  private readonly pointsTo: PointsTo;
  private readonly constants: Map<string, Term>;
  private readonly cells: Cells;
  private readonly lifetimes: Lifetimes;
  private readonly escaped = new Set<number>();

  constructor(
    private readonly c: Context,
    graph: Graph,
  ) {
    const { edges } = graph;
    this.pointsTo = new PointsTo(edges, c.variables.pointers);
    this.constants = this.pointsTo.constants();
    this.cells = new Cells(c.variables, c);
    this.lifetimes = new Lifetimes(graph, this.pointsTo);
    this.checkEquations();
    this.findEscapes(edges);
    for (const { effect } of edges) if (effect?.kind === "load") this.addCells(effect);
  }

  private targets(...addresses: readonly Address[]): number[] {
    return addresses.flatMap(({ base }) => this.pointsTo.blocksOf(base));
  }

  /** Each literal has a block of its own here, but a compiler may let them share their bytes. */
  private checkEquations(): void {
    const literalsOf = (address: Address) =>
      this.targets(address).filter((id) => this.c.blocks[id - 1]?.storage === "literal");
    for (const { sides, position } of this.c.equations) {
      const [left, right] = [literalsOf(sides[0]), literalsOf(sides[1])];
      if (left.some((one) => right.some((other) => one !== other))) {
        throw new Unsupported("a comparison of the addresses of two string literals", position);
      }
    }
  }

  private findEscapes(edges: readonly Edge[]): void {
    for (const { effect, recursive } of edges) {
      const escapes = effect?.kind === "escape" || (effect?.kind === "store" && recursive);
      if (escapes) for (const id of this.targets(effect.address)) this.escaped.add(id);
    }
    for (const [writes, accesses] of this.c.races) {
      const written = new Set(writes.flatMap((address) => this.targets(address)));
      for (const id of accesses.flatMap((address) => this.targets(address))) if (written.has(id)) this.escaped.add(id);
    }
  }

  private addCells({ address, bytes, integer }: Access): void {
    for (const id of this.targets(address)) {
      if (!integer || id === NULL || id === UNKNOWN || this.escaped.has(id)) continue;
      this.cells.add(at(this.c.blocks, id - 1), this.pointsTo.offsetIn(id, address), bytes, integer.type);
    }
  }

  private known(formula: Formula): Formula {
    return substitute(formula, (name) => this.constants.get(name));
  }

  /** An invalid access blocks the run. Unless none can be invalid, a proof then assumes memory safety. */
  private check(edge: Edge, id: number, address: Address, valid: (block: Block, offset: Term) => Formula): Move {
    const block = this.c.blocks[id - 1];
    const inside = block && this.known(valid(block, this.pointsTo.offsetIn(id, address)));
    const unchecked = !block || this.lifetimes.mayBeOver(block, edge.source);
    if (unchecked || !inside || !isTrue(inside)) this.c.assumes.add(MEMORY_SAFETY);
    const guard = inside ? and(eq(address.base, id), inside) : id === NULL ? FALSE : ne(address.base, NULL);
    if (unchecked) return { guard, approximates: UNCHECKED };
    return { guard, approximates: this.c.dialect.anySizes && !isConstant(block.size) ? ANY_SIZE : undefined };
  }

  private access(edge: Edge, access: Access, id: number): Move[] {
    const { address, bytes, integer } = access;
    const check = this.check(edge, id, address, ({ size, storage }, start) =>
      storage === "literal" && access.kind === "store" ? FALSE : and(ge(start, 0), le(add(start, bytes), size)),
    );
    const [block, offset] = [this.c.blocks[id - 1], this.pointsTo.offsetIn(id, address)];
    if (access.kind === "store") return [check, ...(block ? this.cells.afterStore(block, offset, access) : [])];
    return integer ? [check, this.cells.load(integer, block && this.cells.find(block, offset, integer.type))] : [check];
  }

  private free(edge: Edge, address: Address, id: number): Move[] {
    if (id === NULL) return [{ guard: eq(address.base, NULL) }];
    const check = this.check(edge, id, address, ({ storage }, offset) => (storage === "heap" ? eq(offset, 0) : FALSE));
    return [id === UNKNOWN ? { approximates: UNCHECKED } : check];
  }

  /** The sequences of moves, any one of which replaces the edge. */
  paths(edge: Edge): Move[][] {
    const { effect, guard, updates, choices, total, approximates } = edge;
    const address = addressOf(effect);
    if (address && effect?.kind === "free") return this.targets(address).map((id) => this.free(edge, address, id));
    if (effect?.kind === "load" || effect?.kind === "store") {
      return this.targets(effect.address).map((id) => this.access(edge, effect, id));
    }
    const allocated = effect?.kind === "allocate" ? this.cells.afterAllocation(effect.block, effect.skipped) : [];
    return [[{ guard, updates, choices, total, approximates }, ...allocated]];
  }

  link(edge: Edge, path: readonly Move[]): void {
    const { flow } = this.c;
    const moves = path.flatMap((move) => [move, ...this.cells.afterAssignment(move.updates?.keys() ?? [])]);
    [flow.here, flow.position] = [edge.source, edge.position];
    for (const [index, move] of moves.entries()) {
      const target = index === moves.length - 1 ? edge.target : flow.location();
      const whole = edgeOf(flow.here, target, move.position ?? edge.position, move);
      flow.enter(target, { ...whole, ...rewrite(whole, (name) => this.constants.get(name)) });
    }
  }
}

/** A graph with no effects that has every run of this one that is memory safe. Dead assignments must be gone. */
export function resolveMemory(c: Context, graph: Graph): Graph {
  const edges = withUnknownRepeats(graph);
  const memory = new Memory(c, { ...graph, edges });
  const resolved = c.flow.aside(() => {
    for (const edge of edges) for (const path of memory.paths(edge)) memory.link(edge, path);
  });
  return { ...graph, edges: resolved.edges };
}

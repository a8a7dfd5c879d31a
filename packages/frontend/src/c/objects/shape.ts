// The shape of a state is all of it but its integers, with the objects numbered in the order in which they are reached.
import { constant, memo, substituteTerm, type Term, termKey, termVariables } from "@proofspace/logic";
import type { Address } from "../graph/edges.ts";
import type { Range } from "../lower/ranges.ts";
import type { Type } from "../lower/types.ts";
import { boundsOf } from "../lower/values.ts";
import type { Setting } from "./setting.ts";
import { type Cell, type HeapObject, NULL, reachableFrom, type Segment, type State, sortedCells } from "./state.ts";

/** One integer of a state. */
export interface Slot {
  /** That of a variable of the lowered graph, or else with a `:` or `#` in it. No two slots of a state share one. */
  readonly name: string;
  readonly term: Term;
  readonly bounds: Range;
  /** Whether it counts bytes, and so is likely to be a multiple of something. */
  readonly inBytes: boolean;
}

export interface Shape {
  /** The same for two states only if they differ in nothing but their slots. */
  readonly key: string;
  readonly slots: readonly Slot[];
  /** With no garbage, and with the terms that `replace` gave. */
  readonly state: State;
}

function typeKey(type: Type | undefined): string {
  return type?.kind === "integer" ? `${type.signed ? "i" : "u"}${type.bits}` : (type?.kind[0] ?? "");
}

function sortedValues(values: ReadonlyMap<string, Term>): [string, Term][] {
  return [...values].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** The objects that variables point to. */
export function rootsOf(setting: Setting, { values, stack }: Pick<State, "values" | "stack">): number[] {
  const bases = [values, ...stack.map((activation) => activation.values)].flatMap((each) =>
    sortedValues(new Map([...each].filter(([name]) => setting.isBase(name)))),
  );
  return bases.map(([, base]) => Number(base.constant)).filter((id) => id > NULL);
}

class Walk {
  readonly key: (string | number)[] = [];
  readonly slots: Slot[] = [];
  readonly values: Map<string, Term>;
  readonly numbers: ReadonlyMap<number, number>;
  private readonly names = new Map<string, number[]>();

  constructor(
    private readonly setting: Setting,
    private readonly state: State,
    private readonly replace: (slot: Slot, index: number) => Term,
  ) {
    this.numbers = new Map([...reachableFrom(state.heap, rootsOf(setting, state))].map((id, index) => [id, index + 1]));
    this.values = this.variables(state.values, "");
  }

  private slot(name: string, term: Term, bounds: Range = {}, inBytes = false): Term {
    const slot = { name, term, bounds, inBytes };
    return this.replace(slot, this.slots.push(slot) - 1);
  }

  private base({ constant: id }: Term): Term {
    const number = this.numbers.get(Number(id)) ?? Number(id);
    this.key.push(number);
    return constant(number);
  }

  private address(name: string, { base, offset }: Address): Address {
    return { base: this.base(base), offset: this.slot(`${name}.offset`, offset, {}, true) };
  }

  private scalar(name: string, type: Type | undefined, term: Term): Term {
    const bounds = type?.kind === "integer" ? boundsOf(this.setting.c, type) : {};
    return this.slot(name, term, bounds);
  }

  variables(values: ReadonlyMap<string, Term>, suffix: string): Map<string, Term> {
    const { setting } = this;
    this.key.push("(");
    const entries = sortedValues(values).map(([name, term]): [string, Term] => {
      this.key.push(name);
      if (setting.isBase(name)) return [name, this.base(term)];
      const { min, max } = setting.c.variables.all.get(name) ?? {};
      return [name, this.slot(name + suffix, term, { min, max }, setting.offsetNames.has(name))];
    });
    return new Map(entries);
  }

  private cell(name: string, cell: Cell): Cell {
    const [first, offset] = cell.terms;
    this.key.push(cell.bytes, typeKey(cell.type));
    if (!first) return cell;
    if (!offset) return { ...cell, terms: [this.scalar(name, cell.type, first)] };
    const address = this.address(name, { base: first, offset });
    return { ...cell, terms: [address.base, address.offset] };
  }

  private segment(name: string, { nodes, links, exit, last }: Segment, cells: HeapObject["cells"]): Segment {
    this.key.push(
      "segment",
      [...links.keys()].join("&"),
      sortedCells(last)
        .map(([offset]) => offset)
        .join("&"),
    );
    const values = sortedCells(last).map(([offset, term]) => {
      return [offset, this.scalar(`${name}:last.at${offset}`, cells.get(offset)?.type, term)] as const;
    });
    const count = this.slot(`${name}:nodes`, nodes, { min: 1n });
    return { nodes: count, links, last: new Map(values), exit: exit && this.address(`${name}:exit`, exit) };
  }

  /** An element is kept while the program's own term for its offset still means the same. */
  private elements(name: string, { elements }: HeapObject): HeapObject["elements"] {
    const { values } = this.state;
    const kept = elements.filter(
      ({ source, offset }) =>
        [...termVariables(source)].every((each) => values.has(each)) &&
        termKey(substituteTerm(source, (each) => values.get(each))) === termKey(offset),
    );
    return kept.map(({ source, type, value }, index) => {
      this.key.push(termKey(source), typeKey(type));
      const offset = substituteTerm(source, (each) => this.values.get(each));
      return { source, type, offset, value: this.scalar(`${name}:element${index || ""}`, type, value) };
    });
  }

  object(id: number): HeapObject {
    const object = this.state.heap.get(id) as HeapObject;
    const { block, kind, status, rest, terminator } = object;
    const count = memo(this.names, block.name, () => []).push(id);
    const name = count === 1 ? block.name : `${block.name}.object${count}`;
    this.key.push("{", kind, status, rest);
    const size = status === "dead" ? constant(0) : this.slot(`${name}:size`, object.size, {}, true);
    // A literal's cells are given by its kind.
    const cells = block.storage === "literal" && block.contents ? object.cells : new Map<number, Cell>();
    for (const [offset, cell] of cells === object.cells ? [] : sortedCells(object.cells)) {
      this.key.push(`@${offset}`);
      cells.set(offset, this.cell(`${name}:at${offset}`, cell));
    }
    this.key.push("end", terminator?.bytes ?? 0);
    const end = terminator && { ...terminator, offset: this.slot(`${name}:end`, terminator.offset, {}, true) };
    const elements = this.elements(name, object);
    const segment = object.segment && this.segment(name, object.segment, cells);
    return { block, kind, status, rest, size, cells, terminator: end, elements, segment };
  }
}

/** Takes a state apart, and puts it together with other terms in its slots if `replace` gives any. */
export function shapeOf(setting: Setting, state: State, replace = (slot: Slot, _index: number) => slot.term): Shape {
  const { location, bottom } = state;
  const walk = new Walk(setting, state, replace);
  walk.key.push("at", location, bottom?.call.exit ?? "", bottom?.context ?? "");
  const stack = state.stack.map(({ call, values }, depth) => {
    walk.key.push("from", call.resume);
    return { call, values: walk.variables(values, `:call${depth + 1}`) };
  });
  const heap = new Map([...walk.numbers].map(([id, number]) => [number, walk.object(id)]));
  setting.work += walk.key.length;
  return { key: walk.key.join(), slots: walk.slots, state: { location, values: walk.values, heap, stack, bottom } };
}

// Which part of an object each item of an initialiser is for, by C17 6.7.9: a designator moves the current object,
// inner braces may be left out, and a later item overrides an earlier one.
import { add, at, constant, multiply, range } from "@proofspace/logic";
import { malformed, part, parts, type Syntax } from "../text/syntax.ts";
import { constantOf } from "./constants.ts";
import type { Context, Place } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { stringBytes } from "./lvalues.ts";
import { bytesIn } from "./places.ts";
import { isAggregate, memberOf, type Type } from "./types.ts";

export type Memory = Place & { kind: "memory" };

/** The index of an element or a member at each level. */
type Path = readonly number[];

export interface Item {
  readonly path: Path;
  readonly place: Memory;
  /** An expression, or one character of a string. */
  readonly value: Syntax | number;
}

export function charactersFor(type: Type, node: Syntax): number[] | undefined {
  if (type.kind !== "array" || type.element.kind !== "integer") return undefined;
  return stringBytes((node.type === "initializer_list" && node.children[0]) || node);
}

const MAY_BE_RECORD = /^(?!(?:number_literal|string_literal|(?:unary|binary|update|sizeof)_expression)$)/;

function startsWith(path: Path, prefix: Path): boolean {
  return prefix.every((index, depth) => path[depth] === index);
}

export class Subobjects {
  items: Item[] = [];
  /** How many elements an array with no length gets. */
  length = 0;
  /** Whether there is no designator, no brace is left out, and no item is a whole structure. */
  isPlain = true;
  /** Whether compilers agree on it: there is no range, no item too many, and no part of a whole value is overridden. */
  isExact = true;
  /** The expressions that a later item overrides. A compiler may or may not evaluate them. */
  readonly overridden: Syntax[] = [];
  private hasDesignators = false;

  constructor(
    private readonly c: Context,
    private readonly whole: Memory,
    initializer: Syntax,
  ) {
    this.fill([], initializer);
  }

  private partOf({ type, address }: Memory, index: number): Memory | undefined {
    const member = "layout" in type ? type.layout?.members[index] : undefined;
    const isElement = type.kind === "array" && index >= 0 && (!type.length || index < type.length.constant);
    const inner = isElement ? type.element : member?.type;
    if (!inner) return undefined;
    const offset = member ? constant(member.offset) : multiply(index, bytesIn(this.c, inner));
    return { kind: "memory", type: inner, address: { base: address.base, offset: add(address.offset, offset) } };
  }

  private placeAt(path: Path): Memory | undefined {
    return path.reduce<Memory | undefined>((place, index) => place && this.partOf(place, index), this.whole);
  }

  /** Drops what was given for this part, and for the other members of each union that it lies in. */
  private clear(path: Path): void {
    this.length = Math.max(this.length, (path[0] ?? -1) + 1);
    if (!this.hasDesignators) return;
    const unions = range(path.length).filter((depth) => this.placeAt(path.slice(0, depth))?.type.kind === "union");
    this.items = this.items.filter((item) => {
      const isRival = (depth: number) =>
        startsWith(item.path, path.slice(0, depth)) && item.path[depth] !== path[depth];
      if (item.path.length < path.length && startsWith(path, item.path)) this.isExact = false;
      if (!startsWith(item.path, path) && !unions.some(isRival)) return true;
      if (typeof item.value !== "number") this.overridden.push(item.value);
      return false;
    });
  }

  private fill(path: Path, node: Syntax): void {
    const place = this.placeAt(path) ?? malformed(node, "this initialises no part of the object");
    const characters = charactersFor(place.type, node);
    this.clear(path);
    if (characters) {
      if (path.length === 0) this.length = characters.length;
      for (const [index, value] of characters.entries()) {
        const element = this.partOf(place, index);
        if (element) this.items.push({ path: [...path, index], place: element, value });
      }
    } else if (node.type !== "initializer_list") {
      this.isPlain &&= !isAggregate(place.type);
      this.items.push({ path, place, value: node });
    } else if (isAggregate(place.type)) this.list(path, node);
    else this.fill(path, node.children[0] ?? malformed(node, "this initialiser is empty"));
  }

  private list(outer: Path, { children }: Syntax): void {
    let next: Path | undefined = this.placeAt([...outer, 0]) && [...outer, 0];
    for (const item of children) {
      const isPair = item.type === "initializer_pair";
      this.hasDesignators ||= isPair;
      this.isPlain &&= !isPair;
      const value = isPair ? part(item, "value") : item;
      const path: Path | undefined = isPair ? this.designated(outer, item) : next;
      const target = path && this.descend(path, value);
      if (!target) {
        this.isExact = false;
        return;
      }
      this.fill(target, value);
      next = this.after(target, outer.length);
    }
  }

  /** Goes down to the first part that the item can initialise, where braces are left out. */
  private descend(path: Path, node: Syntax): Path | undefined {
    const { type } = this.placeAt(path) ?? {};
    if (!type) return undefined;
    if (node.type === "initializer_list" || !isAggregate(type) || charactersFor(type, node)) return path;
    this.isPlain = false;
    const mayBeWhole = "layout" in type && MAY_BE_RECORD.test(node.type);
    const given = mayBeWhole ? this.c.flow.aside(() => evaluate(this.c, node)).value.type : undefined;
    return given && "layout" in given && given.layout === (type as typeof given).layout
      ? path
      : this.descend([...path, 0], node);
  }

  private after(path: Path, depth: number): Path | undefined {
    if (path.length <= depth) return undefined;
    const outer = path.slice(0, -1);
    const next = [...outer, at(path, outer.length) + 1];
    return this.placeAt(outer)?.type.kind !== "union" && this.placeAt(next) ? next : this.after(outer, depth);
  }

  private designated(outer: Path, pair: Syntax): Path | undefined {
    const path = [...outer];
    for (const { type: form, children } of parts(pair, "designator")) {
      const key = at(children, 0);
      let type = this.placeAt(path)?.type;
      if (form === "subscript_designator" && type?.kind === "array") {
        path.push(Number(constantOf(this.c, key).term.constant));
        continue;
      }
      if (form !== "field_designator") return undefined;
      // A member of an anonymous member is named as if it were the outer one's.
      for (let name: string | undefined; name === undefined; ) {
        const members = (type && "layout" in type && type.layout?.members) || [];
        const index = members.findIndex((each) =>
          each.name === undefined ? memberOf(each.type, key.token.text) : each.name === key.token.text,
        );
        if (index < 0) return undefined;
        path.push(index);
        ({ name, type } = at(members, index));
      }
    }
    return path;
  }
}

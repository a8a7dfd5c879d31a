import { at, memo } from "@proofspace/logic";
import { InputError } from "../../errors.ts";
import type { Entity } from "../text/syntax.ts";
import { positionOf, type Token } from "../text/tokens.ts";
import { BUILT_IN_TYPES } from "./keywords.ts";

/** The names of one scope. A tag is kept as `tag name`. */
export type Names = Map<string, Entity>;

/** C's rules of scope and linkage (C17 6.2.1 to 6.2.3), applied to one file in the order of its text. */
export class Scopes {
  private readonly open: Names[] = [new Map()];
  /** Functions that this file has called with no declaration. */
  private readonly implicit = new Set<string>();

  /** All files of a program share `externals`. */
  constructor(private readonly externals: Names) {
    for (const name of BUILT_IN_TYPES) this.declare(name, "type");
  }

  get inFile(): boolean {
    return this.open.length === 1;
  }

  private get innermost(): Names {
    return at(this.open, this.open.length - 1);
  }

  enter(names: Names = new Map()): void {
    this.open.push(names);
  }

  leave(): Names {
    return at(this.open.splice(-1), 0);
  }

  find(name: string): Entity | undefined {
    return this.open.findLast((names) => names.has(name))?.get(name);
  }

  findHere(name: string): Entity | undefined {
    return this.innermost.get(name);
  }

  /** A new entity with no linkage. */
  declare(name: string, kind: Entity["kind"]): Entity {
    const entity = { name, kind, local: !this.inFile, declarations: [] };
    this.innermost.set(name, entity);
    return entity;
  }

  private external(name: string, kind: Entity["kind"]): Entity {
    return memo(this.externals, name, () => ({ name, kind, local: false, declarations: [] }));
  }

  /** A function that is called with no declaration in scope. */
  called(name: string): Entity {
    if (!this.externals.has(name)) this.implicit.add(name);
    return this.external(name, "function");
  }

  /** An object or a function with linkage: the one of that name that is in scope, or else one that all files share. */
  link(name: Token, kind: "object" | "function", isStatic: boolean): Entity {
    const visible = this.find(name.text);
    const linked = visible && !visible.local && (visible.kind === "object" || visible.kind === "function");
    const own = isStatic && !this.implicit.has(name.text);
    const entity = linked ? visible : own ? this.declare(name.text, kind) : this.external(name.text, kind);
    if (entity.kind !== kind) {
      throw new InputError(`${name.text} is declared both as a function and as a variable`, positionOf(name));
    }
    this.innermost.set(name.text, entity);
    return entity;
  }
}

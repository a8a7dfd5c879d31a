import { at } from "@proofspace/logic";
import { InputError, Unsupported } from "../../errors.ts";
import { positionOf, type Token } from "./tokens.ts";

/** A node of the syntax tree. Of the punctuation only operators are kept, each with its spelling as its type. */
export interface Syntax {
  readonly type: string;
  /** Its role in its parent. */
  readonly field: string | null;
  /** Its first token, which is all of a name or a literal. */
  readonly token: Token;
  /** How deeply it is nested. A chain of `else if` counts once. */
  readonly depth: number;
  readonly children: Syntax[];
  /** What a name, or a structure, union or enumeration, stands for. A name that is not declared has none. */
  readonly entity?: Entity;
}

/** One thing that declarations name, as C's rules of scope and linkage identify it. */
export interface Entity {
  readonly name: string;
  readonly kind: "object" | "function" | "type" | "constant" | "tag";
  /** Whether it belongs to one block or one parameter list. */
  readonly local: boolean;
  /** In the order of the text. A tag and a constant have the specifier that defines them, and nothing else. */
  readonly declarations: Declaration[];
}

export interface Declaration {
  readonly node: Syntax;
  readonly declarator?: Syntax;
}

export function optional(node: Syntax, field: string): Syntax | undefined {
  return node.children.find((child) => child.field === field);
}

export function part(node: Syntax, field: string): Syntax {
  return optional(node, field) ?? unsupported(node, `this form of ${describe(node)}`);
}

export function parts(node: Syntax, field: string): Syntax[] {
  return node.children.filter((child) => child.field === field);
}

export function unparenthesised(node: Syntax): Syntax {
  return node.type === "parenthesized_expression" ? unparenthesised(at(node.children, 0)) : node;
}

export function ofType(node: Syntax, type: string): Syntax[] {
  return node.children.filter((child) => child.type === type);
}

export function hasStorage(node: Syntax, storage: string): boolean {
  return node.children.some(({ type, token }) => type === "storage_class_specifier" && token.text === storage);
}

/** A declarator and those inside it, from the outside in. The last is the name, if there is one. */
export function layersOf(declarator: Syntax | undefined): Syntax[] {
  const layers: Syntax[] = [];
  for (let node = declarator; node; node = optional(node, "declarator")) layers.push(node);
  return layers;
}

/** The pointer, array or function declarator next to the name, which says what kind of thing is declared. */
export function derivationOf(declarator: Syntax | undefined): Syntax | undefined {
  return layersOf(declarator).findLast(({ type }) => /^(?:pointer|array|function)_declarator$/.test(type));
}

export function nameIn(declarator: Syntax | undefined): Syntax | undefined {
  return layersOf(declarator).find(({ type }) => type === "identifier");
}

export function descendants(root: Syntax): Syntax[] {
  const found = [root];
  for (const node of found) for (const child of node.children) found.push(child);
  return found;
}

/** Whether this node by itself changes a variable or calls a function. */
export function hasEffect({ type }: Syntax): boolean {
  return /^(?:update|assignment|call)_expression$/.test(type);
}

export function describe(node: Syntax): string {
  return node.type.replaceAll("_", " ");
}

export function unsupported(node: Syntax, construct: string): never {
  throw new Unsupported(construct, positionOf(node.token));
}

export function malformed(node: Syntax, cause: string): never {
  throw new InputError(cause, positionOf(node.token));
}

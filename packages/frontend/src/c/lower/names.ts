import { at, constant } from "@proofspace/logic";
import {
  type Declaration,
  descendants,
  type Entity,
  hasStorage,
  malformed,
  type Syntax,
  unsupported,
} from "../text/syntax.ts";
import { argumentOf, attributesOf, named } from "./attributes.ts";
import type { Binding, Callable, Context } from "./context.ts";
import { declared } from "./declarators.ts";
import { taggedType } from "./specifiers.ts";
import { createGlobal } from "./statics.ts";
import { CHAR, INT, pointerTo, type Type } from "./types.ts";

function builtInType(c: Context, name: string): Type {
  if (name !== "__builtin_va_list") return { kind: "unknown", name: `${name} of GNU C` };
  if (c.dialect.model === "ILP32") return pointerTo(CHAR);
  const layout = { members: [], size: 24n, alignment: 8n, flexible: false };
  return { kind: "array", element: { kind: "struct", layout }, length: constant(1) };
}

export function attributesOfAll({ declarations }: Entity): Syntax[] {
  return declarations.flatMap(({ node, declarator }) => attributesOf(node, declarator));
}

/** Refuses another name for the linker, unless it is glibc's for another version of the same function. */
export function checkLinkName(entity: Entity): void {
  for (const label of named(attributesOfAll(entity), "asm")) {
    const versions = [argumentOf(label), argumentOf(label).replace(/^__(?:isoc\d+|xpg)_|64$/, "")];
    if (!versions.includes(entity.name)) unsupported(label, `${entity.name}, which has another name for the linker`);
  }
}

export function isWeak({ node, declarator }: Declaration): boolean {
  return named(attributesOf(node, declarator), "weak").length > 0;
}

/** The definition that a linker would choose. Files may share an `inline` one, from a header. */
export function definitionOf({ name, declarations }: Entity): Declaration | undefined {
  const all = declarations.filter(({ node }) => node.type === "function_definition");
  const strong = all.length > 1 ? all.filter((each) => !isWeak(each)) : [];
  const [first, ...others] = strong.length > 0 ? strong : all;
  const textOf = ({ node }: Declaration) =>
    descendants(node)
      .map(({ token }) => token.text)
      .join(" ");
  for (const other of others) {
    if (!all.some(({ node }) => hasStorage(node, "inline"))) malformed(other.node, `${name} is defined twice`);
    if (first && textOf(first) !== textOf(other)) unsupported(other.node, `two definitions of ${name}`);
  }
  return first;
}

function callable(c: Context, entity: Entity): Callable {
  checkLinkName(entity);
  const definition = definitionOf(entity);
  const declaration = definition ?? entity.declarations.at(-1);
  if (!declaration) return { kind: "function", type: { kind: "function", result: INT }, implicit: true };
  const { type } = declared(c, declaration.node, declaration.declarator);
  if (type.kind !== "function") return unsupported(declaration.node, `the type of ${entity.name}`);
  const noreturn = named(attributesOfAll(entity), "noreturn").length > 0;
  return { kind: "function", type, definition: definition?.node, noreturn };
}

function lowered(c: Context, entity: Entity): Binding | undefined {
  const declaration = entity.declarations[0];
  if (entity.kind === "function") return callable(c, entity);
  if (entity.kind === "object") return { kind: "variable", place: createGlobal(c, entity) };
  if (entity.kind === "type") {
    return {
      kind: "type",
      type: declaration ? declared(c, declaration.node, declaration.declarator).type : builtInType(c, entity.name),
    };
  }
  taggedType(c, at(entity.declarations, 0).node);
  return c.globals.find(entity);
}

/** What a name stands for. Whatever is declared outside functions is lowered when it is first used, and only then. */
export function bindingOf(c: Context, name: Syntax): Binding {
  const entity = name.entity ?? c.undeclared(name);
  const known = c.scope.find(entity);
  if (known) return known;
  const isLazy = !entity.local || entity.kind === "constant";
  const binding = isLazy ? c.resolving(name, () => lowered(c, entity)) : undefined;
  if (!binding) return unsupported(name, `${entity.name} in this place`);
  c.globals.bindings.set(entity, binding);
  return binding;
}

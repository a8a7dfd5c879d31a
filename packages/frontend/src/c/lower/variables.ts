import { memo } from "@proofspace/logic";
import { descendants, malformed, part, type Syntax, unparenthesised } from "../text/syntax.ts";
import type { Context, Place } from "./context.ts";
import type { Named } from "./declarators.ts";
import { operatorOf } from "./expressions.ts";
import { completed, fillsWithZeros, initialize } from "./initializers.ts";
import { bytesIn, create, newBlock, pointerAt, startOf } from "./places.ts";
import { isAggregate, type Type } from "./types.ts";
import { letEscape, register } from "./values.ts";

/** Whether `&name` stands anywhere in a function or a file. */
export function isAddressed(c: Context, root: Syntax, name: string): boolean {
  const find = () =>
    descendants(root)
      .filter((node) => node.type === "pointer_expression" && operatorOf(node) === "&")
      .map((node) => unparenthesised(part(node, "argument")))
      .filter(({ type }) => type === "identifier")
      .map(({ token }) => token.text);
  return memo(c.addressed, root, () => new Set(find())).has(name);
}

/** The variables of `main` and the globals keep their names. Those of another function `f` are `f.name`. */
export function qualified(owner: string | undefined, name: Syntax): string {
  return owner === undefined || owner === "main" ? name.token.text : `${owner}.${name.token.text}`;
}

export function newPlace(c: Context, name: Syntax, type: Type, storage: "static" | "declared", zeroed: boolean): Place {
  const frame = c.scope === c.globals ? undefined : c.frames.at(-1);
  const hint = qualified(frame?.name, name);
  if (!isAggregate(type) && !isAddressed(c, frame?.definition ?? c.file, name.token.text))
    return register(c, type, hint);
  const block = newBlock(c, { name: hint, size: bytesIn(c, type), storage, zeroed });
  return { kind: "memory", type, address: startOf(block), block };
}

export function bind(c: Context, name: Syntax, place: Place): void {
  c.scope.bindings.set(name.token.text, { kind: "variable", place });
}

function mentions(root: Syntax, name: Syntax): boolean {
  return descendants(root).some(({ type, token }) => type === "identifier" && token.text === name.token.text);
}

export function declareAutomatic(c: Context, { name, type, initializer }: Named): Place {
  if (c.scope.bindings.has(name.token.text)) malformed(name, `${name.token.text} is declared twice`);
  if (type.kind === "unknown" && !type.name.includes(" "))
    c.undeclared({ ...name, token: { ...name.token, text: type.name } });
  const place = newPlace(c, name, completed(type, initializer), "declared", fillsWithZeros(type, initializer));
  bind(c, name, place);
  c.locals = { place, earlier: c.locals, count: (c.locals?.count ?? 0) + 1 };
  create(c, place);
  if (initializer) initialize(c, place, initializer);
  // The items of a list may or may not see what the earlier ones have written.
  if (place.kind === "memory" && initializer?.type === "initializer_list" && mentions(initializer, name)) {
    letEscape(c, pointerAt(place.address, type));
  }
  return place;
}

import { memo } from "@proofspace/logic";
import type { Block } from "../graph/edges.ts";
import { descendants, part, type Syntax, unparenthesised, unsupported } from "../text/syntax.ts";
import type { Context, Place } from "./context.ts";
import { type Named, namedType } from "./declarators.ts";
import { operatorOf } from "./expressions.ts";
import { completed, fillsWithZeros, initialize } from "./initializers.ts";
import { currentFrame } from "./jumps.ts";
import { bytesIn, create, newBlock, startOf } from "./places.ts";
import { isAggregate, type Type } from "./types.ts";
import { register } from "./values.ts";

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

function inMemory(c: Context, type: Type, made: Pick<Block, "name" | "storage" | "zeroed" | "foreign">): Place {
  const block = newBlock(c, { ...made, type, size: bytesIn(c, type) });
  return { kind: "memory", type, address: startOf(block), block };
}

export function newPlace(c: Context, name: Syntax, type: Type, storage: "static" | "declared", zeroed: boolean): Place {
  const frame = c.scope === c.globals ? undefined : c.frames.at(-1);
  const hint = qualified(frame?.name, name);
  const isShared = c.threads !== undefined && storage === "static";
  const needsMemory =
    isShared || isAggregate(type) || isAddressed(c, frame?.definition ?? c.program.root, name.token.text);
  return needsMemory
    ? inMemory(c, type, { name: hint, storage, zeroed, foreign: isShared && !zeroed })
    : register(c, type, hint);
}

export function bind(c: Context, name: Syntax, place: Place): void {
  if (name.entity) c.scope.bindings.set(name.entity, { kind: "variable", place });
}

/** Starts the life of an automatic object, which lasts to the end of the scope. */
function begin(c: Context, place: Place, initializer: Syntax | undefined): void {
  c.locals = { place, earlier: c.locals, count: (c.locals?.count ?? 0) + 1 };
  const start = c.flow.edges.length;
  create(c, place);
  if (!initializer) return;
  initialize(c, place, initializer);
  // An initialiser that reads its own object may see what its list has written, or what it held before a `goto`.
  if (place.kind === "register" || (initializer.type !== "initializer_list" && currentFrame(c).labels.size === 0))
    return;
  const loads = c.flow.edges.slice(start).flatMap(({ effect }) => (effect?.kind === "load" ? [effect.address] : []));
  c.races.push([[place.address], loads]);
}

export function declareAutomatic(c: Context, { name, type, initializer }: Named): Place {
  if (type.kind === "unknown" && !type.name.includes(" ")) {
    c.undeclared({ ...name, token: { ...name.token, text: type.name } });
  }
  const place = newPlace(c, name, completed(c, type, initializer), "declared", fillsWithZeros(type, initializer));
  bind(c, name, place);
  begin(c, place, initializer);
  return place;
}

/** `(type) { … }`, an automatic object with no name. */
export function compoundLiteral(c: Context, node: Syntax): Place {
  if (c.scope === c.globals || c.frames.length === 0) unsupported(node, "a compound literal outside a function");
  const initializer = part(node, "value");
  const type = completed(c, namedType(c, part(node, "type")), initializer);
  const place = inMemory(c, type, { name: `memory${node.token.line}`, storage: "declared", zeroed: true });
  begin(c, place, initializer);
  return place;
}

import { memo, termVariables } from "@proofspace/logic";
import { isChoice } from "@proofspace/program";
import { type Edge, edgeReads } from "../graph/edges.ts";
import { descendants, malformed, part, type Syntax, TAGGED, unparenthesised, unsupported } from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import type { Context, Place } from "./context.ts";
import { type Declared, declaredBy, specifiedType } from "./declarators.ts";
import { operatorOf } from "./expressions.ts";
import { completed, fillsWithZeros, initialize, isAggregate } from "./initializers.ts";
import { bytesIn, create, newBlock, pointerAt, startOf, store } from "./places.ts";
import { type FunctionType, REALIGNED, type Type } from "./types.ts";
import { letEscape, literal, register } from "./values.ts";

type Named = Declared & { readonly name: Syntax };

function hasStorage(node: Syntax, storage: string): boolean {
  return node.children.some(({ type, token }) => type === "storage_class_specifier" && token.text === storage);
}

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

function newPlace(c: Context, name: Syntax, type: Type, storage: "static" | "declared", zeroed: boolean): Place {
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

function mentions(root: Syntax, name: Syntax): boolean {
  return descendants(root).some(({ type, token }) => type === "identifier" && token.text === name.token.text);
}

/** Code that runs before `main` can read only static variables, and those that it sets itself. */
function runsAlone(c: Context, edges: readonly Edge[]): boolean {
  const own = new Set(edges.flatMap(({ updates }) => [...updates.keys()]));
  return edges.every((edge) =>
    [...edgeReads(edge)].every((name) => isChoice(name) || own.has(name) || c.statics.has(name)),
  );
}

/** Makes a static variable, with the code that sets it up before `main`. One that is not defined here has any value. */
function createStatic(c: Context, { name, type, initializer }: Named, defined: boolean): Place {
  const { value, ...code } = c.flow.aside(() => {
    c.flow.position = positionOf(name.token);
    const place = newPlace(c, name, completed(type, initializer), "static", defined);
    bind(c, name, place);
    create(c, place, `the external variable ${name.token.text}`);
    for (const each of place.kind === "register" ? place.names : termVariables(place.address.base)) c.statics.add(each);
    if (place.kind === "memory" && !defined) letEscape(c, pointerAt(place.address, type));
    if (initializer) initialize(c, place, initializer);
    else if (defined && place.kind === "register") store(c, place, literal(0));
    return place;
  });
  if (!runsAlone(c, code.edges)) unsupported(name, "a static variable that depends on an automatic one");
  c.prologue.push(code);
  return value;
}

function declareFunction(c: Context, node: Syntax, name: Syntax, type: FunctionType): void {
  const known = c.globals.find(name.token.text);
  const earlier = known?.kind === "function" ? known : undefined;
  const definition = node.type === "function_definition" ? node : undefined;
  if (definition && earlier?.definition) malformed(name, `${name.token.text} is defined twice`);
  const binding = { kind: "function", type, definition, noreturn: node.attributed || earlier?.noreturn } as const;
  c.scope.bindings.set(name.token.text, earlier?.definition ? earlier : binding);
}

function defineType(c: Context, node: Syntax, name: Syntax, type: Type): void {
  c.scope.bindings.set(name.token.text, { kind: "type", type: node.attributed ? REALIGNED : type });
}

/** Declares the types and functions of a declaration, and hands each variable to `declareVariable`. */
function declare(c: Context, node: Syntax, declareVariable: (variable: Named) => void): void {
  if (TAGGED.test(node.type)) specifiedType(c, node);
  else {
    for (const each of declaredBy(c, node)) {
      const { name, type } = each;
      if (node.type === "type_definition") defineType(c, node, name, type);
      else if (type.kind === "function") declareFunction(c, node, name, type);
      else if (node.type === "function_definition") malformed(name, `${name.token.text} has a body but no parameters`);
      else declareVariable(each);
    }
  }
}

export function isDeclaration({ type }: Syntax): boolean {
  return type === "declaration" || type === "type_definition" || TAGGED.test(type);
}

/** All inlined copies of a function share it. */
function staticLocal(c: Context, variable: Named): Place {
  return memo(c.staticLocals, variable.name, () => createStatic(c, variable, true));
}

export function declareLocal(c: Context, node: Syntax): void {
  declare(c, node, (variable) => {
    const { name } = variable;
    const global = hasStorage(node, "extern") ? c.globals.find(name.token.text) : undefined;
    if (global?.kind === "global") bind(c, name, global.create());
    else if (global) c.scope.bindings.set(name.token.text, global);
    else if (hasStorage(node, "extern")) unsupported(name, "an external variable that is declared only in a function");
    else if (hasStorage(node, "static")) bind(c, name, staticLocal(c, variable));
    else declareAutomatic(c, variable);
  });
}

/** A global as all its declarations so far give it. One that is only `extern` is not `defined`. */
interface Global extends Named {
  readonly defined: boolean;
}

function redeclared(earlier: Global | undefined, later: Global): Global {
  if (!earlier) return later;
  const kept = earlier.initializer || (earlier.defined && !later.defined) ? earlier : later;
  const lacksLength = later.type.kind === "array" && !later.type.length;
  return { ...kept, type: lacksLength ? earlier.type : later.type };
}

/** A global may be declared many times. It is made on first use. */
export function declareGlobals(c: Context): void {
  const known = new Map<string, Global>();
  for (const node of c.file.children) {
    c.flow.position = positionOf(node.token);
    if (node.type === "expression_statement" && node.children.length === 0) continue;
    if (!isDeclaration(node) && node.type !== "function_definition") malformed(node, "a declaration is needed here");
    declare(c, node, (variable) => {
      const name = variable.name.token.text;
      const defined = variable.initializer !== undefined || !hasStorage(node, "extern");
      const global = redeclared(known.get(name), { ...variable, defined });
      known.set(name, global);
      c.globals.bindings.set(name, { kind: "global", create: () => createGlobal(c, global) });
    });
  }
}

function createGlobal(c: Context, global: Global): Place {
  const { scope } = c;
  c.scope = c.globals;
  const place = createStatic(c, global, global.defined);
  c.scope = scope;
  return place;
}

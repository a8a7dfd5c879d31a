import {
  derivationOf,
  type Entity,
  hasStorage,
  malformed,
  nameIn,
  optional,
  part,
  type Syntax,
} from "../text/syntax.ts";
import { attributes } from "./attributes.ts";
import { attributed, declarator } from "./declarators.ts";
import { assignment, designators } from "./expressions.ts";
import { isName } from "./keywords.ts";
import { as, type Node, node, type Parser } from "./parser.ts";
import { seesSpecifier, specifiers } from "./specifiers.ts";
import { block } from "./statements.ts";

/** Skips one, if it comes next. It has no effect on a file that compiles. */
export function staticAssertion(p: Parser): boolean {
  if (!p.accept("_Static_assert")) return false;
  p.group();
  p.expect(";");
  return true;
}

function item(p: Parser): Node {
  const token = p.peek();
  const isOld = isName(token) && p.sees(":", 1);
  const path = isOld
    ? [as("designator", node("field_designator", token, [node("field_identifier", p.take())]))]
    : designators(p);
  if (path.length === 0) return initializer(p);
  p.accept(isOld ? ":" : "=");
  return node("initializer_pair", token, [...path, as("value", initializer(p))]);
}

export function initializer(p: Parser): Node {
  const open = p.accept("{");
  return open
    ? node(
        "initializer_list",
        open,
        p.nested(() => p.list("}", () => item(p))),
      )
    : assignment(p);
}

/** Whether a declarator declares a function, by its own form or through a `typedef` or a `typeof`. */
function isFunction(owner: Syntax, inner: Syntax | undefined): boolean {
  for (let declaration = { node: owner, declarator: inner }; ; ) {
    const derivation = derivationOf(declaration.declarator);
    if (derivation) return derivation.type === "function_declarator";
    const type = part(declaration.node, "type");
    const operand = type.type === "typeof_specifier" ? type.children[0] : undefined;
    if (operand?.field === "value") return operand.entity?.kind === "function";
    const named = operand
      ? { node: operand, declarator: optional(operand, "declarator") }
      : type.entity?.declarations[0];
    if (!named || type.entity?.kind === "tag") return false;
    declaration = { node: named.node, declarator: named.declarator };
  }
}

function entityOf(p: Parser, owner: Syntax, inner: Syntax, name: Syntax, oldStyle: boolean): Entity {
  const { text } = name.token;
  if (owner.type === "type_definition") return p.scopes.declare(text, "type");
  const earlier = p.scopes.findHere(text);
  if (oldStyle) return earlier ?? malformed(name, `${text} is not a parameter`);
  const kind = isFunction(owner, inner) ? "function" : "object";
  const linked = kind === "function" || p.scopes.inFile || hasStorage(owner, "extern");
  if (earlier && (earlier.local || !linked)) malformed(name, `${text} is declared twice`);
  return linked ? p.scopes.link(name.token, kind, hasStorage(owner, "static")) : p.scopes.declare(text, kind);
}

/** `asm("name")` after a declarator, which gives it another name for the linker. */
function linkName(p: Parser): Node[] {
  const token = p.accept("__asm__");
  const pieces = token ? p.group().map((each) => node("token", each)) : [];
  return token ? [node("attribute", { ...token, text: "asm" }, pieces)] : [];
}

function functionBody(p: Parser, definition: Node, parameters: Syntax): Node {
  definition.type = "function_definition";
  const names = p.parameters.get(parameters);
  p.scoped(() => {
    while (!p.sees("{")) definition.children.push(p.nested(() => declaration(p, true)));
  }, names);
  definition.children.push(as("body", block(p, names)));
  return definition;
}

/** A declaration, or a function's definition. One in the `oldStyle` gives types to the parameters of a definition. */
export function declaration(p: Parser, oldStyle = false): Node {
  const owner = node("declaration", p.peek(), specifiers(p));
  if (hasStorage(owner, "typedef")) owner.type = "type_definition";
  for (let first = true; !(first && p.sees(";")); first = false) {
    const [token, leading] = [p.peek(), attributes(p)];
    const inner = attributed(token, declarator(p, "named"), [...leading, ...linkName(p), ...attributes(p)]);
    const name: Node | undefined = nameIn(inner);
    if (!inner || !name) return p.missing("a name");
    name.entity = entityOf(p, owner, inner, name, oldStyle);
    const value = p.accept("=") && as("value", initializer(p));
    const whole = as("declarator", value ? node("init_declarator", token, [as("declarator", inner), value]) : inner);
    owner.children.push(whole);
    name.entity.declarations.push({ node: owner, declarator: whole });
    const derivation = first && !value && owner.type === "declaration" ? derivationOf(inner) : undefined;
    const parameters = derivation && optional(derivation, "parameters");
    const hasBody = p.sees("{") || (parameters?.children[0]?.type === "identifier" && seesSpecifier(p));
    if (parameters && hasBody) return functionBody(p, owner, parameters);
    if (!p.accept(",")) break;
  }
  p.expect(";");
  return owner;
}

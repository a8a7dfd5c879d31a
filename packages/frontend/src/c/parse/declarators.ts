import { nameIn } from "../text/syntax.ts";
import type { Token } from "../text/tokens.ts";
import { attributes, pastAttributes, seesAttribute } from "./attributes.ts";
import { assignment } from "./expressions.ts";
import { isName, QUALIFIERS } from "./keywords.ts";
import { as, type Node, node, type Parser } from "./parser.ts";
import { seesSpecifier, specifiers } from "./specifiers.ts";

/** Whether a declarator must have a name, cannot, or may, as a parameter's. */
type Naming = "named" | "abstract" | "either";

export function attributed(token: Token, inner: Node | undefined, marks: readonly Node[]): Node | undefined {
  return marks.length === 0 ? inner : node("attributed_declarator", token, [as("declarator", inner), ...marks]);
}

/** The qualifiers and attributes after a `*` or a `[`. */
function qualifiers(p: Parser): Node[] {
  const found: Node[] = [];
  for (;;) {
    if (seesAttribute(p)) found.push(...attributes(p));
    else if (QUALIFIERS.has(p.peek().text) || p.sees("static")) found.push(node("type_qualifier", p.take()));
    else return found;
  }
}

function declareParameter(p: Parser, name: Node | undefined): void {
  if (name) name.entity = p.scopes.declare(name.token.text, "object");
}

function parameter(p: Parser): Node {
  const token = p.peek();
  if (p.accept("...")) return node("variadic_parameter", token);
  if (isName(token) && !seesSpecifier(p) && (p.sees(",", 1) || p.sees(")", 1))) {
    const name = node("identifier", p.take());
    declareParameter(p, name);
    return name;
  }
  if (!isName(token) && !seesSpecifier(p) && !seesAttribute(p)) p.missing("a parameter");
  const children = specifiers(p, isName(token));
  const inner = attributed(token, declarator(p, "either"), attributes(p));
  declareParameter(p, nameIn(inner));
  return node("parameter_declaration", token, [...children, as("declarator", inner)]);
}

function parameterList(p: Parser): Node {
  const open = p.expect("(");
  p.scopes.enter();
  const list = node(
    "parameter_list",
    open,
    p.nested(() => p.list(")", () => parameter(p))),
  );
  p.parameters.set(list, p.scopes.leave());
  return list;
}

/** Whether the parenthesis that comes next holds a declarator, and not parameters. A type's name is read as a type. */
function seesInnerDeclarator(p: Parser, naming: Naming): boolean {
  if (!p.sees("(") || naming === "named") return p.sees("(");
  const ahead = pastAttributes(p, 1);
  const token = p.peek(ahead);
  return /^[*([]$/.test(token.text) || (naming === "either" && isName(token) && !seesSpecifier(p, ahead));
}

function direct(p: Parser, naming: Naming): Node | undefined {
  const token = p.peek();
  if (seesInnerDeclarator(p, naming)) {
    return p.inParentheses(() => {
      const marks = attributes(p);
      return node("parenthesized_declarator", token, [...marks, as("declarator", declarator(p, naming))]);
    });
  }
  return naming === "named" || (naming === "either" && isName(token)) ? node("identifier", p.name()) : undefined;
}

export function declarator(p: Parser, naming: Naming): Node | undefined {
  const token = p.peek();
  if (p.accept("*")) {
    const marks = qualifiers(p);
    return node("pointer_declarator", token, [
      ...marks,
      as(
        "declarator",
        p.nested(() => declarator(p, naming)),
      ),
    ]);
  }
  for (let inner = direct(p, naming); ; ) {
    if (p.sees("("))
      inner = node("function_declarator", token, [as("declarator", inner), as("parameters", parameterList(p))]);
    else if (!seesAttribute(p) && p.accept("[")) {
      const marks = qualifiers(p);
      if (p.sees("]", 1)) p.accept("*");
      const size = p.sees("]") ? undefined : p.nested(() => assignment(p));
      p.expect("]");
      inner = node("array_declarator", token, [as("declarator", inner), ...marks, as("size", size)]);
    } else return inner;
  }
}

/** The type in a cast or a `sizeof`. */
export function typeName(p: Parser): Node {
  return node("type_descriptor", p.peek(), [...specifiers(p, true), as("declarator", declarator(p, "abstract"))]);
}

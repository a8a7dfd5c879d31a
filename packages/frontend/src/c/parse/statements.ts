import { attributes, pastAttributes } from "./attributes.ts";
import { declaration, staticAssertion } from "./declarations.ts";
import { conditional, expression } from "./expressions.ts";
import { isName } from "./keywords.ts";
import type { Names } from "./names.ts";
import { as, type Node, node, type Parser } from "./parser.ts";
import { seesSpecifier, seesUnknownType } from "./specifiers.ts";

function seesDeclaration(p: Parser): boolean {
  while (p.accept("__extension__"));
  const ahead = pastAttributes(p, 0);
  // GNU attributes with no type after them declare an `int`, unless they stand alone, as `fallthrough` does.
  if (p.sees("__attribute__")) return !p.sees(";", ahead);
  return (seesSpecifier(p, ahead) && !p.sees(":", ahead + 1)) || seesUnknownType(p);
}

/** A label alone. In a block it may stay so, as a thousand cases in a row must not nest. */
function label(p: Parser): Node | undefined {
  const token = p.peek();
  let found: Node;
  if (p.accept("case")) {
    found = node("case_statement", token, [as("value", conditional(p)), as("last", p.accept("...") && conditional(p))]);
  } else if (p.accept("default")) found = node("case_statement", token);
  else if (isName(token) && p.sees(":", 1)) found = node("labeled_statement", p.take());
  else return undefined;
  p.expect(":");
  // What follows a named label directly is an attribute of the label.
  if (found.type === "labeled_statement" && p.sees("__attribute__")) found.children.push(...attributes(p));
  return found;
}

export function block(p: Parser, names?: Names): Node {
  const whole = node("compound_statement", p.expect("{"));
  p.scoped(() => {
    while (!p.accept("}")) {
      if (staticAssertion(p)) continue;
      const found = label(p);
      const leads = found?.type === "labeled_statement" && !p.sees("}") && !p.sees(":", 1) && !p.sees("case");
      if (leads && !seesDeclaration(p))
        found.children.push(
          as(
            "body",
            p.nested(() => statement(p)),
          ),
        );
      whole.children.push(found ?? p.nested(() => (seesDeclaration(p) ? declaration(p) : statement(p))));
    }
  }, names);
  return whole;
}

/** The statement under an `if`, a loop or a `switch`, which is a scope of its own. */
function body(p: Parser): Node {
  return p.nested(() => p.scoped(() => statement(p)));
}

function condition(p: Parser): Node {
  return as("condition", node("parenthesized_expression", p.peek(), [p.inParentheses(() => expression(p))]));
}

/** A chain of `else if` is read in a loop, as it may be thousands long. */
function ifStatement(p: Parser): Node {
  const link = () => node("if_statement", p.take(), [condition(p), as("consequence", body(p))]);
  const first = link();
  let scopes = 0;
  for (let last = first, token = p.accept("else"); token; token = p.accept("else")) {
    const chained = p.sees("if");
    p.scopes.enter();
    scopes++;
    const next = chained ? link() : body(p);
    last.children.push(as("alternative", node("else_clause", token, [next])));
    if (!chained) break;
    last = next;
  }
  for (; scopes > 0; scopes--) p.scopes.leave();
  return first;
}

function until(p: Parser, end: string): Node | undefined {
  const value = p.sees(end) ? undefined : expression(p);
  p.expect(end);
  return value;
}

function forStatement(p: Parser): Node {
  const token = p.take();
  p.expect("(");
  const first = as("initializer", seesDeclaration(p) ? declaration(p) : until(p, ";"));
  return node("for_statement", token, [
    first,
    as("condition", until(p, ";")),
    as("update", until(p, ")")),
    as("body", body(p)),
  ]);
}

function operands(p: Parser, field: string): Node[] {
  const found: Node[] = [];
  if (!p.accept(":")) return found;
  while (!p.sees(":") && !p.sees(")")) {
    if (p.accept("[")) [p.name(), p.expect("]")];
    const token = p.take();
    while (p.peek().kind === "string") p.take();
    found.push(as(field, node("asm_operand", token, p.sees("(") ? [p.inParentheses(() => expression(p))] : [])));
    if (!p.accept(",")) break;
  }
  return found;
}

export function assembly(p: Parser): Node {
  const token = p.take();
  while (p.accept("volatile") || p.accept("inline") || p.accept("goto"));
  const children = p.inParentheses(() => {
    const template: Node[] = [];
    while (p.peek().kind === "string") template.push(as("template", node("token", p.take())));
    return [...template, ...["output", "input", "clobber", "label"].flatMap((field) => operands(p, field))];
  });
  p.expect(";");
  return node("asm_statement", token, children);
}

function ended(p: Parser, whole: Node): Node {
  p.expect(";");
  return whole;
}

function statement(p: Parser): Node {
  const labelled = label(p);
  if (labelled) {
    labelled.children.push(
      as(
        "body",
        p.nested(() => statement(p)),
      ),
    );
    return labelled;
  }
  const token = p.peek();
  const type = `${token.text}_statement`;
  switch (token.text) {
    case "{":
      return block(p);
    case "if":
      return p.scoped(() => ifStatement(p));
    case "for":
      return p.scoped(() => forStatement(p));
    case "while":
    case "switch":
      return p.scoped(() => node(type, p.take(), [condition(p), as("body", body(p))]));
    case "do":
      return p.scoped(() => ended(p, node(type, p.take(), [as("body", body(p)), p.expect("while") && condition(p)])));
    case "break":
    case "continue":
      return ended(p, node(type, p.take()));
    case "return":
      return node(type, p.take(), [until(p, ";")]);
    case "goto":
      p.take();
      if (p.accept("*")) return node("computed_goto", token, [until(p, ";")]);
      return ended(p, node(type, token, [as("label", node("statement_identifier", p.name()))]));
    case "__asm__":
      return assembly(p);
    case "__label__":
      p.take();
      p.list(";", () => p.name());
      return node("local_label", token);
    default:
      if (attributes(p).length > 0) return p.nested(() => statement(p));
      return node("expression_statement", token, [until(p, ";")]);
  }
}

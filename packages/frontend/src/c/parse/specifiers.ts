import { InputError } from "../../errors.ts";
import type { Entity } from "../text/syntax.ts";
import { positionOf, type Token } from "../text/tokens.ts";
import { attributes, seesAttribute } from "./attributes.ts";
import { staticAssertion } from "./declarations.ts";
import { attributed, declarator, typeName } from "./declarators.ts";
import { conditional, expression, seesTypeName } from "./expressions.ts";
import { BASIC_TYPES, BUILT_IN_TYPES, isName, QUALIFIERS, SPECIFIERS, STORAGE_CLASSES, TAGS } from "./keywords.ts";
import { as, type Node, node, type Parser } from "./parser.ts";

const OPENERS = new Set([BASIC_TYPES, QUALIFIERS, STORAGE_CLASSES, TAGS, SPECIFIERS].flatMap((set) => [...set]));

export function seesSpecifier(p: Parser, ahead = 0): boolean {
  const { kind, text } = p.peek(ahead);
  return kind === "word" && (OPENERS.has(text) || p.scopes.find(text)?.kind === "type");
}

/** Whether a name that nothing declares stands where only a type can. It may be one of a header that we have not read. */
export function seesUnknownType(p: Parser): boolean {
  if (!isName(p.peek()) || p.scopes.find(p.peek().text)) return false;
  if (isName(p.peek(1)) || QUALIFIERS.has(p.peek(1).text)) return true;
  let ahead = 1;
  while (p.sees("*", ahead)) ahead++;
  return ahead > 1 && !p.scopes.findHere(p.peek(ahead).text);
}

function member(p: Parser): Node | undefined {
  while (p.accept("__extension__"));
  if (p.accept(";") || staticAssertion(p)) return undefined;
  const field = node("field_declaration", p.peek(), specifiers(p));
  while (!p.sees(";") && !p.sees("}")) {
    const [token, inner] = [p.peek(), p.sees(":") ? undefined : declarator(p, "named")];
    const width = p.accept(":") && as("width", conditional(p));
    const whole = width ? node("bitfield_declarator", token, [as("declarator", inner), width]) : inner;
    field.children.push(as("declarator", attributed(token, whole, attributes(p)) ?? p.missing("a name")));
    if (!p.accept(",")) break;
  }
  if (!p.sees("}")) p.expect(";");
  return field;
}

function members(p: Parser): Node[] {
  const found: (Node | undefined)[] = [];
  while (!p.accept("}")) found.push(member(p));
  return found.filter((each) => each !== undefined);
}

function enumerator(p: Parser, owner: Node): Node {
  const name = p.name();
  const children = [...attributes(p), p.accept("=") && as("value", conditional(p))];
  const entity = p.scopes.declare(name.text, "constant");
  entity.declarations.push({ node: owner });
  return node("enumerator", name, children, entity);
}

/** A definition, and `struct s;` on its own, hide the tag of an outer scope. */
function tagOf(p: Parser, name: Token | undefined, alone: boolean): Entity {
  if (!name) return { name: "", kind: "tag", local: !p.scopes.inFile, declarations: [] };
  const key = `tag ${name.text}`;
  const known = p.sees("{") || (alone && p.sees(";")) ? p.scopes.findHere(key) : p.scopes.find(key);
  if (p.sees("{") && known?.declarations.length)
    throw new InputError(`${name.text} is defined twice`, positionOf(name));
  return known ?? p.scopes.declare(key, "tag");
}

function tagged(p: Parser, alone: boolean): Node {
  const keyword = p.take();
  const leading = attributes(p);
  const name = p.sees("{") || p.sees(":") ? undefined : p.name();
  const fixed = keyword.text === "enum" && p.sees(":") && seesSpecifier(p, 1) && p.take();
  const underlying = fixed
    ? as(
        "underlying_type",
        node(
          "type_descriptor",
          fixed,
          p.nested(() => specifiers(p)),
        ),
      )
    : undefined;
  const entity = tagOf(p, name, alone);
  const children = [as("name", name && node("type_identifier", name)), underlying, ...leading];
  const specifier = node(`${keyword.text}_specifier`, keyword, children, entity);
  const open = p.accept("{");
  if (!open) return specifier;
  entity.declarations.push({ node: specifier });
  const items = p.nested(() => (keyword.text === "enum" ? p.list("}", () => enumerator(p, specifier)) : members(p)));
  specifier.children.push(as("body", node("member_list", open, items)));
  if (p.sees("__attribute__")) specifier.children.push(...attributes(p));
  return specifier;
}

function typeOrValue(p: Parser): Node {
  const isType = seesTypeName(p);
  return p.inParentheses(() => (isType ? as("type", typeName(p)) : as("value", expression(p))));
}

/** A type specifier other than keywords such as `unsigned long`. */
function otherType(p: Parser, alone: boolean, unknown: boolean): Node | undefined {
  const token = p.peek();
  if (TAGS.has(token.text)) return tagged(p, alone);
  if (p.accept("__auto_type")) return node("inferred_type", token);
  if (p.accept("__typeof__")) return node("typeof_specifier", token, [typeOrValue(p)]);
  if (p.accept("_Atomic")) return node("atomic_specifier", token, [typeOrValue(p)]);
  const entity = p.scopes.find(token.text);
  const isType = entity ? entity.kind === "type" : isName(token) && (unknown || seesUnknownType(p));
  return isType ? node("type_identifier", p.take(), [], entity) : undefined;
}

/** What says nothing of which type it is: a storage class, a qualifier or attributes. */
function modifiers(p: Parser): Node[] | undefined {
  const token = p.peek();
  if (seesAttribute(p)) return attributes(p);
  if (STORAGE_CLASSES.has(token.text)) return [node("storage_class_specifier", p.take())];
  if (QUALIFIERS.has(token.text) && !(token.text === "_Atomic" && p.sees("(", 1)))
    return [node("type_qualifier", p.take())];
  if (p.accept("_Noreturn")) return [node("attribute", { ...token, text: "noreturn" })];
  if (!p.accept("_Alignas")) return undefined;
  const operand = typeOrValue(p);
  const value = operand.field === "type" ? node("alignof_expression", token, [operand]) : operand;
  return [node("attribute", { ...token, text: "aligned" }, [value])];
}

/** The specifiers of a declaration, in any order. With no type among them it is `int`, or a name if `unknown` allows one. */
export function specifiers(p: Parser, unknown = false): Node[] {
  const [start, found] = [p.peek(), [] as Node[]];
  const basic: string[] = [];
  let type: Node | undefined;
  for (;;) {
    const [more, { text }] = [modifiers(p), p.peek()];
    if (more) found.push(...more);
    else if (type) break;
    else if (BASIC_TYPES.has(text) || (basic.join() === "_Complex" && BUILT_IN_TYPES.has(text)))
      basic.push(p.take().text);
    else {
      type = basic.length === 0 ? otherType(p, found.length === 0, unknown) : undefined;
      if (!type) break;
    }
  }
  return [...found, as("type", type ?? node("primitive_type", { ...start, text: basic.join(" ") || "int" }))];
}

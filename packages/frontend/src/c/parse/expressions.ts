import { initializer } from "./declarations.ts";
import { typeName } from "./declarators.ts";
import { isName, words } from "./keywords.ts";
import { as, type Node, node, type Parser } from "./parser.ts";
import { seesSpecifier } from "./specifiers.ts";
import { block } from "./statements.ts";

const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((text) => [text, index] as const)));
const ASSIGNMENTS = words("= += -= *= /= %= &= |= ^= <<= >>=");
const PREFIXES = new Map([
  ...[..."+-!~"].map((text) => [text, "unary_expression"] as const),
  ...[..."*&"].map((text) => [text, "pointer_expression"] as const),
  ...["++", "--"].map((text) => [text, "update_expression"] as const),
  ...["__real__", "__imag__"].map((text) => [text, "complex_part"] as const),
]);

function operator(p: Parser): Node {
  const token = p.take();
  return as("operator", node(token.text, token));
}

/** Whether a type in parentheses comes next. A name that nothing declares is a type only where nothing else could be. */
export function seesTypeName(p: Parser): boolean {
  if (!p.sees("(")) return false;
  if (seesSpecifier(p, 1)) return true;
  if (!isName(p.peek(1)) || p.scopes.find(p.peek(1).text)) return false;
  let ahead = 2;
  while (p.sees("*", ahead)) ahead++;
  return p.sees(")", ahead) && (ahead > 2 || p.peek(ahead + 1).kind !== "symbol");
}

/** `a.b[2]`, as `offsetof` and an initialiser have it. */
export function designators(p: Parser): Node[] {
  const found: Node[] = [];
  for (let token = p.peek(); p.accept(".") || p.accept("["); token = p.peek()) {
    if (token.text === ".") found.push(node("field_designator", token, [node("field_identifier", p.name())]));
    else {
      const [first, last] = [conditional(p), p.accept("...") && conditional(p)];
      found.push(node(last ? "subscript_range_designator" : "subscript_designator", token, [first, last]));
      p.expect("]");
    }
  }
  return found.map((each) => as("designator", each));
}

/** The forms that look like calls, but take a type. */
function builtIn(p: Parser): Node | undefined {
  const token = p.peek();
  const form = (type: string, first: () => Node, second: () => Node[]) => {
    p.take();
    return p.inParentheses(() => node(type, token, [first(), ...(p.expect(",") && second())]));
  };
  const [type, value] = [() => as("type", typeName(p)), () => as("value", assignment(p))];
  switch (token.text) {
    case "__builtin_va_arg":
      return form("va_arg_expression", value, () => [type()]);
    case "__builtin_offsetof":
      return form("offsetof_expression", type, () => {
        const first = node("field_designator", p.peek(), [node("field_identifier", p.name())]);
        return [as("designator", first), ...designators(p)];
      });
    case "_Generic":
    case "__builtin_types_compatible_p":
    case "__builtin_convertvector":
      p.take();
      p.group();
      return node(`use_of_${token.text}`, token);
    default:
      return undefined;
  }
}

function primary(p: Parser): Node {
  const token = p.peek();
  if (token.kind === "number" || token.kind === "character") return node("number_literal", p.take());
  if (token.kind === "string") {
    const pieces: Node[] = [];
    // A name among strings is a macro of some header, such as `PRIu64`.
    while (p.peek().kind === "string" || (isName(p.peek()) && !p.scopes.find(p.peek().text))) {
      pieces.push(node(p.peek().kind === "string" ? "string_literal" : "identifier", p.take()));
    }
    return (pieces.length === 1 && pieces[0]) || node("concatenated_string", token, pieces);
  }
  if (token.text === "(") {
    return node("parenthesized_expression", token, [p.inParentheses(() => (p.sees("{") ? block(p) : expression(p)))]);
  }
  const special = builtIn(p);
  if (special) return special;
  const known = p.scopes.find(token.text);
  if (!isName(token) || known?.kind === "type") p.missing("an expression");
  p.take();
  return node("identifier", token, [], known ?? (p.sees("(") ? p.scopes.called(token.text) : undefined));
}

/** A header's macro, such as `va_arg`, may be given a type. */
function argument(p: Parser, callee: Node): Node {
  return callee.entity?.declarations.length === 0 && seesSpecifier(p) ? typeName(p) : assignment(p);
}

function postfix(p: Parser, first: Node): Node {
  for (let left = first; ; ) {
    const [{ token }, next, operand] = [left, p.peek(), left];
    if (p.accept("[")) {
      left = node("subscript_expression", token, [
        as("argument", left),
        as(
          "index",
          p.nested(() => expression(p)),
        ),
      ]);
      p.expect("]");
    } else if (p.accept("(")) {
      const values = p.nested(() => p.list(")", () => argument(p, operand)));
      left = node("call_expression", token, [
        as("function", left),
        as("arguments", node("argument_list", next, values)),
      ]);
    } else if (p.sees(".") || p.sees("->")) {
      const children = [as("argument", left), operator(p), as("field", node("field_identifier", p.name()))];
      left = node("field_expression", token, children);
    } else if (p.sees("++") || p.sees("--"))
      left = node("update_expression", token, [as("argument", left), operator(p)]);
    else return left;
  }
}

function parenthesisedType(p: Parser): Node {
  return as(
    "type",
    p.inParentheses(() => typeName(p)),
  );
}

function compoundLiteral(p: Parser, token: Node["token"], type: Node): Node {
  return postfix(p, node("compound_literal_expression", token, [type, as("value", initializer(p))]));
}

function measure(p: Parser): Node {
  const token = p.take();
  const [start, type] = [p.peek(), seesTypeName(p) ? parenthesisedType(p) : undefined];
  const operand = type && !p.sees("{") ? type : as("value", type ? compoundLiteral(p, start, type) : inner(p));
  return node(token.text === "sizeof" ? "sizeof_expression" : "alignof_expression", token, [operand]);
}

function inner(p: Parser): Node {
  return p.nested(() => unary(p));
}

function unary(p: Parser): Node {
  const token = p.peek();
  const prefix = PREFIXES.get(token.text);
  if (prefix) return node(prefix, token, [operator(p), as("argument", inner(p))]);
  if (token.text === "sizeof" || token.text === "_Alignof" || token.text === "__alignof__") return measure(p);
  if (p.accept("__extension__")) return inner(p);
  if (p.accept("&&")) return node("label_address", p.name());
  if (!seesTypeName(p)) return postfix(p, primary(p));
  const type = parenthesisedType(p);
  return p.sees("{") ? compoundLiteral(p, token, type) : node("cast_expression", token, [type, as("value", inner(p))]);
}

function binary(p: Parser, lowest: number): Node {
  for (let left = unary(p); ; ) {
    const level = PRECEDENCE.get(p.peek().text) ?? -1;
    if (level < lowest) return left;
    const children = [
      as("left", left),
      operator(p),
      as(
        "right",
        p.nested(() => binary(p, level + 1)),
      ),
    ];
    left = node("binary_expression", left.token, children);
  }
}

export function conditional(p: Parser): Node {
  const condition = binary(p, 0);
  if (!p.accept("?")) return condition;
  const consequence = p.sees(":") ? undefined : p.nested(() => expression(p));
  p.expect(":");
  const children = [as("condition", condition), as("consequence", consequence)];
  return node("conditional_expression", condition.token, [
    ...children,
    as(
      "alternative",
      p.nested(() => conditional(p)),
    ),
  ]);
}

export function assignment(p: Parser): Node {
  const left = conditional(p);
  if (!ASSIGNMENTS.has(p.peek().text)) return left;
  return node("assignment_expression", left.token, [
    as("left", left),
    operator(p),
    as(
      "right",
      p.nested(() => assignment(p)),
    ),
  ]);
}

export function expression(p: Parser): Node {
  let left = assignment(p);
  while (p.accept(",")) left = node("comma_expression", left.token, [as("left", left), as("right", assignment(p))]);
  return left;
}

import { isConstant } from "@proofspace/logic";
import { optional, type Syntax, unparenthesised, unsupported } from "../text/syntax.ts";
import type { Context, Integer } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { measuredType } from "./measures.ts";
import { isVariable } from "./types.ts";

const CONSTANT_FORMS = /^(?:parenthesized|unary|binary|conditional)_expression$/;

/** Whether C calls it an integer constant expression. That goes by its form: `n - n` is none, though its value is known. */
export function isConstantForm(c: Context, node: Syntax): boolean {
  if (node.field === "operator" || node.type === "number_literal" || node.type === "alignof_expression") return true;
  if (node.type === "identifier") return node.entity?.kind === "constant";
  if (node.type === "sizeof_expression") return !isVariable(c.flow.aside(() => measuredType(c, node)).value);
  if (node.type === "offsetof_expression") {
    return node.children.every(
      ({ type, children }) => type !== "subscript_designator" || children.every((index) => isConstantForm(c, index)),
    );
  }
  if (node.type === "cast_expression") {
    const [type, value] = node.children;
    return !!type && !!value && !optional(type, "declarator") && isConstantForm(c, value);
  }
  return CONSTANT_FORMS.test(node.type) && node.children.every((child) => isConstantForm(c, child));
}

/** Whether an expression whose value is a null `void *` is a null pointer constant, such as `(void *) 0`. */
export function isNullConstant(c: Context, expression: Syntax): boolean {
  const node = unparenthesised(expression);
  const [type, value] = node.type === "cast_expression" ? node.children : [];
  if (!type || !value || !isConstantForm(c, value)) return false;
  const isPlain =
    type.children.every((child) => child.type !== "type_qualifier") && type.children[0]?.token.text === "void";
  return isPlain || unsupported(node, "this form of a null pointer");
}

/** The value of an expression that must be constant. */
export function constantOf(c: Context, node: Syntax): Integer {
  const { value } = c.flow.aside(() => evaluate(c, node));
  return value.kind === "integer" && isConstant(value.term) ? value : unsupported(node, "this constant expression");
}

import { parts, type Syntax, unsupported } from "../text/syntax.ts";
import type { Context } from "./context.ts";

/** Inline assembly with no instruction and no operand only keeps the compiler from moving code. */
export function assembly(_: Context, node: Syntax): void {
  const isEmpty = parts(node, "template").every(({ token }) => token.text === '""');
  if (!isEmpty || parts(node, "output").length + parts(node, "input").length > 0)
    unsupported(node, "this asm statement");
}

import { conditional } from "./expressions.ts";
import { type Node, node, type Parser } from "./parser.ts";

/** An attribute is named with no underscores round it. Only `aligned` has an expression; the others keep their tokens. */
function attribute(p: Parser): Node | undefined {
  if (p.peek().kind !== "word") return undefined;
  let token = p.take();
  if (p.sees(":") && p.sees(":", 1)) token = [p.take(), p.take(), p.take()][2] ?? token;
  const name = { ...token, text: token.text.replace(/^__(.+)__$/, "$1") };
  if (!p.sees("(")) return node("attribute", name);
  if (name.text === "aligned" && !p.sees(")", 1))
    return node("attribute", name, [p.inParentheses(() => conditional(p))]);
  const tokens = p.group().map((each) => node("token", each));
  return node("attribute", name, tokens);
}

export function seesAttribute(p: Parser, ahead = 0): boolean {
  return p.sees("__attribute__", ahead) || (p.sees("[", ahead) && p.sees("[", ahead + 1));
}

/** Any number of `__attribute__((…))` and `[[…]]`. */
export function attributes(p: Parser): Node[] {
  const found: Node[] = [];
  while (seesAttribute(p)) {
    const [open, close] = p.accept("__attribute__") ? ["(", ")"] : ["[", "]"];
    p.expect(open);
    p.expect(open);
    for (const each of p.list(close, () => attribute(p))) if (each) found.push(each);
    p.expect(close);
  }
  return found;
}

/** How far ahead the first token is that follows the attributes at `ahead`. */
export function pastAttributes(p: Parser, ahead: number): number {
  let index = ahead;
  while (seesAttribute(p, index)) {
    if (p.sees("__attribute__", index)) index++;
    let depth = 0;
    do {
      const { text } = p.peek(index++);
      depth += Number(text === "(" || text === "[") - Number(text === ")" || text === "]");
      if (text === "") return index;
    } while (depth > 0);
  }
  return index;
}

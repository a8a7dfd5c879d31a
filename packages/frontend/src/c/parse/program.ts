import { InputError } from "../../errors.ts";
import { MAX_NESTING } from "../limits.ts";
import type { Syntax } from "../text/syntax.ts";
import { positionOf, type Token } from "../text/tokens.ts";
import { declaration, staticAssertion } from "./declarations.ts";
import type { Names } from "./names.ts";
import { type Node, node, Parser, tooDeep } from "./parser.ts";
import { assembly } from "./statements.ts";

const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", "{": "}" }));

/** Finds the commonest mistakes at their true place, which may be far from where the grammar fails. */
function checkBrackets(tokens: readonly Token[]): void {
  const open: Token[] = [];
  for (const token of tokens) {
    if (token.kind !== "symbol") continue;
    const closes = ")]}".includes(token.text);
    if (CLOSERS.has(token.text)) open.push(token);
    else if (closes ? CLOSERS.get(open.pop()?.text ?? "") !== token.text : !/^[-+*/%&|^<>=!~?:;,.]/.test(token.text)) {
      throw new InputError(`${JSON.stringify(token.text)} is out of place`, positionOf(token));
    }
  }
  const unclosed = open.pop();
  if (unclosed) throw new InputError(`this ${unclosed.text} is not closed`, positionOf(unclosed));
}

function setDepths(root: Node): void {
  const pending = [root];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    if (parent.depth > MAX_NESTING) tooDeep(parent.token);
    for (const child of parent.children as Node[]) {
      const chained = child.type === "else_clause" || (child.type === "if_statement" && parent.type === "else_clause");
      child.depth = parent.depth + Number(!chained);
      pending.push(child);
    }
  }
}

/** Parses the tokens of each file by the grammar of C17 with GNU's extensions, and resolves every name on the way. */
export function parse(files: readonly (readonly Token[])[]): Syntax {
  const externals: Names = new Map();
  const root = node("translation_unit", { kind: "symbol", text: "", spaced: false, line: 1, column: 1 });
  for (const tokens of files) {
    checkBrackets(tokens);
    const p = new Parser(tokens, externals);
    while (!p.ended) {
      if (p.accept(";") || p.accept("__extension__") || staticAssertion(p)) continue;
      root.children.push(p.sees("__asm__") ? assembly(p) : declaration(p));
    }
  }
  setDepths(root);
  return root;
}

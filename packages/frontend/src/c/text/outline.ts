import { isBasicType } from "./dialect.ts";
import type { Token } from "./tokens.ts";

const KEYWORDS = new Set(
  "break case continue default do else enum extern for goto if return sizeof static struct switch typedef union while".split(
    " ",
  ),
);

function isName(token: Token | undefined): boolean {
  return token?.kind === "word" && !KEYWORDS.has(token.text) && !isBasicType(token);
}

function among(token: Token | undefined, ...texts: string[]): boolean {
  return texts.includes(token?.text ?? ";");
}

/** Follows the tokens, and collects the names that `typedef`s declare. */
class TypeNames {
  readonly names = new Set<string>();
  braces = 0;
  private parentheses = 0;
  private open?: { readonly braces: number; readonly found: string[]; typed: boolean; named: boolean };

  see(token: Token, previous: Token | undefined): void {
    this.braces += Number(token.text === "{") - Number(token.text === "}");
    this.parentheses += Number(token.text === "(") - Number(token.text === ")");
    if (token.text === "typedef") this.open = { braces: this.braces, found: [], typed: false, named: false };
    const open = this.open;
    if (open?.braces !== this.braces) return;
    if (token.text === ";") {
      for (const name of open.found) this.names.add(name);
      this.open = undefined;
    } else if (token.text === "," && this.parentheses === 0) open.named = false;
    else if (isName(token) && open.typed && !open.named && !among(previous, "struct", "union", "enum")) {
      open.found.push(token.text);
      open.named = true;
    } else if (token.kind === "word" && token.text !== "typedef") open.typed = true;
  }
}

/** The grammar cannot tell `(a) - b` from a cast, nor `a * b;` from a declaration, so names are spelt to settle it. */
function spellName(tokens: readonly Token[], index: number, isType: boolean, atTop: boolean): string {
  const [before, after, beyond] = [tokens[index - 1], tokens[index + 1], tokens[index + 2]];
  if (isType) return among(before, "(", ",", ";", "{", "}") && among(after, "*", ")", "(", "[") ? "const x" : "x";
  if (atTop && among(before, ";", "}", "extern", "static") && among(after, "(")) return "int x";
  if (!among(before, "(")) return "x";
  if (among(after, ")")) return among(beyond, "(", "[", "+", "-", "*", "&", "&&", "++", "--") ? "(x)" : "x";
  return among(after, "(", "[") || (among(after, "*") && among(beyond, "(")) ? "((x))" : "x";
}

/** The text that tree-sitter parses. It has one line for each token, so a node's row leads back to its token. */
export function outline(tokens: readonly Token[]): string {
  const types = new TypeNames();
  const lines = tokens.map((token, index) => {
    types.see(token, tokens[index - 1]);
    if (token.kind === "string") return '""';
    if (token.kind === "number" || token.kind === "character") return "0";
    if (isName(token)) return spellName(tokens, index, types.names.has(token.text), types.braces === 0);
    if (!isBasicType(token)) return token.text;
    // The grammar wants a name for every bit-field.
    return among(tokens[index + 1], ":") ? "int x" : "int";
  });
  return lines.join("\n");
}

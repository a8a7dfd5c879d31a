import type { IToken } from "chevrotain";
import { suggestion } from "../suggest.ts";
import * as T from "./tokens.ts";

export const IN_BRACES = "a condition on the state stands in braces, as in `{x > 0}`";

/**
 * Advice on the habits of other languages, and on common slips. Each pattern is matched against the tokens of the
 * faulty line, with a space between each two and `‸` before the one that was not expected.
 */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^(int|nat|bool) ‸/, "a declaration begins with `global` or `local`"],
  [/^‸local\b/, "inside a block, `local` stands only at the top level of a kind of thread or a procedure"],
  [/^‸(global|init|threads?|property|invariant|const|enum|def)\b/, "a declaration cannot stand inside a block"],
  [/^const (int|nat|bool) ‸/, "a constant has no type, as in `const K = 3`"],
  [/^enum\b.*‸[{=]/, "write `enum Name: first, second`"],
  [/^def\b.*[(,] \S+ ‸[,):]/, "a parameter is a type and a name, as in `def take(int k):`"],
  [/^thread \S+ ‸[\d([]/, "write `thread name:`, or `thread name * 2:` for a fixed number"],
  [/^(global|local) \S+ ‸\[/, "the size follows the name, as in `global int a[N]`"],
  [/] ‸\[/, "an array has one index"],
  [/^global\b.*= ‸[[{]/, "every cell gets the same initial value; to tell them apart, use `init`"],
  [/^when ‸/, "`when` stands directly inside `select:`"],
  [/^(?!property).*‸\{/, "a block is the indented lines after a colon"],
  [/^‸el(se|if)\b/, "there is no `if` before it at the same indentation"],
  [/^else ‸if\b/, "write `elif`"],
  [/^(for|do) (‸|\()/, "the loops are `while c:` and `for j in range(a, b):`"],
  [/^pass ‸$/, "write `skip`"],
  [/^(@ \S+ )+‸$/, "a label stands on the line of its statement, and not on `elif` or `else`"],
  [/: (‸(if|while|atomic)\b|(for|select) ‸)/, "a statement with a block needs a line of its own"],
  [/‸\/ \*|\/ ‸?\*/, "a comment begins with `//` or `#`"],
  [/‸(and|or)\b|\bnot ‸/, "the connectives are `&&`, `||` and `!`"],
  [/^‸(->|<->|&&|\|\|)/, "a line that continues a property must be indented"],
  [/^property.*‸= >/, "write `->`"],
  [/^property.*‸\[ ]|^property.*< ‸>/, "write `G` for always and `F` for eventually"],
  [/^(?!property).*‸(<->|↔)/, "to say that two conditions agree, write `==`"],
  [/(forall|exists|∀|∃)[^.]*‸/, "a `.` ends the list of threads, as in `forall i j.`"],
  [/^property[^{]*(‸[<>[]|[=!]= ‸\d|\bat \( \S+ ‸,)/, IN_BRACES],
  [/‸(\+\+|--)|(\+\+|--) ‸/, "`++` and `--` stand only in `x++` and `y = x++`"],
  [/\d ‸(\.|x)/, "numbers are whole and decimal"],
  [/^\S+ .*‸= /, "to compare, write `==`"],
];

/** The end of the message about an unexpected token. */
export function hintAt(tokens: readonly IToken[], fault: IToken): string {
  const index = tokens.indexOf(fault);
  const start = tokens.findLastIndex((token, place) => place < index && !token.image) + 1;
  const before = tokens.slice(start, index).map(({ image }) => image);
  // Only the ends of a long line are looked at.
  const near = before.length > 40 ? [...before.slice(0, 2), ...before.slice(-38)] : before;
  const line = [...near, `‸${fault.image}`, fault.image && tokens[index + 1]?.image].filter(Boolean).join(" ");
  const advice = ADVICE.find(([pattern]) => pattern.test(line))?.[1];
  if (advice) return `; ${advice}`;
  const mistyped = (before.length === 1 || before[1] === "(") && tokens[start]?.tokenType === T.Name;
  const words = [...T.RESERVED.keys(), ...T.DECLARING.keys(), "for", "select", "return"];
  return mistyped ? suggestion(before[0] ?? "", words) : "";
}

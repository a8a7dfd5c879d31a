import { Unsupported } from "../../errors.ts";
import { positionOf, type Token } from "./tokens.ts";

/** The pragmas of GCC and Clang that change what a valid program means. A compiler ignores one that it does not know. */
const MEANINGFUL = new RegExp(
  `^(?:${[
    "pack|weak|omp|acc|redefine_extname|push_macro|pop_macro|scalar_storage_order|ms_struct|options|align",
    "clang (?:attribute|section)|GCC optimize.*(?:pack|short|wrapv|trapv).*",
  ].join("|")})\\b`,
);

export function checkPragma(place: Token, text: string): void {
  const [found] = MEANINGFUL.exec(text.trim()) ?? [];
  if (found) throw new Unsupported(`the pragma ${found}`, positionOf(place));
}

const FUNCTION_NAME = /^__(?:func|(?:PRETTY_)?FUNCTION)__$/;

/** Carries out `_Pragma("…")`, and makes `__func__` a string of which nothing is known. */
export function withoutOperators(tokens: readonly Token[]): Token[] {
  let skipped = 0;
  return tokens.flatMap((token, index) => {
    const operand = tokens[index + 2];
    if (token.text === "_Pragma" && operand?.kind === "string" && tokens[index + 3]?.text === ")") {
      checkPragma(token, operand.text.replace(/^\w*"/, ""));
      skipped = index + 4;
    }
    if (index < skipped) return [];
    return FUNCTION_NAME.test(token.text) ? { ...token, kind: "string", text: '""', inexact: true } : token;
  });
}

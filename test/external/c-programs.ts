import fc from "fast-check";

const TYPES = [
  "int",
  "unsigned",
  "char",
  "unsigned char",
  "short",
  "unsigned short",
  "unsigned long",
  "long long",
  "_Bool",
];
export const OBSERVED = ["a", "b", "c", "d", "g", "cells[0]", "cells[1]", "pair.y"];

const type = fc.constantFrom(...TYPES);
const number = fc.constantFrom(..."0 1 2 3 7 -1 -5 100 255 017 0x7fff 3u 4000000000u 0xFFFFFFFF 5L 'z'".split(" "));
const target = fc.constantFrom(...OBSERVED, "*p");

/** Each `#` of a template is filled by the next of the parts. */
export function form(template: string, ...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> {
  return fc
    .tuple(...parts)
    .map((texts) => template.split("#").reduce((text, piece, index) => text + texts[index - 1] + piece));
}

/** Parentheses are left out at random, so that the two parsers must agree on precedence. */
const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const inner = tie("expression");
  return {
    expression: fc.oneof(
      { maxDepth: 3, depthSize: "xlarge" },
      fc.oneof(target, form("(#)", target), number),
      form("# # #", inner, fc.constantFrom(..."+ - * + - < <= > >= == != && ||".split(" ")), inner),
      form("(#)", inner),
      form("# #", fc.constantFrom("-", "!", "~", "+"), inner),
      form("(#) #", fc.oneof(type, fc.constant("byte")), inner),
      form("(# ? # : #)", inner, inner, inner),
      form("# # #", inner, fc.constantFrom("/", "%"), fc.constantFrom("2", "-3", "7u", "10")),
      form("((#) #)", inner, fc.constantFrom("& 7", "& 0xFF", ">> 1", "<< 2")),
      form("mix(#, #)", inner, inner),
      fc.oneof(form("((#) ?: #)", inner, inner), form("(#) { # }", type, inner), form("(short[]) { 1, # }[1]", inner)),
    ),
  };
});

const { block } = fc.letrec<{ block: string; statement: string }>((tie) => {
  const inner = tie("block");
  return {
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((list) => `{ ${list.join(" ")} }`),
    statement: fc.oneof(
      { maxDepth: 2, depthSize: "xlarge" },
      form("# # #;", target, fc.constantFrom("=", "+=", "-=", "*="), expression),
      form(
        "{ long long t = # #; # = t % 100; }",
        fc.constantFrom("-", "!", ""),
        fc.constantFrom("a++", "--b", "c--", "(*p)++", "count()"),
        target,
      ),
      form("if (# # count() % 2) # else #", expression, fc.constantFrom("&&", "||"), inner, inner),
      form("for (int i = 0; i < 3; i++) { if (#) #; # }", expression, fc.constantFrom("break", "continue"), inner),
      form("{ int n = 2; do { if (#) continue; # } while (--n); }", expression, inner),
      form("switch ((#) % 3) { case 1: # default: # break; case -1: case 2: # }", expression, inner, inner, inner),
      form("if (#) goto done;", expression),
      form("p = #;", fc.constantFrom("&d", "cells", "cells + 1", "&pair.y")),
    ),
  };
});

/** A whole C file with no input, but for `FINISH`, which stands for the last statement of `run`. */
export const scalarProgram = form(
  `typedef unsigned char byte;
  static # g = #;
  static int count(void) { static int calls; return ++calls; }
  static # mix(# x, # y) { if (x > y) return x - y; return y / 2; }
  int run(void) {
    # a = #; # b = #; # c = #;
    unsigned short d = #, cells[2] = { # }, *p = &d;
    struct { char x; unsigned short y; } pair = { 1, 2 };
    # # #
    done: FINISH;
    return 0;
  }`,
  ...[type, number, type, type, type, type, number, type, number, type, number, number, number, block, block, block],
);

import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, readProgram, Unsupported } from "../../src/index.ts";

async function refusal(text: string) {
  try {
    await readProgram(text, "c");
    return undefined;
  } catch (error) {
    if (error instanceof InputError || error instanceof Unsupported) return error;
    throw error;
  }
}

test.each([
  ["int g; int f(void) { return g++; }\nint main() { return g + f(); }", "order of evaluation"],
  ["int f(void) { for (;;); } int h(void) { abort(); }\nint main() { return h() + f(); }", "order of evaluation"],
  ["int g; int f(int n) { if (!n) return g++;\nreturn f(0) - f(0); } int main() { f(1); }", "order of evaluation"],
  ["int main() { int x = 0;\nx = x++; }", "twice"],
  ["int main() { int x = 0;\nx = -x++; }", "twice"],
  ["void f(void) { for (;;); }\nint main() { on_event(f); }", "the function f"],
  ["int g;\nvoid f(int a[g++]) {} int main() { f(0); }", "side effect"],
  ["int main() {\nlongjmp(0, 1); }", "a jmp_buf"],
  ['int main() {\n__asm__ volatile ("1: jmp 1b"); }', "asm"],
  ["\n__attribute__((constructor)) void f(void) { for (;;); } int main() {}", "constructor"],
  ['\n#include "mine.h"\nint main() {}', "mine.h"],
  ["\n#ifdef __GNUC__\n#endif\nint main() {}", "__GNUC__"],
  ["\n#if -1 < 0u\n#endif\nint main() {}", "condition"],
  ["typedef int t __attribute__((aligned(16)));\nint main() { t x; }", "aligned"],
  ["__attribute__((aligned(16))) typedef int t;\nint main() { t x; }", "aligned"],
  ["\nenum e : unsigned char { A }; int main() { enum e v; }", "underlying"],
  ["int main() { const int n = 3;\nstatic int x = n; }", "automatic"],
  ["typedef int t[(int) 2.5];\nint main() { return sizeof(t); }", "length"],
  ["int main() { int i = 1, a[i][i];\nreturn sizeof a[i--]; }", "sizeof"],
  ["int main() {\nreturn sizeof __func__; }", "incomplete"],
  ['char *f(void) { return "a"; } int main() {\nwhile (f() == f()); }', "string literals"],
  ["int main() { int a, b;\n__builtin_choose_expr(1, a++, b++); }", "choose_expr"],
  ["unsigned alarm(unsigned); int main() {\nalarm(1); for (;;); }", "alarm"],
  ["struct s { int n, a[]; } v =\n{ 1, { 2 } }; int main() { return v.a[0]; }", "flexible"],
  ["int *p =\n(int[]) { 1 }; int main() { return *p; }", "compound literal"],
  ['int main() {\nchar s[] = "é"; }', "non-ASCII"],
  ['int main() {\n_Pragma("pack(1)"); }', "pack"],
  ["int main() { int i = 1;\nreturn sizeof(int (*)[i++]); }", "sizeof"],
  ["#include <errno.h>\nint main() { return EDOM; }", "EDOM"],
])("%j is unsupported on line 2", async (text, construct) => {
  const error = await refusal(text);
  expect(error).toBeInstanceOf(Unsupported);
  expect([error?.message, error?.position.line]).toEqual([expect.stringContaining(construct), 2]);
});

test.each([
  ["int main() {\n  y = 1;\n}", "y is not declared", 2, 3],
  ["int main() {\n  int x = 1\n}", "; is missing", 2, 11],
  ["int main() {\n  while (1 { }\n}", "out of place", 3, 1],
  ["int main() {\n  goto out;\n}", "no label out", 2, 8],
  ["int main() {\n  break;\n}", "not inside a loop", 2, 3],
  ["int main() { return 09; }", "not a number", 1, 21],
  ["int main() {} /* open", "comment", 1, 15],
  ["#if 1\nint main() {}", "#endif", 1, 2],
  ["int f(void) { return 0; }", "no function main", 1, 1],
  ["#define A 1", "no function main", 1, 1],
])("%j is malformed", async (text, cause, line, column) => {
  const error = await refusal(text);
  expect(error).toBeInstanceOf(InputError);
  expect([error?.message, error?.position]).toEqual([expect.stringContaining(cause), { line, column }]);
});

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join("\n");
const main = (body: string) => `int main() { int x; ${body} }`;

test.each([
  ["parentheses", (n: number) => main(`x = ${"(".repeat(n)}1${")".repeat(n)};`)],
  ["blocks", (n: number) => main(`${"{".repeat(n)}${"}".repeat(n)}`)],
  ["loops", (n: number) => main(`${"while (x) ".repeat(n)};`)],
  ["operators", (n: number) => main(`x = 1${" + x".repeat(n)};`)],
  ["conditions", (n: number) => main(`if (x${" || x".repeat(n)});`)],
  ["arguments", (n: number) => `int f(int a) { return a; } ${main(`${"f(".repeat(n / 2)}1${")".repeat(n / 2)};`)}`],
  [
    "calls",
    (n: number) => `void f0() {}\n${lines(n / 4, (i) => `void f${i + 1}() { f${i}(); }`)}${main(`f${n / 4}();`)}`,
  ],
  ["macros", (n: number) => `#define M0 1\n${lines(n, (i) => `#define M${i + 1} M${i}`)}\n${main(`x = M${n};`)}`],
  ["globals", (n: number) => `void *p0;\n${lines(n / 4, (i) => `void *p${i + 1} = &p${i};`)}${main(`p${n / 4};`)}`],
  ["types", (n: number) => `typedef int t0;\n${lines(n, (i) => `typedef t${i} t${i + 1}[1];`)}${main(`t${n} a;`)}`],
])("nested %s are read up to the limit, and refused beyond it", async (_, program) => {
  expect(await refusal(program(588))).toBeUndefined();
  expect((await refusal(program(20_000)))?.message).toMatch(/nest/);
});

test("what grows exponentially is refused or kept small", async () => {
  const macros = `#define M0 x;\n${lines(40, (i) => `#define M${i + 1} M${i} M${i}`)}\n${main("M40")}`;
  expect((await refusal(macros))?.message).toMatch(/tokens/);
  const calls = `void f0() {}\n${lines(40, (i) => `void f${i + 1}() { f${i}(); f${i}(); }`)}${main("f40();")}`;
  expect((await refusal(calls))?.message).toMatch(/operations/);
  expect(await refusal(main(`${"x = x * x + x + 3;".repeat(100)} while (x);`))).toBeUndefined();
  expect(await refusal(main(`x = 3; ${"x = x * x;".repeat(100)} while (x);`))).toBeUndefined();
  expect(await refusal(main(`${"if (x == 1) x++; else ".repeat(3000)}; while (x);`))).toBeUndefined();
});

const SAMPLE =
  `#define M( a ) ( ( a ) + 1 ) \n #if 1 \n typedef struct s { int a [ 2 ] ; struct s * n ; } t ; \n #endif \n
  enum { A , B } ; int g = 2 ; static int f ( int * p , char c ) { if ( c ) return f ( p , c - 1 ) ; return * p ; }
  int main ( void ) { t v = { { 1 , 2 } , 0 } ; unsigned u = sizeof ( t ) ; int x , * p = malloc ( 4 ) ; float d = 1.5 ;
  l : for ( x = 0 ; x < M ( g ) && u -- ; x += f ( & x , 'a' ) ) { switch ( x % 3 ) { case A : continue ; default : break ; }
  p = ( int [ ] ) { x ? : 1 } ; v . n = & v ; v . n -> a [ x ] = ( char ) d ? "s" [ 0 ] : u >> 1 ; } do goto l ; while ( ! p ) ; free ( p ) ; }`.split(
    " ",
  );

test("a damaged file is read or refused, and never crashes the reader", async () => {
  const edit = fc.tuple(fc.nat(SAMPLE.length - 1), fc.constantFrom("", "void", ...SAMPLE), fc.boolean());
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    const tokens = [...SAMPLE];
    for (const [index, token, replaces] of edits) tokens.splice(index, Number(replaces), token);
    const error = await refusal(tokens.join(" "));
    expect(error?.position.line ?? 1).toBeGreaterThan(0);
  });
  expect(await refusal(SAMPLE.join(" "))).toBeUndefined();
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 500) });
});

test("a header's macro may evaluate its argument twice, so a side effect there is unsupported", async () => {
  const calling = (call: string) => readProgram(`#include <sys/param.h>\nint main() { int x = 0; ${call}; }`, "c");
  await expect(calling("MAX(x++, -1)")).rejects.toThrow("may be a macro");
  for (const call of ["MAX(x, -1)", "usleep(x++)"]) {
    expect((await calling(call)).assumes).toEqual(["functions with no body return"]);
  }
});

import { describe, expect, test } from "vitest";
import { readProgram } from "../../src/index.ts";
import { behaviour } from "./runs.ts";

const HEADERS = ["stdlib", "limits", "stdint", "stdbool", "assert"].map((name) => `#include <${name}.h>\n`).join("");
const PRELUDE = `${HEADERS}#define input __VERIFIER_nondet_int\n`;

/** Text before `@` stands outside `main`. */
function read(code: string, integers: "c" | "mathematical" = "c") {
  const [body, outside = ""] = code.split("@").reverse();
  return readProgram(`${PRELUDE}${outside}\nint main(void) { ${body} }`, "c", { integers });
}

describe("a condition that C makes true holds on every run, exactly", () => {
  test.each([
    ["", "-7 / 2 == -3 && -7 % 2 == -1 && 7 / -2 == -3 && 7 % -2 == 1"],
    ["int a = -7, b = 2;", "a / b == -3 && a % b == -1 && a / -b == 3 && (a >> 1) == -4 && (a & 3) == 1 && ~a == 6"],
    ["long big = 1L << 32; int low = big, top = big - 1;", "low == 0 && top == -1 && (int) (3UL << 31) == INT_MIN"],
    [
      "int a[] = { [3] = 1, 2, [1] = 7, [3] = 4 };",
      "sizeof a == 20 && a[0] == 0 && a[1] == 7 && a[3] == 4 && a[4] == 2",
    ],
    ["struct { int a[2], b; } s[] = { 1, 2, 3, 4 };", "sizeof s == 24 && s[0].b == 3 && s[1].a[0] == 4 && !s[1].b"],
    ["int a[2][2] = { { 1, 2 }, [0] = { 3 }, 5 };", "a[0][0] == 3 && a[0][1] == 0 && a[1][0] == 5"],
    ["struct { int a; struct { int b, c; }; int d; } s = { .b = 1, 2, 3 };", "!s.a && s.c == 2 && s.d == 3"],
    ["struct { union { int i; int j[2]; } u; int k; } s = { .u.j[1] = 1, .u.i = 2, 3 };", "!s.u.j[1] && s.k == 3"],
    ["int n; int next(void) { n++; return 4; } @ int sum = next() + next();", "n == 2 && sum == 8"],
    ["", "010 == 8 && 0x1F == 31 && 'a' == 97 && '\\377' == -1 && '\\n' == 10 && 9007199254740993LL % 2 == 1"],
    ["", "-1 > 0u && -1 < 0L && -0x80000000 > 0 && -2147483648 < 0 && UINT_MAX + 1 == 0 && INT_MIN == -2147483648"],
    ["unsigned char c = 250; c += 10; signed char s = 127; s++; _Bool b = 4;", "c == 4 && s == -128 && b == 1"],
    ["int x = 2, y = -x++, z = !x--;", "x == 2 && y == -2 && z == 0"],
    ["int a = 5, b = 2, c = 3;", "(a) - b * c == -1 && (a) * b == 10 && ((a) & 1) && sizeof(int) - 1 == 3"],
    ["typedef unsigned char byte; @ int b = 1; byte *p; byte c = (byte) -b;", "c == 255 && sizeof(byte) == 1"],
    ["struct s { int m; } a[2], *p = a; int b, *q = &b; -p++->m; ~q++[0];", "p - a == 1 && q - &b == 1"],
    ["enum e { A, B = 5, C }; @ enum e v = C;", "v == 6 && A == 0"],
    ["int x = 0; 0 && x++; 1 || x++; 1 ? x++ : x--; x = x * 2, x++;", "x == 3"],
    ["int x = 1; { int x = 2; x++; } for (int x = 0; x < 3; x++);", "x == 1"],
    ["int n = 0; switch (2) { default: n += 1; case 1: n += 2; break; case 3: n += 4; }", "n == 3"],
    ["int g; int next(void) { static int n = 4; return n++; } @ next();", "next() == 5 && g == 0"],
    ["extern int g; int get(void) { return g; } int g = 3; int g; @", "get() == 3"],
    ["int g; void set(void) { extern int g; g = 1; g++; } @ set();", "g == 2"],
    ["#define A\n#if 0\n#elifndef A\nint v = 2;\n#elifdef A\nint v = 1;\n#endif\n@", "v == 1"],
    ["extern int a[5]; int a[] = { 1 }; int b[]; extern int b[2]; @", "a[3] == 0 && sizeof a == 20 && sizeof b == 8"],
    ['char s[] = ("ab"); int n = 3, a[n];', "sizeof s == 3 && sizeof a == 12 && sizeof (a)[0] == 4"],
    ["int x, *p = &x; void *v = p;", "sizeof 1.0L == 16 && sizeof *(1 ? p : v) == 1 && sizeof *(1 ? NULL : p) == 4"],
    ["enum { A = 1 }; int n = 0; switch (2) { enum { A = 2 }; case A: n++; }", "n == 1"],
    ["struct s { int a; }; @ struct s x; struct s { char c; } y;", "sizeof x == 4 && sizeof y == 1"],
    ["struct s { int a; }; @ struct s; struct s *p; struct s { char c; };", "sizeof *p == 1"],
    ['char *s = input() ? "a" : NULL, *t = s;', "s == t && __builtin_expect(0u, 0) - 1 < 0"],
    [
      'int g, *p = &g; char *s = "a"; @ static int *q = &g + 0; int x __attribute__((aligned(16))) = 1;',
      "p == q && s && x",
    ],
    ["int x = 2, y = x++ ?: 9, z = (x - 3) ?: 7;", "x == 3 && y == 2 && z == 7"],
    [
      "struct s { int a, b; }; @ int *p = (int[]) { 1, 2 }; struct s *q = &(struct s) { 3 };",
      "p[1] + q->a + q->b == 5",
    ],
    ["", "(char) { 257 } == 1 && sizeof (int[]) { 1, 2, 3 } == 12"],
    ["struct s { char n; int a[]; }; @ struct s *p = malloc(12); p->a[1] = 2;", "sizeof *p == 4 && p->a[1] == 2"],
    ['printf("é" "\\u00e9"); char s[] = "\\\\u";', "sizeof s == 3"],
    ['_Pragma("once") typedef struct { int a; } t; struct s { t; int b; }; @', "sizeof(struct s) == 4"],
    ["int n = 1; if (sizeof(enum { n = 2 })); switch (sizeof(enum { n = 3 })) {}", "n == 1"],
    [
      "int n = 1, m; if (!n) sizeof(enum { n = 2 }); else m = n; do sizeof(enum { n = 0 }); while (!n && m++);",
      "m == 1",
    ],
    ["int m = 1; @ int k = (enum { m = 3 }) m;", "k == 3"],
    [
      '#define L __LINE__\n#line 100\nint a = L;\n# 7 "f.c"\n\nint b = L;\n#if 0\n#line 1\n#endif\n@',
      "a == 100 && b == 8 && L == 13",
    ],
    ["twice(a) char a; { return 2 * a; } @", "twice(257) == 2"],
    [
      "void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; } @ int x = 1, y = 2; swap(&x, &y);",
      "x == 2 && y == 1",
    ],
    ["int x = 0, y = 0, *p = input() ? &x : &y; *p = 1;", "x + y == 1 && (p == &x) == x"],
    ["int *p = alloca(sizeof(int)), *q = p; *p = 1; (*q)++;", "*p == 2 && p != NULL"],
    ["struct s { char c; int a[2]; }; @ struct s v = { 1, { 2 } }, *p = &v; p->a[1] += 3;", "v.a[0] + v.a[1] == 5"],
    ['char s[] = "ab"; int a[3], *p = a + 2;', "sizeof s == 3 && s[1] == 'b' && !s[2] && p - a == 2 && a < p"],
    ["int sum(int n, int s) { if (n == 0) return s; return sum(n - 1, s + n); } @", "sum(3, 0) == 6"],
    ["typedef int byte __attribute__((__mode__(__QI__))); @ byte b = 200;", "b == -56 && ({ int t = 2; 2 * t; }) == 4"],
    ["#define SQ(x) x * x\n#define CAT(a, b) a ## b\n#define N N\n@ int N = 2, xy = 1;", "SQ(N + 1) == 5 && CAT(x, y)"],
    ["#define A 2\n#if A > 2 || defined B\n#error\n#elif A == 2\nint v = 1;\n#else\nint v = 2;\n#endif\n@", "v == 1"],
    ["#define F(...) G(__VA_ARGS__)\n#define G(a, b) a - \\\n b\n@ int v = 1; // \\\n v = 2;\n", "F(3, v) == 2"],
    [
      "int and = 1, mod = 2, old = 3, constructor = 4, __proto__ = 5, é = 6;",
      "and + mod + old + constructor + __proto__ + é == 21",
    ],
  ])("%s %s", async (setup, condition) => {
    expect(behaviour(await read(`${setup} if (${condition}) for (;;);`))).toBe("loops");
    expect(behaviour(await read(`${setup} if (!(${condition})) for (;;);`))).toBe("ends");
  });
});

describe("control", () => {
  test.each([
    ["int x; while (x == 2);", "loops"],
    ["for (int i = 0; i < 2; i++) { int x; if (i) while (x != 1); x = 1; }", "loops"],
    ["int x = input(); __VERIFIER_assume(x > 0); while (x <= 0);", "ends"],
    ["void __VERIFIER_assume(int c) { while (!c); } @ __VERIFIER_assume(0);", "loops"],
    ["if (input()) exit(0); else abort(); for (;;);", "ends"],
    ["assert(0); for (;;);", "ends"],
    ["void quick_exit(int); @ for (;;) quick_exit(0);", "ends"],
    ["for (int n = 1; ; n = 3 - n) { int a[n]; a[n - 1] = 0; }", "loops"],
    ["int n = 1, *a = malloc(4 * n); a[0] = 0; for (;;);", "loops"],
    ["int n = 1, *a = malloc(4 * n); a[1] = 0; for (;;);", "ends"],
    ["goto in; while (0) { in: for (;;); }", "loops"],
    ["int f(int n) { return 1 + f(n); } @ f(0);", "loops"],
    ["int f(int n) { return n <= 0 ? 0 : f(n - 1) + f(n - 2); } @ f(3);", "ends"],
    ["int g(int); int f(int n) { return g(n) + 1; } int g(int n) { return n ? f(1 - n) : f(1); } @ f(0);", "loops"],
  ])("%s %s", async (code, expected) => {
    expect(behaviour(await read(code))).toBe(expected);
  });

  test("nothing wraps over the mathematical integers", async () => {
    const code = "unsigned char c = 255; c++; while (c == 0);";
    expect([behaviour(await read(code)), behaviour(await read(code, "mathematical"))]).toEqual(["loops", "ends"]);
  });
});

describe("what is not modelled keeps every real loop, and gives no false one", () => {
  test.each([
    "int x = 1, *p = &x, **q = &p; **q = 0; while (!x);",
    "int x = 1; long a = (long) &x; *(int *) a = 0; while (!x);",
    "int x = 1; *(char *) &x = 0; while (!x);",
    "union { int i; char c; } u; u.i = 1; u.c = 0; while (!u.i);",
    "void clear(int *); @ int x = 1; clear(&x); while (!x);",
    "struct s { int a; }; @ struct s u = { 1 }, v = { 0 }; u = v; while (!u.a);",
    "int a[2] = { [0 ... 1] = 2 }; while (a[1] == 2);",
    "extern int level; void tick(void); @ level = 1; while (level == 1) tick();",
    "int optind; void reset(void); @ optind = 1; reset(); while (optind != 1);",
    "void errx(int, char *); @ errx(1, 0); for (;;);",
    "int a[2], i = 0; a[0] = 1; a[1] = 0; if (a[i]) { for (; i < 1; i++); while (!a[i]); }",
    "int *p = 0, *q = 0; for (int i = 0; i < 2; i++) { q = p; p = malloc(4); *p = i; } while (p != q && !*q);",
    "int g; void f(int n) { if (n) { f(n - 1); while (g); } else g = 1; } @ f(1);",
    "void f(int *p, int n) { if (n) { f(p, 0); while (*p); } else *p = 1; } @ int x = 0; f(&x, 1);",
    "int *g; void f(int *p, int n) { if (n) f(p, 0); else g = p; } @ int x = 1; f(&x, 1); *g = 0; while (!x);",
    "int f(int n) { if (!n) return 0; int r = f(n - 1); while (n == 2 && r == 1); return r + 1; } @ f(2);",
    "int *f(int *p, int n) { if (n) { int *q = f(p, 0); while (*q == 2); } return p; } @ int x = 2; f(&x, 1);",
    "int g(int); int f(int n) { if (!n) return 1; return g(n); } int g(int n) { if (n == 1) return f(0); return 1 + g(1); } @ int r = f(2); while (r == 1);",
    "int set(int *p) { return *p = 1; } @ int x = 0; while (x + set(&x) == 2) x = 0;",
    "for (int i = 0; i < 2; i++) { if (i) goto in; int x = 1; in: while (x != 1); }",
    "int i = 0; again: if (i) goto in; int a[1] = { 1 }; i = 1; goto again; in: while (a[0]);",
    "int i = 0; again: if (i) goto in; int a[1]; a[0] = 0; i = 1; goto again; in: while (a[0]);",
    "int a[2] = { 1, a[0] }; while (a[1] == 1);",
    "int z = 0, *p = &z; again:; int x = *p + 1; p = &x; if (x < 2) goto again; while (x == 2);",
    "for (int *p = (int[]) { 0 }; ; p = (int[]) { p[0] + 1 }) while (p[0] == 2);",
    "struct s { int a; }; struct s f(void) { return (struct s) { 2 }; } @ while (f().a == 2);",
    'char *s = "é"; while (s[1]);',
    "int y, *p = &y; for (;;) { int x; *p = 1; p = &x; }",
    "double d = 0.5; while (d < 1);",
    "int a = 3, b = 2; while ((a ^ b) == 1 && (a | b) == 3 && (a & b) == 2);",
    "int z = 0; 1 / z; for (;;);",
    "unsigned u = UINT_MAX; int x = u; while (x < 0);",
    "int *p = malloc(4); free(p); while (*p);",
  ])("%s", async (code) => {
    expect(behaviour(await read(code))).toBe("may loop");
  });
});

describe("what a compiler or a library may do either way is unsupported", () => {
  test.each([
    ["int i = 0, a[2] = { [0] = i++, [0] = 5 };", "a compiler may skip"],
    ["int i = 0; union { int a, b; } u = { .a = i++, .b = 1 };", "a compiler may skip"],
    ["int i = 0, a[1] = { 1, i++ };", "a compiler may skip"],
    ["int i = 0, a[3] = { [0 ... 2] = i++ };", "a compiler may skip"],
    ["int n; int next(void) { return n++; } @ next() - next();", "order of evaluation"],
    ["int n; int up(void) { n++; return 0; } @ up() + n;", "order of evaluation"],
    ["int i = 0, j = (i += 1, 0) + (i += 1, 0);", "order of evaluation"],
    ["int sigsuspend(void *); @ sigsuspend(0);", "a call of sigsuspend"],
    ["int sigsuspend(void *); @ sigsuspend(0);", "a call of sigsuspend"],
    ["int pipe(int *); @ int ends[2]; pipe(ends);", "a call of pipe"],
  ])("%s", async (code, construct) => {
    await expect(read(code)).rejects.toThrow(construct);
  });
});

describe("memory safety is assumed unless every access is plainly valid", () => {
  test.each([
    ["int *p = alloca(sizeof(int)); *p = 3; while (*p > 0) --*p;", []],
    ["int *p; p = malloc(8); p[1] = 3; free(p);", []],
    ["int a[3]; for (int i = 0; i < 3; i++) a[i] = 0;", ["memory safety"]],
    ["int a[3]; a[3] = 0;", ["memory safety"]],
    ["int *p = 0; *p = 1;", ["memory safety"]],
    ["int *p; { int x; p = &x; } *p = 1;", ["memory safety"]],
    ["int y, *p = &y; for (int i = 0; i < 2; i++) { int x; *p = 1; p = &x; }", ["memory safety"]],
    ["int *p; for (int i = 0; i < 2; i++) { int x; p = &x; *p = 1; }", []],
    ["int *p; if (1) p = (int[]) { 0 }; *p = 1;", ["memory safety"]],
    ["int *f(void) { return alloca(4); } @ *f() = 1;", ["memory safety"]],
    ["int *p = malloc(4); free(p); free(p);", ["memory safety"]],
    ["free((void *) input());", ["memory safety"]],
    ['char *s = "a"; s[0] = 0;', ["memory safety"]],
  ])("%s", async (code, assumes) => {
    expect((await read(code)).assumes).toEqual(assumes);
  });
});

describe("with any sizes, every run is kept and none through an object of a computed size is exact", () => {
  test.each([
    ["for (int n = 1; ; n = 3 - n) { char a[n]; a[n - 1] = 0; }", "may loop"],
    ["int n = 1; char a[n]; a[0] = 0; a[1] = 0;", "ends"],
    ["int n = 1; char *a = malloc(n); for (;;);", "loops"],
  ])("%s %s", async (code, expected) => {
    expect(behaviour(await readProgram(`int main() { ${code} }`, "c", { anySizes: true }))).toBe(expected);
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, prove } from "../packages/api/src/library.ts";
import { proofspace, ROOT, scratch } from "./command.ts";

const { file } = scratch();
const HEADERS = ["assert", "pthread", "semaphore", "stdatomic", "stdlib"]
  .map((name) => `#include <${name}.h>\n`)
  .join("");
const JOINED =
  "pthread_t p, q; pthread_create(&p, 0, f, 0); pthread_create(&q, 0, g, 0); pthread_join(p, 0); pthread_join(q, 0);";

/** Two threads with these bodies, which `main` joins before it goes on to `last`. */
const pair = (globals: string, f: string, g: string, last = "") =>
  `${HEADERS}${globals}\nvoid *f(void *_) { ${f} return 0; }\nvoid *g(void *_) { ${g} return 0; }\nint main(void) { ${JOINED} ${last} }`;

async function answerTo(text: string, property?: string): Promise<string> {
  const source = { name: "x.c", text };
  const { answer, certificate } = await prove(source, { property, certificate: true, jobs: 1 });
  if (certificate) expect((await check(source, certificate, { property })).answer).toBe("VALID");
  return answer;
}

describe("C with threads", () => {
  const LOCKS = "pthread_mutex_t a = PTHREAD_MUTEX_INITIALIZER, b = PTHREAD_MUTEX_INITIALIZER;";
  const both = (x: string, y: string) =>
    `pthread_mutex_lock(&${x}); pthread_mutex_lock(&${y}); pthread_mutex_unlock(&${y}); pthread_mutex_unlock(&${x});`;
  const SIGNALLED = `${LOCKS} pthread_cond_t c = PTHREAD_COND_INITIALIZER; int ready;`;
  const signal = "pthread_mutex_lock(&a); ready = 1; pthread_cond_signal(&c); pthread_mutex_unlock(&a);";
  const wait = (loop: string) => `pthread_mutex_lock(&a); ${loop} pthread_cond_wait(&c, &a); pthread_mutex_unlock(&a);`;

  test.each([
    ["locks in one order", pair(LOCKS, both("a", "b"), both("a", "b")), "YES"],
    ["locks in two orders", pair(LOCKS, both("a", "b"), both("b", "a")), "NO"],
    ["a spin that another thread ends", pair("atomic_int go;", "while (!go);", "go = 1;"), "YES"],
    ["a spin on a value that passes", pair("atomic_int go;", "while (!go);", "go = 1; go = 0;"), "NO"],
    ["a wait in a loop", pair(SIGNALLED, wait("while (!ready)"), signal), "YES"],
    ["a lost wake-up", pair(SIGNALLED, wait(""), signal), "NO"],
    [
      "a weak compare-and-swap",
      pair("atomic_int x;", "int e; do e = 0; while (!atomic_compare_exchange_weak(&x, &e, 1));", ""),
      "YES",
    ],
    ["a semaphore that nobody posts", `${HEADERS}int main(void) { sem_t s; sem_init(&s, 0, 0); sem_wait(&s); }`, "NO"],
    [
      "a loop that creates one thread",
      `${HEADERS}atomic_int x; void *f(void *_) { x++; while (x != 1); return 0; }
       int main(void) { pthread_t t[1]; for (int i = 0; i < 1; i++) pthread_create(&t[i], 0, f, 0); pthread_join(t[0], 0); }`,
      "YES",
    ],
    ["an exit beside a spin", pair("", "for (;;);", "exit(0);"), "YES"],
  ])("termination: %s", async (_, text, expected) => expect(await answerTo(text)).toBe(expected));

  test.each([
    ["a plain increment is two steps", pair("int x;", "x++;", "x++;", "assert(x == 2);"), "NO"],
    ["an atomic one is one", pair("atomic_int x;", "x++;", "x++;", "assert(x == 2);"), "YES"],
    ["a thread has its own thread-local", pair("_Thread_local int x;", "x++;", "assert(x == 0);"), "YES"],
    [
      "a thread sleeps until it is created",
      `${HEADERS}int x; int __VERIFIER_nondet_int(void); void *f(void *_) { assert(x == 1); return 0; }
       int main(void) { int n = __VERIFIER_nondet_int(); x = 1; pthread_t t; for (int i = 0; i < n; i++) pthread_create(&t, 0, f, 0); }`,
      "YES",
    ],
  ])("assertions: %s", async (_, text, expected) => expect(await answerTo(text, "assertions")).toBe(expected));

  test("a YES names its memory model and the first weaker order, and a NO says who waits", async () => {
    const weak = pair("atomic_int x;", "atomic_store_explicit(&x, 1, memory_order_release);", "while (!x);");
    expect((await proofspace(["prove", file("weak.c", weak)])).stdout).toMatch(
      /^YES\n.*sequential consistency[\s\S]*release/,
    );
    const { stdout } = await proofspace(["prove", file("dead.c", pair(LOCKS, both("a", "b"), both("b", "a")))]);
    expect(stdout).toMatch(/deadlock/i);
    expect(stdout).toMatch(/waits/);
  });
});

describe("sequential C", () => {
  const JUMPS = "typedef long jmp_buf[8]; int setjmp(jmp_buf); _Noreturn void longjmp(jmp_buf, int); jmp_buf b;";
  const HANDLERS = "#include <stdlib.h>\nint on = 1; void spin(void) { while (on); } void stop(void) { on = 0; }";
  const choose = "int __VERIFIER_nondet_int(void);";
  test.each([
    [
      "a callback that ends",
      "void f(void) {} void g(void) { for (;;); } int main() { void (*p)(void) = g; p = f; p(); }",
      "YES",
    ],
    [
      "a callback that does not",
      "void f(void) {} void g(void) { for (;;); } int main() { void (*p)(void) = f; p = g; p(); }",
      "NO",
    ],
    [
      "a loop that ends by a polynomial equation",
      `${choose} int main() { int k = __VERIFIER_nondet_int(), n = 0, odd = 1, sum = 0;
         while (n + n * n - sum < k) { n++; sum += odd; odd += 2; } }`,
      "YES",
    ],
    [
      "nested recursion",
      `${choose} int f(int n) { return n > 100 ? n - 10 : f(f(n + 11)); } int main() { f(__VERIFIER_nondet_int()); }`,
      "YES",
    ],
    ["an input from scanf", '#include <stdio.h>\nint main() { int x = 1; scanf("%d", &x); while (x == 7); }', "NO"],
    [
      "a failed scanf writes nothing",
      '#include <stdio.h>\nint main() { int x = 1; if (scanf("%d", &x) < 1) while (x != 1); }',
      "YES",
    ],
    ["getchar may give EOF for ever", "#include <stdio.h>\nint main() { while (getchar() != 10); }", "NO"],
    ["rand is not negative", "#include <stdlib.h>\nint main() { for (int n = rand(); n != 0; n--); }", "YES"],
    [
      "memset clears",
      "#include <string.h>\nint main() { struct { char c; int n; } s; memset(&s, 0, sizeof s); while (s.n); }",
      "YES",
    ],
    [
      "memset fills",
      "#include <string.h>\nint main() { int n = 0; memset(&n, 1, sizeof n); while (n == 0x01010101); }",
      "NO",
    ],
    [
      "memcpy copies",
      "#include <string.h>\nint main() { int a = 5, b = 0; memcpy(&b, &a, sizeof a); while (b == 5); }",
      "NO",
    ],
    [
      "strlen counts",
      '#include <string.h>\nint main() { char s[8]; strcpy(s, "abc"); while (strlen(s) != 3); }',
      "YES",
    ],
    ["longjmp with 0 gives 1", `${JUMPS} int main() { if (setjmp(b) == 0) longjmp(b, 0); }`, "YES"],
    ["longjmp can loop", `${JUMPS} void f(void) { longjmp(b, 2); } int main() { if (setjmp(b) != 1) f(); }`, "NO"],
    [
      "a volatile counter survives",
      `${JUMPS} int main() { volatile int n = 0; setjmp(b); if (n++ < 3) longjmp(b, 1); }`,
      "YES",
    ],
    ["the last handler runs first", `${HANDLERS} int main() { atexit(spin); atexit(stop); exit(0); }`, "YES"],
    ["and the first last", `${HANDLERS} int main() { atexit(stop); atexit(spin); }`, "NO"],
  ])("%s", async (_, text, expected) => expect(await answerTo(text)).toBe(expected));

  test.each([
    ["a counter that longjmp may reset", `${JUMPS} int main() { int n = 0; setjmp(b); if (n++ < 3) longjmp(b, 1); }`],
    [
      "a longjmp to a later setjmp",
      `${JUMPS} int main() { int i = 0; for (; i < 2; i++) { if (i) longjmp(b, 1); setjmp(b); } }`,
    ],
    [
      "a comparison that never returns",
      "#include <stdlib.h>\nint f(const void *a, const void *b) { for (;;); } int main() { int a[2] = {0}; qsort(a, 2, 4, f); }",
    ],
  ])("%s is no YES", async (_, text) => {
    expect((await prove({ name: "x.c", text }, { jobs: 1, timeout: 3 })).answer).not.toBe("YES");
  });

  test("a NO that needs a signed overflow says so", async () => {
    const { stdout } = await proofspace(["prove", file("up.c", "int main() { for (int i = 1; i > 0; i++); }")]);
    expect(stdout).toMatch(/^NO[\s\S]*overflow/);
  });

  const FAULTS = join(ROOT, "benchmarks/c-faults");
  const rows = readFileSync(join(FAULTS, "expected.tsv"), "utf8").trim().split("\n").slice(1);
  /** The reader does not model these, and says so. */
  const UNDECIDED =
    /extern-written-by-library|folded-length|mode-after-type-name|overridden-initialiser|static-pointer-length/;
  test.each(rows.map((row) => row.split("\t")))("%s is %s", async (name = "", expected) => {
    const undecided = UNDECIDED.test(name);
    const { answer } = await prove(join(FAULTS, name), { jobs: 1, timeout: undecided ? 2 : 60 });
    expect(undecided ? [expected, "MAYBE"] : [expected]).toContain(answer);
  });
});

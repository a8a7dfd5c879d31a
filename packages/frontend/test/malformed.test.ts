import { range } from "@proofspace/logic";
import { describe, expect, test } from "vitest";
import { type Format, InputError, readProgram } from "../src/index.ts";

/** `‸` marks the place that the error must name. */
async function expectRefusal(format: Format, marked: string, cause: string): Promise<void> {
  const error = await readProgram(marked.replace("‸", ""), format).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(cause);
  if (!marked.includes("‸")) return;
  const lines = marked.slice(0, marked.indexOf("‸")).split("\n");
  expect(error.position).toEqual({ line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 });
}

const PROG = "global int x, count\nglobal bool b\nlocal nat m\n@enter x++\n";
const ARI = "(format LCTRS) (theory Ints)\n(fun loop (-> Int Int)) (entrypoint loop)\n";
const SMT2 = `(declare-sort Loc 0) (declare-const loop Loc)
(define-fun init_main ((pc Loc) (count Int)) Bool (cfg_init pc loop true))
(define-fun next_main ((pc Loc) (count Int) (pc1 Loc) (y Int)) Bool `;

test.each([
  ["x =‸", "expected an expression"],
  ["x = ‸(1 +\nx++", "never closed"],
  ["whle (b)‸: skip", "did you mean `while`?"],
  ["while (b)‸\n  x--", "expected `:`"],
  ["while (b):\n‸x--", "expected an indented block"],
  ["while x ‸= 0: skip", "write `==`"],
  ["‸else: skip", "no `if` before it"],
  ["if b: skip\nelse ‸if b: skip", "write `elif`"],
  ["if b: ‸if b: skip", "a line of its own"],
  ["if b:\n  ‸global int y", "inside a block"],
  ["if b:\n    x++\n  ‸x++", "matches no enclosing block"],
  ["if b:\n    if b:\n        x++\n\t‸x++", "width of a tab"],
  ["x++‸;", "ends with its line"],
  ["x = 1 + x‸++", "`y = x++`"],
  ["‸x = x++", "twice"],
  ["b = b ‸and b", "`&&`"],
  ["int ‸y", "`global` or `local`"],
  ["global ‸integer y", "expected a type"],
  ["local int ‸x", "declared twice"],
  ["global nat y = ‸-1", "below 0"],
  ["global int y = ‸y", "before it is declared"],
  ["init ‸m > 0", "is local"],
  ["threads ‸0", "from 1 up"],
  ["threads 2\n‸threads 2", "twice"],
  ["x = ‸cuont", "did you mean `count`?"],
  ["if ‸x: skip", "`x != 0`"],
  ["x = ‸b", "expected a number"],
  ["assume b == b ‸== b", "parentheses"],
  ["x = x / ‸x", "positive constant"],
  ["x = x % ‸0", "positive constant"],
  ["x = ‸rand()", "no function"],
  ["‸break", "outside any loop"],
  ["atomic:\n  x++\n  ‸await b", "first statement"],
  ["atomic:\n  ‸assert b", "inside `atomic`"],
  ["atomic:\n  ‸while b: skip", "inside `atomic`"],
  ["property p: forall i. F ‸entr(i)", "did you mean `enter`?"],
  ["property p: forall i F enter‸(i)", "`forall i j.`"],
  ["property p: F enter(‸i)", "binds the thread `i`"],
  ["property p: G ‸forall i. enter(i)", "under a temporal operator"],
  ["property p: (‸fair) U true", "under a temporal operator"],
  ["property p: G (x ‸> 0)", "stands in braces"],
  ["property p: forall i. G ‸<x-- : i>", "no command `x--`"],
  ["property p: fair -> ‸terminates", "whole of a property"],
  ["property p: true\nproperty ‸p: true", "already a property"],
  ["@done skip\nproperty p: forall i. F ‸done(i)", "built in"],
])(".prog: %j", (text, cause) => expectRefusal("prog", PROG + text, cause));

test.each([
  ["(rule (loop x) (‸lopo x))", "did you mean `loop`?"],
  ["(rule (loop x) ‸(loop x x))", "takes 1 argument, not 2"],
  ["(rule (loop x) (loop x) :guard ‸(!= x 0))", "`distinct`"],
  ["(rule (loop x) (loop x) :guard (> x ‸1.5))", "an integer"],
  ["(rule (loop x) (loop x) :guard ‸(+ x 1))", "expected a formula"],
  ["(rule (loop x) (loop x) :guard (and b (> ‸b 0)))", "is Bool"],
  ["(rule (loop x) (loop x) ‸(> x 0))", "`:guard`"],
  ["(rule (loop x) (loop ‸|x))", "never closed"],
  ["‸(rule (loop x) (loop x)", "never closed"],
  ["(rule (loop x) (loop x))‸)", "closes nothing"],
  ["‸(entrypoint loop)", "already"],
  ["‸(rlue (loop x) (loop x))", "did you mean `rule`?"],
])(".ari: %j", (text, cause) => expectRefusal("ari", ARI + text, cause));

test.each([
  ["(cfg_trans2 pc loop pc1 ‸exit true))", "not declared"],
  ["(cfg_trans2 pc loop pc1 loop (> ‸cuont 0)))", "did you mean `count`?"],
  ["(cfg_trans2 ‸pc1 loop pc loop true))", "expected `pc`"],
  ["‸true)", "cfg_trans2"],
  ["false) ‸(assert (> 1 0))", "asserts only"],
])(".smt2: %j", (text, cause) => expectRefusal("smt2", SMT2 + text, cause));

describe("past a limit", () => {
  const nest = (open: string, core: string, close: string, depth = 20_000) =>
    open.repeat(depth) + core + close.repeat(depth);
  const atomic = (count: number, line: (index: number) => string) =>
    `atomic:\n${range(count)
      .map((index) => `  ${line(index)}\n`)
      .join("")}`;
  const rule = (guard: string) => `${ARI}(rule (loop x) (loop y) :guard ${guard})`;

  test.each<[string, Format, string]>([
    ["parentheses", "prog", `${PROG}x = ${nest("(", "x", ")")}`],
    ["signs", "prog", `${PROG}b = ${nest("!", "b", "")}`],
    [
      "blocks",
      "prog",
      PROG +
        range(300)
          .map((depth) => `${" ".repeat(depth)}if b:\n`)
          .join(""),
    ],
    ["quotients", "prog", `${PROG}x = ${nest("(", "x", `${" / 2".repeat(100)})`, 100)}`],
    ["digits", "prog", `${PROG}x = ${"9".repeat(1_000_000)}`],
    [
      "a product of sums",
      "prog",
      `${PROG}x = ${range(150)
        .map(() => "(x + count + m + 1)")
        .join(" * ")}`,
    ],
    ["compared conditions", "prog", `${PROG}b = ${nest("(b == ", "b", ")", 100)}`],
    ["paths", "prog", PROG + atomic(100, () => "if *: x++")],
    ["statements", "prog", PROG + atomic(20_000, () => "x++")],
    ["squares", "prog", PROG + atomic(100, () => "x = x * x + 1")],
    ["squared constants", "prog", PROG + atomic(100, (index) => (index === 0 ? "x = 3" : "x = x * x"))],
    ["halves", "prog", PROG + atomic(900, () => "x = x / 2 + x % 3")],
    ["temporal operators", "prog", `${PROG}property p: ${nest("X ", "true", "")}`],
    ["a long property", "prog", `${PROG}property p: ${nest("true && ", "true", "")}`],
    ["equivalences", "prog", `${PROG}property p: ${nest("true <-> ", "true", "", 100)}`],
    ["negations", "ari", rule(nest("(not ", "true", ")"))],
    ["abbreviations", "ari", rule(nest("(let ((x (+ x x))) ", "(> x 0)", ")", 60))],
    [
      "cases",
      "ari",
      rule(
        `(= y (+ ${range(100)
          .map((index) => `(abs z${index})`)
          .join(" ")}))`,
      ),
    ],
    [
      "solved squares",
      "ari",
      rule(
        `(and (= y z0) ${range(60)
          .map((index) => `(= z${index} (+ 1 (* z${index + 1} z${index + 1})))`)
          .join(" ")})`,
      ),
    ],
    ["a definition by itself", "ari", `(define-fun again ((a Int)) Bool (again a)) ${rule("(again x)")}`],
  ])("%s", (_, format, text) => expectRefusal(format, text, "limit"));
});

import type { Format } from "@proofspace/frontend";
import { Dice } from "./dice.ts";
import { disguiseCode, disguiseSystem, renamed } from "./disguise.ts";
import { generateCode, generateSystem } from "./generate.ts";
import { judgeCode, judgeSystem, type Verdict, verdictsOf } from "./oracle/judge.ts";
import { printAri, printC, printProg, printSmt2 } from "./print.ts";
import { generateWide } from "./wide.ts";

export interface Version {
  readonly format: Format;
  readonly text: string;
  /** The first, unless one is named. */
  readonly property?: string;
}

/** One question in two versions that must have the same answer, and what the oracle says of it for each thread count. */
export interface Case {
  readonly versions: readonly [plain: Version, disguised: Version];
  readonly verdicts: ReadonlyMap<number, Verdict>;
}

const FORMATS = ["prog", "prog", "prog", "c", "prog", "prog", "ari", "prog", "c", "smt2"] as const;

/** A case with identities, arrays, kinds of thread or state conditions. Its disguise adds a procedure that is never called. */
export function wideCaseOf(seed: number): Case {
  const { text, property } = generateWide(new Dice(seed));
  const version = { format: "prog", text, property } as const;
  const disguised = `${text.replace(/\bm\b/g, "count_")}def unused(nat self):\n  x = self\n`;
  return { versions: [version, { ...version, text: disguised }], verdicts: verdictsOf(text, property, 3) };
}

export function caseOf(seed: number): Case {
  const dice = new Dice(seed);
  const format = FORMATS[seed % FORMATS.length] ?? "prog";
  if (format === "ari" || format === "smt2") {
    const system = generateSystem(dice);
    const print = { ari: printAri, smt2: printSmt2 };
    const other = format === "ari" ? "smt2" : "ari";
    const disguised = { format: other, text: renamed(print[other](disguiseSystem(system))) } as const;
    return {
      versions: [{ format, text: print[format](system) }, disguised],
      verdicts: new Map([[1, judgeSystem(system)]]),
    };
  }
  const code = generateCode(dice, format);
  const print = format === "c" ? printC : printProg;
  const verdicts = new Map<number, Verdict>();
  for (const threads of code.threads === "any" ? [1, 2, 3] : [code.threads]) {
    verdicts.set(threads, judgeCode(code, threads));
    if (verdicts.get(threads) === "fails") break;
  }
  return {
    versions: [
      { format, text: print(code) },
      { format, text: renamed(print(disguiseCode(code))) },
    ],
    verdicts,
  };
}

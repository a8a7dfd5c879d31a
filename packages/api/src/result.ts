/** A file's path, or its contents with a name whose extension picks the reader. */
export type Source = string | { readonly name: string; readonly text: string | Uint8Array };

export type Answer = "YES" | "NO" | "MAYBE";

export type Threads = number | "any";

/** A formula or a rank of a proof, in the program's own names. */
export interface Fact {
  readonly kind: "invariant" | "rank" | "condition";
  /** Where it applies, such as `i at line 4`. Empty if everywhere. */
  readonly where: string;
  readonly lines: readonly number[];
  readonly text: string;
}

/** One step of a proof, in words. */
export interface ProofStep {
  readonly text: string;
  /** The source lines that it is about. */
  readonly lines: readonly number[];
  readonly facts: readonly Fact[];
  /** The plug-in or tactic that found its rank. */
  readonly by?: string;
  /** Its own argument, if it is a case or a lemma. */
  readonly steps: readonly ProofStep[];
}

/**
 * A variable's value: decimal digits, `true`, `false`, a name of an `enum`, or `?` once it no longer matters. A local
 * has its thread. A cell is named `a[3]`, and `a[*]` stands for those that are not listed.
 */
export interface Value {
  readonly name: string;
  readonly thread?: number;
  readonly value: string;
}

export interface RunStep {
  /** A `repetition` stands for all further rounds of the steps just before it. Its text says how many. */
  readonly kind: "step" | "repetition";
  readonly thread: number;
  readonly line: number;
  readonly text: string;
  /** The names, without `@`, of the statements that it executes. */
  readonly labels?: readonly string[];
  readonly changes: readonly Value[];
}

/** A place in a C file to which a run returns for ever. */
export interface LoopHead {
  /** A `label` is a label or a recursive function. */
  readonly kind: "loop" | "label";
  readonly line: number;
  readonly column: number;
  /** C expressions that hold when the run first gets there. */
  readonly arrival: readonly string[];
  /** The statement before which they can be tested. */
  readonly arrivalAt?: { readonly line: number; readonly column: number };
  /** A statement that every round passes. Absent if the loop's own test holds each time that the run comes to it. */
  readonly round?: { readonly line: number; readonly column: number };
  /** C expressions that hold there again and again. */
  readonly invariant: readonly string[];
}

/** A run that violates a property. */
export interface Run {
  readonly threads: number;
  /** In a program with kinds, that of each thread. Thread t has the identity t - 1. */
  readonly kinds?: readonly string[];
  readonly initial: readonly Value[];
  readonly stem: readonly RunStep[];
  /** The first round of the steps that repeat for ever. Without it, the stem's last step fails an assertion. */
  readonly loop?: {
    readonly steps: readonly RunStep[];
    /** Why they can repeat. */
    readonly because: string;
    /** With the option `machine`: where the loop is in the source. */
    readonly head?: LoopHead;
  };
  /** How a run with no loop ends, if not by a failed assertion. */
  readonly outcome?: string;
  /** Sentences that help to read it, such as which thread starves. */
  readonly remarks?: readonly string[];
  /** The threads that could move and never do again, if the claim does not assume fairness. */
  readonly neglected?: readonly number[];
}

/** A warning that a YES may say less than it seems to, with the run that shows why. */
export interface Caveat {
  readonly text: string;
  readonly run: Run;
}

/** Why the answer is MAYBE. */
export interface Reason {
  readonly kind: "time" | "memory" | "interrupted" | "unsupported" | "undecided";
  readonly text: string;
}

export interface PropertyView {
  readonly name: string;
  /** What it says, such as `fair -> forall i. G F enter(i)`. */
  readonly statement: string;
}

export interface Proved extends PropertyView {
  readonly answer: "YES";
  readonly rule: "pruning" | "lassos" | "buchi";
  readonly proof: readonly ProofStep[];
  /** How many obligations the checker discharged. */
  readonly obligations: number;
}

export interface Refuted extends PropertyView {
  readonly answer: "NO";
  readonly run: Run;
  readonly obligations: number;
}

export interface Undecided extends PropertyView {
  readonly answer: "MAYBE";
  readonly reason: Reason;
  /** What the search had found, and what it had still to show. Neither has been through the checker. */
  readonly established: readonly string[];
  readonly left: readonly string[];
}

export type PropertyResult = Proved | Refuted | Undecided;

export interface PluginTime {
  readonly name: string;
  readonly calls: number;
  readonly seconds: number;
}

/** What `prove` finds, and what `--json` prints. */
export interface Result {
  readonly version: 1;
  /** NO if any property fails, YES if all hold, and MAYBE otherwise. */
  readonly answer: Answer;
  readonly reason?: Reason;
  readonly file: string;
  /** The thread counts that the answer is about. Absent if the program was not read. */
  readonly threads?: Threads;
  /** What a YES takes for granted, such as `memory safety`. A NO may rest on any of them but that one. */
  readonly assumes: readonly string[];
  readonly properties: readonly PropertyResult[];
  readonly plugins: readonly PluginTime[];
  readonly warnings: readonly string[];
  /** Those of the warnings that have a run. */
  readonly caveats?: readonly Caveat[];
  readonly seconds: number;
  /** The certificate of a YES or a NO as JSON text, if it was asked for. */
  readonly certificate?: string;
}

/** What `check` finds. It has `warnings` only if it was given options that it does not know. */
export type CheckResult = { readonly warnings?: readonly string[] } & (
  | {
      readonly answer: "VALID";
      /** What the certificate establishes. */
      readonly claim: {
        readonly answer: "YES" | "NO";
        readonly threads: Threads;
        readonly assumes: readonly string[];
        readonly properties: readonly (PropertyView & { readonly answer: "YES" | "NO" })[];
      };
      readonly obligations: number;
    }
  | { readonly answer: "INVALID"; readonly cause: string }
  | { readonly answer: "MAYBE"; readonly reason: Reason }
);

export interface PluginReport {
  readonly name: string;
  readonly proves: "termination" | "nontermination";
  readonly effort: number;
  readonly builtIn: boolean;
  /** What the conformance kit found, if it was run. */
  readonly test?: {
    readonly problems: number;
    /** For how many of them the plug-in had a finding, which was true. */
    readonly findings: number;
    /** It conforms if there is none. */
    readonly faults: readonly string[];
  };
}

/** News of a running search. */
export type Progress =
  | { readonly kind: "phase"; readonly property: string; readonly phase: string }
  | { readonly kind: "lassos"; readonly property: string; readonly proved: number; readonly basis: number }
  | { readonly kind: "established" | "left"; readonly property: string; readonly text: string }
  | { readonly kind: "answer"; readonly property: string; readonly answer: Answer }
  | { readonly kind: "warning"; readonly text: string }
  /** What a plug-in has printed. */
  | { readonly kind: "output"; readonly text: string };

import {
  add,
  and,
  comparisonsOf,
  constant,
  divide,
  eq,
  evaluate,
  evaluateTerm,
  ge,
  gt,
  implies,
  le,
  lt,
  multiply,
  ne,
  not,
  or,
  parseFormula,
  parseTerm,
  remainder,
  showFormula,
  showTerm,
  subtract,
  variable,
} from "@proofspace/logic";
import { after, compose, execute, termAfter } from "@proofspace/program";
import {
  allOf,
  anyOf,
  type Finding,
  known,
  minus,
  nonNegative,
  offset,
  type Plugin,
  plus,
  type RankingProblem,
  type Tools,
  templateAfter,
  vanishes,
} from "@proofspace/ranking";

/** What a loaded plug-in builds terms and formulas with, so that it needs to import nothing. */
export const LOGIC = Object.freeze({
  ...{ constant, variable, add, subtract, multiply, divide, remainder },
  ...{ eq, ne, ge, gt, le, lt, and, or, not, implies, comparisonsOf },
  ...{ parseTerm, parseFormula, showTerm, showFormula, evaluate, evaluateTerm },
  ...{ after, termAfter, compose, execute },
});

/** The same for the templates and constraints that `farkas` takes. */
export const LINEAR = Object.freeze({ known, offset, plus, minus, templateAfter, allOf, anyOf, nonNegative, vanishes });

export interface GuestTools extends Tools {
  readonly logic: typeof LOGIC;
  readonly linear: typeof LINEAR;
}

/** A plug-in that a user loads. Each built-in is one too. */
export interface Guest extends Omit<Plugin, "find"> {
  find(problem: RankingProblem, tools: GuestTools): Finding | undefined | PromiseLike<Finding | undefined>;
}

import {
  abs,
  all,
  and,
  coefficientOf,
  constant,
  eq,
  type Formula,
  ge,
  implies,
  isConstant,
  isFalse,
  isLinear,
  isTrue,
  le,
  or,
  range,
  scale,
  simplify,
  substitute,
  subtract,
  type Term,
  TRUE,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { CELL, choiceName, domainOf, isChoice, type Variable } from "@proofspace/program";
import { InputError, Unsupported } from "../errors.ts";
import { compareByCases } from "./cases.ts";
import type { Declared, Owner } from "./declarations.ts";
import { Translator } from "./expressions.ts";
import { atLeast } from "./ranges.ts";
import { globalsOnly, type Meaning, type Scope, type Stored, sortOfType } from "./scope.ts";
import { InitTranslator } from "./states.ts";
import type { Expression } from "./syntax.ts";

const BOUNDS = { int: {}, nat: { min: 0n }, bool: { min: 0n, max: 1n } };

/** What is known of the start: a condition that may make choices, once or for each thread. */
interface Fact {
  readonly scope: Variable["scope"];
  readonly condition: Formula;
  /** The kind of whose threads it speaks, if not of all. */
  readonly kind?: number;
}

export interface Start {
  /** Those declared, and one for each choice that the conditions still make. */
  readonly variables: readonly Variable[];
  readonly initial: Formula;
  /** What holds of each kind's threads beside that. */
  readonly kinds: readonly Formula[];
}

function variableOf({ name, scope, type, array }: Stored): Variable {
  const typed =
    typeof type === "string"
      ? { type, ...BOUNDS[type] }
      : { type: "nat" as const, min: 0n, max: BigInt(type.values.length - 1), values: type.values };
  return { name, scope, ...typed, ...(array && { array }) };
}

/** That `held` is the initial value. A choice that the value determines, as in `pos() + 1`, is solved for. */
function initialValue(held: Term, { type }: Stored, value: Expression, translator: Translator): Formula {
  if (type === "bool") {
    const { yes, no } = translator.condition(value);
    return translator.transition(or(and(yes, eq(held, 1)), and(no, eq(held, 0)))).guard;
  }
  const term = translator.term(value, sortOfType(type));
  if (type === "nat" && isConstant(term) && term.constant < 0n) {
    throw new InputError("a `nat` cannot start below 0", value.position);
  }
  const { guard, choices } = translator.transition(TRUE);
  const solved = range(choices)
    .map(choiceName)
    .find((choice) => isLinear(term) && abs(coefficientOf(term, choice)) === 1n);
  if (solved === undefined) return and(guard, compareByCases(eq, held, term));
  const solution = subtract(variable(solved), scale(coefficientOf(term, solved), subtract(term, held)));
  return substitute(guard, (each) => (each === solved ? solution : undefined));
}

/** What holds of every cell, which some value always satisfies, and when the declaration allows a start at all. */
function cellsOf(stored: Stored, value: Expression, scope: Scope): { cell: Formula; possible: Formula } {
  const cell = initialValue(variable(CELL), stored, value, new Translator(scope));
  const again = new Translator(scope);
  const term = again.term(value, sortOfType(stored.type));
  const { guard, choices } = again.transition(stored.type === "nat" ? atLeast(term, 0, scope) : TRUE);
  if (choices === 0) {
    const empty = le(stored.array?.size ?? constant(1), 0);
    return { cell: isTrue(guard) ? cell : implies(guard, cell), possible: or(empty, guard) };
  }
  const reads = [...variablesOf(cell)].filter((name) => name !== CELL);
  const hasValue = stored.type === "int" || !isFalse(simplify(and(cell, ge(variable(CELL), 0))));
  if (reads.length > 0 || !hasValue)
    throw new Unsupported("this choice in the initial value of a cell", value.position);
  return { cell, possible: TRUE };
}

/** An initial value reads the variables declared before it, and a local's reads every global. */
function valueScope({ scope, variables }: Owner, stored: Stored, earlier: ReadonlySet<Stored>): Scope {
  const outer = stored.scope === "global" ? globalsOnly(scope) : scope;
  const refusal = (read: Meaning) => {
    if (read.kind !== "variable" || (read.scope === "global" && stored.scope === "local")) return undefined;
    const own = variables.find((each) => each.stored === read);
    if (own?.declaration.isParameter) return "has no value yet: a local starts once, when its thread does";
    if (own && !earlier.has(read)) return "is read before it is declared";
    return stored.array && read.array ? "is an array, which the initial value of a cell cannot read" : undefined;
  };
  return { ...outer, refusal: (read) => outer.refusal?.(read) ?? refusal(read) };
}

function factsOf(owner: Owner, variables: Map<string, Variable>): Fact[] {
  const earlier = new Set<Stored>();
  return owner.variables.flatMap(({ declaration: { value, isParameter }, stored }): Fact[] => {
    const [declared, scope] = [variableOf(stored), valueScope(owner, stored, earlier)];
    const cells = value && stored.array && cellsOf(stored, value, scope);
    variables.set(stored.name, cells ? { ...declared, array: { ...stored.array, initial: cells.cell } } : declared);
    const held = variable(stored.name);
    const condition = cells?.possible ?? (value ? initialValue(held, stored, value, new Translator(scope)) : TRUE);
    earlier.add(stored);
    // Nothing reads a parameter before a call binds it, so one value serves.
    return [{ scope: stored.scope, condition: isParameter ? eq(held, 0) : condition, kind: owner.scope.kind }];
  });
}

export function startOf({ owners, scope, threads }: Declared, inits: readonly Expression[]): Start {
  const declared = new Map<string, Variable>();
  const facts = owners.flatMap((owner) => factsOf(owner, declared));
  for (const init of inits) {
    const translator = new InitTranslator(globalsOnly(scope));
    facts.push({ scope: "global", condition: translator.transition(translator.condition(init).yes).guard });
  }
  const variables = [...declared.values()];
  const conditions = facts.map(({ scope, condition, kind }) => {
    const kept = new Map<string, Term>();
    for (const choice of [...variablesOf(condition)].filter(isChoice)) {
      const name = `nondet.${variables.length - declared.size + 1}`;
      variables.push({ name, scope, type: "int" });
      kept.set(choice, variable(name));
    }
    return { kind, condition: substitute(condition, (name) => kept.get(name)) };
  });
  const of = (kind?: number) => conditions.filter((each) => each.kind === kind).map(({ condition }) => condition);
  const localsOf = (own: (kind?: number) => boolean) =>
    new Set(owners.flatMap((owner) => (own(owner.scope.kind) ? owner.variables.map(({ stored }) => stored.name) : [])));
  // Nor does anything read a local that a thread lacks.
  const lacked = (kind: number) =>
    [...localsOf((other) => other !== undefined)].filter((name) => !localsOf((other) => other === kind).has(name));
  return {
    variables,
    initial: all([...of(undefined), domainOf(variables)]),
    kinds: threads.map((_, kind) => all([...of(kind), ...lacked(kind).map((name) => eq(variable(name), 0))])),
  };
}

import { at, comparisonsOf, nameOf, type Term, termVariables, variablesOf } from "@proofspace/logic";
import {
  EVERY_THREAD,
  isIdentity,
  kindsOf,
  type Question,
  splitName,
  stateConditions,
  toNnf,
} from "@proofspace/program";
import type { Machine } from "./machine.ts";

/** Whether a term's value stays the same when threads trade identities. It errs towards no. */
function ignoresOrder(term: Term, compared: boolean): boolean {
  const identities = term.summands.filter(({ key, operation }) => !operation && isIdentity(key));
  const isEquality = compared && term.constant === 0n && term.summands.length === 2 && identities.length === 2;
  if (identities.length > 0) return isEquality && at(identities, 0).coefficient === -at(identities, 1).coefficient;
  return term.summands.every(({ operation }) => {
    if (!operation) return true;
    const { operator, operands } = operation;
    if (operator === "forall") return ignoresOrder(at(operands, 1), false);
    if (operator !== "select")
      return operands.every((part) => ignoresOrder(part, operator === "==" || operator === "!="));
    const [array, index] = [nameOf(at(operands, 0)) ?? "", at(operands, 1)];
    if (splitName(array).thread === EVERY_THREAD) return isIdentity(nameOf(index) ?? "");
    return ![...termVariables(index)].some(isIdentity);
  });
}

/** Whether the threads of each kind are interchangeable: neither the program nor the property tells them apart. */
export function isSymmetric({ program, property }: Question, machine: Machine): boolean {
  const self = program.identities?.self;
  if (self === undefined) return true;
  const starts = kindsOf(program);
  if (starts.some(({ entry }) => machine.namesAt(entry).includes(self))) return false;
  if ([program, ...starts].some(({ initial }) => variablesOf(initial).has(self))) return false;
  return stateConditions(toNnf(property.sentence))
    .flatMap((condition) => comparisonsOf(condition))
    .every(({ kind, term }) => ignoresOrder(term, kind !== ">="));
}

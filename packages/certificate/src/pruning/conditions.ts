// A state condition as a guard over a few named threads. Negations are already at the atoms. `forall` is weakened to
// its instances, and `exists` to a named thread or another one at some place.
import {
  all,
  and,
  at,
  bodyAt,
  conditionOf,
  constant,
  type Formula,
  implies,
  isFalse,
  mapAtoms,
  nameOf,
  not,
  operationOf,
  range,
  simplify,
  some,
  substitute,
  type Term,
  TRUE,
  termKey,
  truth,
  variable,
} from "@proofspace/logic";
import { EVERY_THREAD, identitiesOf, identityOf, LOCATION, localName, splitName } from "@proofspace/program";
import type { Named } from "./places.ts";
import { witnessAt } from "./preparation.ts";
import { rewriteFormula } from "./rewriting.ts";
import type { Setting } from "./setting.ts";

/** The condition over the locals and places of these distinct threads. What it reads of any other stays unknown. */
export function ofNamed(setting: Setting, condition: Formula, named: readonly Named[]): Formula {
  const { identities } = setting.question.program;
  if (!identities) return condition;
  const selves = new Map(named.map((one) => [localName(identities.self, one.thread), one]));
  const given = new Map(named.map(({ thread }) => [nameOf(identityOf(thread)), setting.selfOf(thread)]));
  const bound = substitute(condition, (name) => given.get(name));
  const read = rewriteFormula(bound, ({ operator, operands }) => {
    if (operator !== "select") return undefined;
    const { base, thread } = splitName(nameOf(at(operands, 0)) ?? "");
    const one = thread === EVERY_THREAD ? selves.get(nameOf(at(operands, 1)) ?? "") : undefined;
    if (!one) return undefined;
    return base === LOCATION
      ? constant(at(setting.graph.places, one.place).location)
      : variable(localName(base, one.thread));
  });
  return mapAtoms(read, (atom) => {
    if (atom.kind !== "==" && atom.kind !== "!=") return atom;
    const { constant: offset, summands } = atom.term;
    const ofTwo = offset === 0n && summands.length === 2 && summands.every(({ key }) => selves.has(key));
    return ofTwo && at(summands, 0).coefficient === -at(summands, 1).coefficient ? truth(atom.kind === "!=") : atom;
  });
}

/** The kinds whose identities are exactly this range, if it is that of one kind or of all. */
function kindsIn({ question, kinds }: Setting, low: Term, high: Term): number[] | undefined {
  const { identities } = question.program;
  if (!identities) return undefined;
  const is = (other: { low: Term; high: Term }) =>
    termKey(other.low) === termKey(low) && termKey(other.high) === termKey(high);
  if (is({ low: constant(0), high: variable(identities.count) })) return range(kinds.length);
  const kind = range(kinds.length).find((each) => is(identitiesOf(kinds, each)));
  return kind === undefined ? undefined : [kind];
}

/** What follows from the condition. `describe` says what is known of a thread that is none of the named. */
function weakened(
  setting: Setting,
  whole: Formula,
  tracked: readonly Named[],
  describe: (named: readonly Named[], witness: Named) => Formula,
): Formula {
  const places = range(setting.graph.places.length);
  let witnesses = 0;
  const weaken = (condition: Formula, named: readonly Named[]): Formula =>
    mapAtoms(ofNamed(setting, condition, named), (atom) => {
      const operation = atom.kind === "==" || atom.kind === "!=" ? operationOf(atom.term) : undefined;
      const operands = operation?.operator === "forall" ? operation.operands : undefined;
      const kinds = operands && kindsIn(setting, at(operands, 2), at(operands, 3));
      if (!operands || !kinds) return atom;
      const holdsOf = ({ thread, place }: Named) =>
        kinds.includes(setting.kindAt(place)) ? conditionOf(bodyAt(operands, setting.selfOf(thread))) : TRUE;
      const hasMore = (place: number) => (setting.counting ? setting.hasMore(named, place) : TRUE);
      const isOutermost = named === tracked;
      if (atom.kind === "!=") {
        // The census has a witness for each place. It can be any other thread there, so it satisfies this too.
        const others = (isOutermost && setting.counting ? places : []).map(witnessAt);
        return and(
          ...named.map((one) => weaken(holdsOf(one), [...named])),
          ...others.map((one) => implies(hasMore(one.place), weaken(holdsOf(one), [...named, one]))),
        );
      }
      if (!isOutermost) return TRUE;
      const thread = `e${witnesses++}`;
      const ofOther = (one: Named) => {
        const fails = weaken(not(holdsOf(one)), [...named, one]);
        return isFalse(fails) ? fails : and(hasMore(one.place), fails, describe(named, one));
      };
      return some([
        ...named.map((one) => weaken(not(holdsOf(one)), [...named])),
        ...places.map((place) => ofOther({ thread, place })),
      ]);
    });
  return weaken(whole, tracked);
}

/** A guard that follows from the condition, or undefined if it plainly fails. That does not depend on the invariants. */
export function guardOf(setting: Setting, condition: Formula, named: readonly Named[]): Formula | undefined {
  if (setting.instance) {
    const locations = named.map(({ place }) => constant(at(setting.graph.places, place).location));
    const exact = simplify(setting.instance.condition(condition, locations));
    return isFalse(exact) ? undefined : exact;
  }
  const plain = weakened(setting, condition, named, () => TRUE);
  if (isFalse(plain) || isFalse(simplify(and(plain, all(named.map((one) => setting.standing(one))))))) return undefined;
  return weakened(setting, condition, named, (others, witness) => setting.beside(others, witness));
}

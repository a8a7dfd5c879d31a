import {
  and,
  type Formula,
  firstCase,
  isFalse,
  not,
  simplify,
  some,
  subtract,
  type Term,
  TRUE,
} from "@proofspace/logic";

/** A value, and when it is the one. */
export interface Case {
  readonly guard: Formula;
  readonly value: Term;
}

/** Beyond this many cases, conditions stay inside the term. */
const MOST_CASES = 8;

/** A term by the outcomes of its `?:`, `min` and `max`, as linear reasoning needs it. */
export function casesOf(term: Term): Case[] {
  const done: Case[] = [];
  const open: Case[] = [{ guard: TRUE, value: term }];
  for (let next = open.pop(); next; next = open.pop()) {
    const split = done.length + open.length + 1 < MOST_CASES && firstCase(next.value);
    if (!split) {
      done.push(next);
      continue;
    }
    const ifFalse = { guard: and(next.guard, not(split.condition)), value: split.ifFalse };
    const ifTrue = { guard: and(next.guard, split.condition), value: split.ifTrue };
    open.push(...[ifFalse, ifTrue].filter(({ guard }) => !isFalse(simplify(guard))));
  }
  return done;
}

export function compareByCases(relation: (left: Term, right: number) => Formula, left: Term, right: Term): Formula {
  return some(casesOf(subtract(left, right)).map(({ guard, value }) => and(guard, relation(value, 0))));
}

import { add, all, and, at, eq, type Formula, ge, inRange, sum, type Term, TRUE, variable } from "@proofspace/logic";
import type { Kind, Program, ThreadCount } from "./program.ts";

/** A program that declares no kinds has one, with the empty name. Its `variable` is empty if it has no identities. */
export function kindsOf({ kinds, threads, identities, entry }: Program): readonly Kind[] {
  return kinds ?? [{ name: "", count: threads, variable: identities?.count ?? "", entry, initial: TRUE }];
}

export function totalOf(kinds: readonly Pick<Kind, "count">[]): ThreadCount {
  return kinds.reduce<ThreadCount>(
    (total, { count }) => (total === "any" || count === "any" ? "any" : total + count),
    0,
  );
}

/** The program under `--threads`, which replaces the count of a file with no kinds, and else fixes each open one. */
export function withThreads(program: Program, threads: ThreadCount): Program {
  const kinds = program.kinds?.map((kind) => (kind.count === "any" ? { ...kind, count: threads } : kind));
  return kinds ? { ...program, kinds, threads: totalOf(kinds) } : { ...program, threads };
}

/** The identities of a kind's threads, from `low` up to but not including `high`. */
export function identitiesOf(kinds: readonly Pick<Kind, "variable">[], kind: number): { low: Term; high: Term } {
  const low = sum(kinds.slice(0, kind).map((each) => variable(each.variable)));
  return { low, high: add(low, variable(at(kinds, kind).variable)) };
}

/** What always holds of N and of each kind's count. */
export function countFacts(program: Program): Formula {
  if (!program.identities) return TRUE;
  const kinds = kindsOf(program);
  return and(
    eq(variable(program.identities.count), sum(kinds.map((kind) => variable(kind.variable)))),
    all(
      kinds.map((kind) =>
        kind.count === "any" ? ge(variable(kind.variable), 1) : eq(variable(kind.variable), kind.count),
      ),
    ),
  );
}

/** What always holds of the counts, and of the identity of a thread of this kind. Distinct threads differ in it too. */
export function identityFacts(program: Program, kind: number): Formula {
  if (!program.identities) return TRUE;
  const { low, high } = identitiesOf(kindsOf(program), kind);
  return and(countFacts(program), inRange(variable(program.identities.self), low, high));
}

/** What holds at the start of the globals and of one thread of this kind, among any others. See `cellFacts` too. */
export function initialOf(program: Program, kind: number): Formula {
  return and(program.initial, at(kindsOf(program), kind).initial, identityFacts(program, kind));
}

/** N and each kind's count, which no step writes. */
export function countVariables(program: Program): string[] {
  return program.identities ? [program.identities.count, ...kindsOf(program).map((kind) => kind.variable)] : [];
}

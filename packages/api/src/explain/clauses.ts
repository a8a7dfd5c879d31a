import {
  type ClauseInvariant,
  endingOf,
  type Fate,
  type FateStep,
  type Fates,
  fatesAfter,
  type Ghost,
  type Goal,
  type Leader,
} from "@proofspace/certificate";
import { at, range } from "@proofspace/logic";
import type { Fact, ProofStep } from "../result.ts";
import { factsOf } from "./invariants.ts";
import type { Places } from "./places.ts";
import { counted, fact, letterOf, listed, step } from "./words.ts";

function showGhost(places: Places, ghost: Ghost): Fact {
  if (ghost.kind === "count")
    return fact(
      "invariant",
      `${ghost.name} is the number of threads there`,
      `at ${places.show(ghost.places)}`,
      places.linesOf(ghost.places),
    );
  const pen = places.pen(letterOf);
  const arcs = ghost.updates.flatMap(({ arc }) => arc ?? []);
  const values = [...new Set(ghost.updates.map(({ value }) => pen.term(value)))];
  const text =
    ghost.kind === "least"
      ? `${ghost.name} becomes a thread j with the least ${listed(values, "or")}`
      : `${ghost.name} = ${listed(values, "or")}`;
  return fact(
    "invariant",
    text,
    arcs.length > 0 ? `with ${places.showSteps(arcs)}` : "at the start",
    places.linesOfArcs(arcs),
  );
}

export function explainClauses(places: Places, { ghosts, clauses }: ClauseInvariant): ProofStep[] {
  const text = "The proof keeps these ghost variables, which no step reads.";
  return [
    ...(ghosts.length > 0 ? [step(text, { facts: ghosts.map((ghost) => showGhost(places, ghost)) })] : []),
    ...(clauses.length > 0
      ? [
          step("These clauses hold in every reachable state, of any distinct threads.", {
            facts: factsOf(places, clauses),
          }),
        ]
      : []),
  ];
}

function showFate(places: Places, fate: Fate): string {
  if (fate.arcs.length === 0) return "stops";
  return fate.places.length === 1 && fate.arcs.every((arc) => at(places.setting.graph.arcs, arc).updates.size === 0)
    ? `waits at ${places.show(fate.places)}`
    : `repeats ${places.showSteps(fate.owes.at(-1) ?? [])}`;
}

function showLeader(places: Places, fates: readonly Fate[], { fates: own, key }: Leader, index: number): Fact {
  const least = key.length > 0 ? `, with the least ${key.map(places.pen(letterOf).term).join(", then ")}` : "";
  return fact(
    "condition",
    `#leader${index} is a thread that ${listed(
      own.map((fate) => showFate(places, at(fates, fate))),
      "or",
    )}${least}`,
  );
}

function explainStep(places: Places, fates: readonly Fate[], rule: FateStep): ProofStep[] {
  if (rule.step === "split") return [];
  if (rule.step === "rank") {
    const facts = [fact("rank", places.pen(letterOf).term(rule.term))];
    const text = `A thread that stays at ${places.show(at(fates, rule.fate).places)} takes ${places.showSteps(rule.arcs)} only finitely often: its own rank falls each time.`;
    return [step(text, { facts, lines: places.linesOfArcs(rule.arcs) })];
  }
  const gone = at(rule.leaders, 0).fates.map((fate) => at(fates, fate));
  const claim = `In the end no thread ${listed(
    gone.map((fate) => showFate(places, fate)),
    "or",
  )}`;
  const leaders = rule.leaders.map((leader, index) => showLeader(places, fates, leader, index));
  const lines = places.linesOfArcs(gone.flatMap(({ arcs }) => arcs));
  if (rule.step === "halt") return [step(`${claim}: the clauses allow no such state.`, { facts: leaders, lines })];
  const placeAt = fates.flatMap((fate) => fate.places);
  const fateAt = fates.flatMap((fate) => fate.places.map(() => fate));
  const lemmas = rule.lemmas.flatMap((lemma) => {
    const whose = lemma.at.flatMap((set, index) => {
      const own = [...new Set(set.map((position) => at(fateAt, position)))];
      return own.length < fates.length
        ? [
            `${letterOf(index + 1)} ${listed(
              own.map((fate) => showFate(places, fate)),
              "or",
            )}`,
          ]
        : [];
    });
    const shown = factsOf(places, [
      { ...lemma, at: lemma.at.map((set) => set.map((position) => at(placeAt, position))) },
    ]);
    return shown.map((each) => ({ ...each, where: [each.where, ...whose].filter(Boolean).join("; ") }));
  });
  const why = `A round ends once every thread has repeated its step (#seen), and these lemmas allow fewer than ${counted(rule.bound, "round")}`;
  return [step(`${claim}. ${why}.`, { facts: [...leaders, ...lemmas], lines })];
}

export function explainFates(places: Places, goal: Goal, { components, steps }: Fates): ProofStep[] {
  const ending = endingOf(places.setting, goal, components);
  let { fates } = ending;
  const inner = steps.flatMap((rule) => {
    const explained = explainStep(places, fates, rule);
    fates = fatesAfter(ending, fates, rule);
    return explained;
  });
  const staying = range(goal.tracked, 1).map(
    (role) => `thread ${places.threadName(role, goal.tracked)} stays at ${places.show([...ending.placesOf(role)])}`,
  );
  const text =
    staying.length > 0 ? `Case: in the end ${listed(staying)}.` : "In the end each thread keeps to one loop.";
  return [step(text, { steps: inner })];
}

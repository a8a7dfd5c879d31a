import type { Edge, Goal, Name } from "@proofspace/certificate";
import { at, conjuncts, formulaKey, groupBy, isFalse, range } from "@proofspace/logic";
import type { Fact, ProofStep } from "../result.ts";
import type { Places } from "./places.ts";
import { fact, listed, showLines, step } from "./words.ts";

export function recurring({ edges }: Goal): Edge[] {
  return edges.filter(({ recurs }) => recurs);
}

/** The nodes that a run can stay in. */
export function liveNodes(goal: Goal): number[] {
  return [...new Set(recurring(goal).map(({ source }) => source))];
}

/** What holds at every node that a run can stay in, by its key. */
function commonFacts(goal: Goal) {
  const live = liveNodes(goal);
  const parts = live.flatMap((node) => conjuncts(at(goal.nodes, node).fact));
  return new Map([...groupBy(parts, formulaKey)].filter(([, same]) => same.length === live.length));
}

/** For each thread that is tracked beside an environment, the places that it can stay in. */
function haunts(goal: Goal): number[][] {
  const live = liveNodes(goal);
  const placesOf = (index: number) => [...new Set(live.map((node) => at(at(goal.nodes, node).places, index)))];
  return range(goal.environment ? goal.tracked : 0).map(placesOf);
}

interface Loop {
  readonly text: string;
  readonly lines: readonly number[];
  readonly facts: readonly Fact[];
  /** Whether it says something of the threads or the values that the goal before it did not. */
  readonly narrower: boolean;
}

/** One of the components in which a run of the goal `before` may end. */
export function describeLoop(places: Places, before: Goal, loop: Goal): Loop {
  const known = commonFacts(before);
  const news = [...commonFacts(loop)].filter(([key]) => !known.has(key));
  const facts = news.map(([, same]) => fact("condition", places.penFor(loop).formula(at(same, 0))));
  const wider = haunts(before);
  const confined = [...haunts(loop).entries()].filter(([index, own]) => own.length < at(wider, index).length);
  const stays = confined.map(
    ([index, own]) => `${places.threadName(index + 1, loop.tracked)} stays at ${places.show(own)}`,
  );
  const lines =
    confined.length > 0 ? places.linesOf(confined.flatMap(([, own]) => own)) : places.linesOfEdges(recurring(loop));
  const where = listed(stays) || `the run stays in ${lines.length > 0 ? showLines(lines) : "one loop"}`;
  const text = `${where}${facts.length > 0 ? ", under these conditions" : ""}`;
  return { text, lines, facts, narrower: confined.length > 0 || facts.length > 0 };
}

function settledFacts(places: Places, goal: Goal, { settles }: Name, open: readonly number[]): Fact[] {
  const pen = places.penFor(goal);
  const parts = open.flatMap((place) =>
    conjuncts(at(settles, place)).map((part) => ({ place, text: pen.formula(part) })),
  );
  return [...groupBy(parts, ({ text }) => text)].map(([text, group]) => {
    const where = group.map(({ place }) => place);
    return fact(
      "invariant",
      text,
      where.length === open.length ? "" : `at ${places.show(where)}`,
      places.linesOf(where),
    );
  });
}

/** A lemma about each thread of the environment, with the argument for one such thread. */
export function explainLemma(places: Places, goal: Goal, lemma: Name, steps: readonly ProofStep[]): ProofStep {
  const before = range(lemma.settles.length).filter((place) => !isFalse(at(goal.environment?.settled ?? [], place)));
  const open = before.filter((place) => !isFalse(at(lemma.settles, place)));
  // That a thread stops entering and leaving a place goes without saying once it stays away from it.
  const stops = lemma.stops.filter((index) => {
    const { source, target } = at(places.setting.graph.arcs, index);
    return open.includes(source) && open.includes(target);
  });
  const facts = settledFacts(places, goal, lemma, open);
  const claims = [
    ...(open.length < before.length ? [`comes to stay at ${places.show(open)}`] : []),
    ...(stops.length > 0 ? [`stops taking ${places.showSteps(stops)}`] : []),
    ...(facts.length > 0 ? ["comes to satisfy these facts"] : []),
  ];
  const who = `${goal.tracked > 0 ? "other " : ""}thread`;
  const claim =
    open.length === 0
      ? `Each ${who} comes to a stop`
      : `Each ${who} ${places.threadName(0, goal.tracked)} that keeps moving ${listed(claims) || "goes on as before"}`;
  const why = steps.length > 0 ? "." : `, for no ${open.length > 0 ? "other " : ""}cycle of steps is open to it.`;
  return step(claim + why, {
    facts,
    steps,
    lines: stops.length > 0 ? places.linesOfArcs(stops) : places.linesOf(open),
  });
}

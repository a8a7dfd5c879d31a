import type { Application, Divide, Edge, Goal, Measure, Pigeonhole, Rank, Refine, Sink } from "@proofspace/certificate";
import { at, conjuncts, formulaKey, groupBy, isConstant, isFalse, summandsKey, termKey } from "@proofspace/logic";
import { outgoing } from "@proofspace/program";
import type { Fact, ProofStep } from "../result.ts";
import { explainFates } from "./clauses.ts";
import { explainBuchi } from "./lassos.ts";
import { liveNodes, recurring } from "./loops.ts";
import type { Places } from "./places.ts";
import { fact, showLines, step } from "./words.ts";

export const SPLIT = "Tell states apart by these conditions.";

/** A measure as one term if it is that up to a constant for each node, and otherwise as a term for each place. */
function showMeasure(places: Places, goal: Goal, measure: Measure, prefix = ""): Fact[] {
  const pen = places.penFor(goal);
  return [...groupBy(liveNodes(goal), (node) => summandsKey(at(measure, node))).values()].map((nodes) => {
    const term = at(measure, at(nodes, 0));
    const varies = nodes.some((node) => termKey(at(measure, node)) !== termKey(term));
    const common = isConstant(term) ? "" : `${pen.term({ ...term, constant: 0n })}, plus `;
    const { where, lines } = places.showNodes(goal, nodes);
    const text = varies ? `${common}a constant for each place` : pen.term(term);
    return fact("rank", prefix + text, where, lines.length > 0 ? lines : places.linesOfEdges(goal.edges));
  });
}

function rank(places: Places, goal: Goal, { phases, removes, by }: Rank): ProofStep[] {
  const removed = removes.map((index) => at(goal.edges, index));
  if (removed.length === 0) return [];
  const facts = phases.flatMap((measure, index) =>
    showMeasure(places, goal, measure, phases.length > 1 ? `phase ${index + 1}: ` : ""),
  );
  const why =
    phases.length > 1
      ? "otherwise each phase of this rank in turn would fall for ever, yet the last is 0 or more each time"
      : "each time, this rank falls from 0 or more";
  const rest = recurring(goal).length > removed.length ? ", and no step left raises it" : "";
  const text = `The run takes ${places.showEdges(goal, removed)} only finitely often: ${why}${rest}.`;
  return [step(text, { facts, by, lines: places.linesOfEdges(removed) })];
}

function sink(places: Places, goal: Goal, { measure }: Sink): ProofStep[] {
  const text = "No step left raises this term, so it comes to rest or it sinks below every bound.";
  return [step(text, { facts: showMeasure(places, goal, measure) })];
}

/** What every copy of a node adds is a fact there. What only some add is a case. */
function refinedFacts(places: Places, goal: Goal, { copies }: Refine): { facts: Fact[]; cases: Fact[] } {
  const pen = places.penFor(goal);
  const possible = copies.filter(({ fact, next }) => !isFalse(fact) && next.some((targets) => targets.length > 0));
  const byNode = groupBy(possible, ({ of }) => of);
  const found = [...byNode].flatMap(([node, own]) => {
    const known = new Set(conjuncts(at(goal.nodes, node).fact).map(formulaKey));
    const parts = own.flatMap((copy) => conjuncts(copy.fact));
    return [...groupBy(parts, formulaKey)]
      .filter(([key]) => !known.has(key))
      .map(([, same]) => ({ node, text: pen.formula(at(same, 0)), isCase: same.length < own.length }));
  });
  const gather = (isCase: boolean) => {
    const chosen = found.filter((one) => one.isCase === isCase);
    return [...groupBy(chosen, ({ text }) => text)].map(([text, group]) => {
      const nodes = group.map(({ node }) => node);
      const { where, lines } = places.showNodes(goal, nodes);
      const partly = where === "" && nodes.length < byNode.size;
      return fact(isCase ? "condition" : "invariant", text, partly ? "in some states" : where, lines);
    });
  };
  return { facts: gather(false), cases: gather(true) };
}

/** The edges of steps that no copy can take any more, wherever the other threads are. */
function impossibleEdges(goal: Goal, { copies }: Refine) {
  const out = outgoing(goal.nodes.length, goal.edges);
  const kept = copies.flatMap(({ of, next }) => at(out, of).filter((_, index) => at(next, index).length > 0));
  const possible = new Set(kept.map(({ moves }) => JSON.stringify(moves)));
  return goal.edges.filter(({ moves, recurs }) => recurs && moves.length > 0 && !possible.has(JSON.stringify(moves)));
}

function ruledOut(places: Places, goal: Goal, edges: readonly Edge[]): ProofStep[] {
  if (edges.length === 0) return [];
  return [step(`What is known rules out ${places.showEdges(goal, edges)}.`, { lines: places.linesOfEdges(edges) })];
}

function refine(places: Places, goal: Goal, rule: Refine): ProofStep[] {
  const { facts, cases } = refinedFacts(places, goal, rule);
  const steps: ProofStep[] = [];
  if (facts.length > 0) steps.push(step("From some time on, these facts hold.", { facts }));
  if (cases.length > 0) steps.push(step(SPLIT, { facts: cases }));
  return [...steps, ...ruledOut(places, goal, impossibleEdges(goal, rule))];
}

function divide(places: Places, goal: Goal, { edges }: Divide): ProofStep[] {
  const edgesOf = (divisions: Divide["edges"]) => divisions.map(({ edge }) => at(goal.edges, edge));
  const cut = edges.filter(({ cases }) => cases.length > 1);
  const texts = new Set(cut.flatMap(({ cases }) => cases.map(places.penFor(goal).formula)));
  const text = `Tell these cases of ${places.showEdges(goal, edgesOf(cut))} apart.`;
  const facts = [...texts].map((condition) => fact("condition", condition));
  return [
    ...ruledOut(places, goal, edgesOf(edges.filter(({ cases }) => cases.length === 0))),
    ...(cut.length > 0 ? [step(text, { facts, lines: places.linesOfEdges(edgesOf(cut)) })] : []),
  ];
}

function pigeonhole(places: Places, goal: Goal, rule: Pigeonhole): ProofStep[] {
  const pen = places.penFor(goal);
  const [value, low, high] = [rule.value, rule.low, rule.high].map((term) => `\`${pen.term(term)}\``);
  const who = `The threads ${places.threadName(0, goal.tracked)} at ${places.show(rule.places)}`;
  const apart = rule.width ? `, each with room for \`${pen.term(rule.width)}\`` : "";
  const except = rule.vacant ? `, and none has \`${pen.term(rule.vacant)}\`` : "";
  const text = `${who} have distinct values of ${value} from ${low} to ${high}${apart}${except}, so there are no more of them than such values.`;
  return [step(text, { lines: places.linesOf(rule.places) })];
}

/** What one rule says. Rules that only keep the books say nothing. */
export function explainRule(places: Places, { goal, rule }: Application): ProofStep[] {
  switch (rule.rule) {
    case "rank":
      return rank(places, goal, rule);
    case "sink":
      return sink(places, goal, rule);
    case "refine":
      return refine(places, goal, rule);
    case "divide":
      return divide(places, goal, rule);
    case "buchi":
      return explainBuchi(places, goal, rule);
    case "leave":
      return [step(`The lasso rule takes over, for loops of ${showLines(places.linesOfEdges(goal.edges))}.`)];
    case "pigeonhole":
      return pigeonhole(places, goal, rule);
    case "fates":
      return explainFates(places, goal, rule);
    default:
      return [];
  }
}

// A safety property with no run followed: each state that violates it is a node, with a loop that only what is known of
// every reachable state can rule out.
import { at, demand, type Formula, isFalse, TRUE } from "@proofspace/logic";
import { assume, fails, IDENTITY, isSafety } from "@proofspace/program";
import { guardOf, ofNamed } from "./conditions.ts";
import { bareGoal, type Goal, MAX_EDGES, trackedAt } from "./goal.ts";
import type { Setting } from "./setting.ts";
import { type Watcher, watchersOf } from "./watchers.ts";

interface Unsafe {
  readonly places: readonly number[];
  readonly guard: Formula;
  readonly condition?: Formula;
}

/** Places for the witnesses, one after the other, as long as the condition does not plainly fail. */
function violating(setting: Setting, { kinds }: Watcher, condition: Formula): Unsafe[] {
  let tried = 0;
  const extend = (places: readonly number[]): Unsafe[] => {
    demand(tried++ <= MAX_EDGES, "too many states may violate the invariant");
    const named = trackedAt({ places });
    if (isFalse(ofNamed(setting, condition, named))) return [];
    const kind = kinds[places.length];
    if (kind !== undefined) return setting.placesOf(kind).flatMap((place) => extend([...places, place]));
    const guard = guardOf(setting, condition, named);
    return guard ? [{ places, guard, condition }] : [];
  };
  return extend([]);
}

function failing(setting: Setting, { kinds }: Watcher): Unsafe[] {
  const { program, property } = setting.question;
  return setting.graph.arcs
    .filter((arc) => setting.kindAt(arc.source) === kinds[0] && fails(property, at(program.steps, arc.step)))
    .map((arc) => ({ places: [arc.source], guard: setting.transition(arc, 1).guard }));
}

export function unsafeGoals(setting: Setting): Goal[] {
  demand(isSafety(setting.question.property), "only a safety property can be proved with no run followed");
  demand(!setting.preparation.whole?.length, "no kind is tracked whole if no run is followed");
  return watchersOf(setting).map((watcher) => {
    const states = watcher.unsafe ? violating(setting, watcher, watcher.unsafe) : failing(setting, watcher);
    const edges = states.map(({ guard, condition }, node) => ({
      ...assume(guard),
      ...(condition && { condition }),
      source: node,
      target: node,
      moves: [],
      marks: watcher.marks,
      recurs: true,
    }));
    const nodes = states.map(({ places }) => ({ places, fact: TRUE }));
    return {
      ...bareGoal(setting, watcher),
      nodes,
      edges,
      entries: nodes.map((_, target) => ({ ...IDENTITY, target })),
    };
  });
}

import { applyRule, type Goal, type Rule } from "@proofspace/certificate";
import { type Context, completed, type Hole, hole, type Sketch, type Tactic } from "./tactic.ts";

/** The steps, applied in order from `goal`, with a hole for each goal that they leave. */
export function unfold(goal: Goal, steps: Sketch, { setting, bench }: Context): Sketch {
  const open = [goal];
  const applied = steps.map((step) => {
    const first = open.pop() as Goal;
    if (step.rule === "hole") return hole(first);
    const { goals } = applyRule(setting, first, step);
    bench.solver.charge(goals.reduce((work, { edges }) => work + edges.length, 10 * first.edges.length));
    open.push(...goals.toReversed());
    return step;
  });
  return [...applied, ...open.toReversed().map((left) => hole(left))];
}

function isAdmitted(step: Rule | Hole, { bench: { plugins } }: Context): boolean {
  return step.rule === "rank" ? plugins.admits(step.by) : step.rule !== "sink" || plugins.admits();
}

/** Fills the holes depth first, each by the first tactic that applies, until `enough` says to leave the rest open. */
export function fill(
  sketch: Sketch,
  context: Context,
  tactics: readonly Tactic[],
  enough: (stuck: boolean) => boolean = () => false,
): Sketch {
  const done: (Rule | Hole)[] = [];
  const ahead = sketch.toReversed();
  let stuck = false;
  for (let step = ahead.pop(); step; step = ahead.pop()) {
    if (step.rule !== "hole" || enough(stuck)) {
      done.push(step);
      continue;
    }
    const { goal, tried = 0 } = step;
    const tactic = tactics[tried];
    if (!tactic) {
      done.push(hole(goal, true));
      stuck = true;
      continue;
    }
    const steps = tactic(goal, context);
    ahead.push(
      ...(steps?.every((each) => isAdmitted(each, context))
        ? unfold(goal, steps, context).toReversed()
        : [{ ...hole(goal), tried: tried + 1 }]),
    );
  }
  return done;
}

/** As much of a goal's proof as the tactics find. `holesOf` gives the goals that stay open. */
export function prune(goal: Goal, context: Context, tactics: readonly Tactic[]): Sketch {
  return fill([hole(goal)], context, tactics);
}

/** A whole proof that begins with these steps, or nothing as soon as one goal is stuck. */
export function close(goal: Goal, steps: Sketch, context: Context, tactics: readonly Tactic[]): Rule[] | undefined {
  return completed(fill(unfold(goal, steps, context), context, tactics, (stuck) => stuck));
}

// The order of the passes. Each keeps the answer, and all but the first are only there to make the proof easier.
import { BUDGETS } from "../budgets.ts";
import { withConstants } from "./intervals.ts";
import { withoutDeadUpdates, withoutIrrelevant, withoutUnreachable } from "./live.ts";
import { Loops } from "./loops.ts";
import { type Model, poolsOf } from "./model.ts";
import { withoutOwners } from "./owners.ts";
import { withCreationAtOnce, withJoiningAtOnce } from "./pools.ts";
import { reduce } from "./reduce.ts";
import { withScalars } from "./scalars.ts";
import { withInputs } from "./start.ts";
import { withoutTables } from "./tables.ts";
import { unrolled, withSingles } from "./unroll.ts";

export function cleaned(model: Model): Model {
  const sliced = withoutDeadUpdates(withoutUnreachable(model));
  return withoutIrrelevant(withoutDeadUpdates(withoutUnreachable(withoutOwners(withConstants(sliced)))));
}

/** What later passes must still find: the heads of loops, and each creation as a move of its own. */
function heads(model: Model): number[] {
  return new Loops(model).all().map(({ head }) => head);
}

function creations(model: Model): number[] {
  const pools = poolsOf(model);
  return model.moves.flatMap(({ source, target, starts }) =>
    starts.some((id) => pools.includes(id)) ? [source, target] : [],
  );
}

/** Applies the change, and cleans up after it, until it changes nothing. */
function settled(start: Model, kept: (model: Model) => number[], change: (model: Model) => Model | undefined): Model {
  let model = start;
  for (let round = 0; round < BUDGETS.rounds; round++) {
    const before = model.moves.length;
    model = cleaned(reduce(model, new Set(kept(model))));
    const changed = withScalars(model, false) ?? change(model);
    if (changed) model = cleaned(changed);
    else if (model.moves.length >= before) break;
  }
  return model;
}

export function simplified(start: Model): Model {
  let model = settled(
    start,
    (each) => [...heads(each), ...creations(each)],
    (each) => withInputs(each) ?? unrolled(each, true) ?? withSingles(each),
  );
  if (poolsOf(model).length > 0) {
    model = settled(
      cleaned(withoutTables(model)),
      heads,
      (each) => withInputs(each) ?? withCreationAtOnce(each) ?? withJoiningAtOnce(each),
    );
  }
  model = settled(model, heads, (each) => unrolled(each, false) ?? withScalars(each, true));
  return settled(model, () => [], withInputs);
}

import { type Comparison, le, memo, not, variable } from "@proofspace/logic";
import { after, termAfter } from "@proofspace/program";
import type { Arrival, Partition } from "./analysis.ts";

const recurs = ({ way }: Arrival) => "recurs" in way && way.recurs;

export const WHOLE: Partition = ({ cube }) => [{ key: "", cube }];

/** By the number of recurring edges taken in a row, up to a few. The last copies get the facts that settle. */
export function byAge(most: number): Partition {
  return (arrival) => [{ key: recurs(arrival) ? `${arrival.from}+`.slice(0, most) : "", cube: arrival.cube }];
}

function numbering(): (way: Arrival["way"]) => number {
  const numbers = new Map<Arrival["way"], number>();
  return (way) => memo(numbers, way, () => numbers.size);
}

/** By the last few edges that the run took into and among the recurring nodes. */
export function byLastEdges(depth: number): Partition {
  const numberOf = numbering();
  return (arrival) => {
    const { way, cube, from, inside } = arrival;
    const history = recurs(arrival) ? from.split(" ") : [];
    return [{ key: inside ? [numberOf(way), ...history].slice(0, depth).join(" ") : "", cube }];
  };
}

/** By the last few branches that the run took before it came to the recurring edges, so that each way in has a loop of its own. */
export function byStem(depth: number): Partition {
  const numberOf = numbering();
  return (arrival) => {
    const { way, cube, from, branch } = arrival;
    const history = from.split(" ");
    const step = `${numberOf(way)}.${branch}`;
    const returns = "source" in way && way.source === way.target;
    if (recurs(arrival) || returns || history.includes(step)) return [{ key: from, cube }];
    return [{ key: [step, ...history].slice(0, depth).join(" "), cube }];
  };
}

/** By the values of these variables, where each is known to have just one. They must take few values. */
export function byValues(names: readonly string[]): Partition {
  return ({ transition, cube, live }) => {
    const values = names.map((name) => {
      const value = termAfter(transition, variable(name));
      const least = live.has(name) ? cube.minimum(value) : undefined;
      return least !== undefined && cube.entails(le(value, least)) ? least : "?";
    });
    return [{ key: values.join(), cube }];
  };
}

const readsLive = ({ term }: Comparison, { live }: Arrival) => term.summands.every(({ key }) => live.has(key));

/** By which of the predicates are known to be true or false. It never cuts a cube, so it makes few copies. */
export function byKnowledge(predicates: readonly Comparison[]): Partition {
  return (arrival) => {
    const { transition, cube } = arrival;
    const status = (predicate: Comparison) => {
      if (!readsLive(predicate, arrival)) return "?";
      const then = after(transition, predicate);
      return cube.entails(then) ? "1" : cube.entails(not(then)) ? "0" : "?";
    };
    return [{ key: predicates.map(status).join(""), cube }];
  };
}

/** Cuts each part of another partition by the truth of the predicates, at the recurring nodes. */
export function byTruth(predicates: readonly Comparison[], coarser: Partition = WHOLE): Partition {
  return (arrival) => {
    let parts = coarser({ ...arrival, from: arrival.from.split("|")[0] ?? "" }).map(({ key, cube }) => ({
      key: `${key}|`,
      cube,
    }));
    for (const predicate of predicates.filter((one) => arrival.inside && readsLive(one, arrival))) {
      const then = after(arrival.transition, predicate);
      parts = parts.flatMap(({ key, cube }) =>
        [then, not(then)].flatMap((side, index) => {
          const half = cube.meet([side]);
          return half ? [{ key: key + index, cube: half }] : [];
        }),
      );
    }
    return parts;
  };
}

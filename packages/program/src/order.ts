import { at } from "@proofspace/logic";
import { type Arrow, outgoing } from "./graph.ts";

/** Each node's place in a reverse postorder from the starts. Every cycle has an arrow that does not advance in it. */
export function flowOrder(nodes: number, arrows: readonly Arrow[], starts: readonly number[]): number[] {
  const out = outgoing(nodes, arrows);
  const order = new Array<number>(nodes).fill(nodes);
  const seen = new Set<number>();
  let place = nodes;
  for (const start of starts) {
    const path = seen.has(start) ? [] : [{ node: start, next: 0 }];
    seen.add(start);
    for (let frame = path.at(-1); frame; frame = path.at(-1)) {
      const target = at(out, frame.node)[frame.next++]?.target;
      if (target === undefined) {
        order[frame.node] = --place;
        path.pop();
      } else if (!seen.has(target)) {
        seen.add(target);
        path.push({ node: target, next: 0 });
      }
    }
  }
  return order;
}

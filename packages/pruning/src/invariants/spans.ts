import type { Setting } from "@proofspace/certificate";
import { isConstant, negate, subtract, type Term, termKey, termVariables, uniqueBy, variable } from "@proofspace/logic";

/** A step hands a thread the numbers from its local `start` on, and moves the global `end` on by `width`. */
export interface Span {
  readonly start: string;
  readonly end: string;
  /** A constant above 1, or a term over the thread's locals. */
  readonly width: Term;
}

/** The ranges that threads reserve, where a ticket is not a single number. */
export function findSpans({ graph, indexer }: Setting): Span[] {
  const { globals, locals } = indexer;
  const spans = graph.arcs.flatMap(({ updates }) =>
    globals.flatMap((end) => {
      const change = subtract(updates.get(end) ?? variable(end), variable(end));
      const width = isConstant(change) && change.constant < 0n ? negate(change) : change;
      const isWide = isConstant(width)
        ? width.constant > 1n
        : [...termVariables(width)].every((name) => locals.includes(name));
      const takes = (start: string) => termKey(updates.get(start) ?? variable(start)) === termKey(variable(end));
      return isWide ? locals.filter(takes).map((start) => ({ start, end, width })) : [];
    }),
  );
  return uniqueBy(spans, ({ start, end, width }) => `${start} ${end} ${termKey(width)}`);
}

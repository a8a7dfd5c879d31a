/** Thrown where a step cannot be taken. */
export const IMPOSSIBLE = Symbol("impossible");

/** Picks one of the items. */
export type Choose = <T>(items: readonly T[]) => T;

/** What `run` gives for every sequence of choices, by running it again for each. */
export function everyWay<T>(
  run: (choose: Choose) => T,
  most = Number.POSITIVE_INFINITY,
): { results: T[]; complete: boolean } {
  const results: T[] = [];
  const made: { index: number; readonly last: number }[] = [];
  for (let tries = 0; tries < most; tries++) {
    let depth = 0;
    const choose: Choose = (items) => {
      if (items.length === 0) throw IMPOSSIBLE;
      if (depth === made.length) made.push({ index: 0, last: items.length - 1 });
      return items[made[depth++]?.index ?? 0] as (typeof items)[number];
    };
    try {
      results.push(run(choose));
    } catch (thrown) {
      if (thrown !== IMPOSSIBLE) throw thrown;
    }
    while (made.length > 0 && made.at(-1)?.index === made.at(-1)?.last) made.pop();
    const open = made.at(-1);
    if (!open) return { results, complete: true };
    open.index++;
  }
  return { results, complete: false };
}

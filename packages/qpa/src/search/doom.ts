import { memo } from "@proofspace/logic";
import { type Bits, includes } from "./bits.ts";
import type { Allowed, Focus } from "./focus.ts";
import type { Table, View } from "./table.ts";

/**
 * A view after $ is doomed if every word that goes on from it is covered, or is no violation. One doomed thread
 * settles the whole word, whatever the others do.
 */
export class Doom {
  /** Closed sets of doomed views. Each may lead into earlier ones. */
  readonly tables: Table[] = [];
  private readonly doomed = new Map<number, View[]>();
  /** Facts with which an uncovered end is in reach, and so with any fewer. */
  private hopeful = new Map<number, Bits[]>();

  constructor(
    private readonly focus: Focus,
    private allowed: Allowed,
  ) {}

  /** From now on the environment takes only these of the steps that were allowed. */
  restrict(allowed: Allowed): void {
    this.allowed = allowed;
    this.hopeful = new Map();
  }

  private known(key: number, facts: Bits): View | undefined {
    return this.doomed.get(key)?.find((view) => includes(facts, view.facts));
  }

  private isHopeful({ key, facts }: View): boolean {
    return this.focus.isUncovered(key, facts) || (this.hopeful.get(key) ?? []).some((more) => includes(more, facts));
  }

  /** A doomed view that the facts imply, if there is one. */
  find(key: number, facts: Bits): View | undefined {
    const known = this.known(key, facts);
    if (known) return known;
    const table = this.focus.newTable();
    const root = table.add(key, facts);
    const parents = new Map<View, View | undefined>([[root, undefined]]);
    for (const view of table.current()) {
      if (this.isHopeful(view)) {
        for (let on: View | undefined = view; on; on = parents.get(on))
          memo(this.hopeful, on.key, () => []).push(on.facts);
        return undefined;
      }
      this.focus.expand(view, this.focus.allows(this.allowed), ({ target }, derived) => {
        const next = this.known(target, derived) ?? table.add(target, derived);
        if (!parents.has(next)) parents.set(next, view);
        return next;
      });
    }
    this.tables.push(table);
    for (const view of table.current()) memo(this.doomed, view.key, () => []).push(view);
    return root;
  }
}

import { at, evaluate, type Formula, memo, range, type Values, variable } from "@proofspace/logic";
import { bindThreads, type Instance, LOCATION, localName, splitName } from "@proofspace/program";
import type { Part } from "./machine.ts";

/** The parts of a state as one valuation, with locals and locations indexed by thread. */
export function valuesOf(parts: readonly Part[]): Values {
  return {
    get(name) {
      const { base, thread } = splitName(name);
      // A thread that runs alone holds the globals too.
      if (thread === undefined) return at(parts, 0).values.get(name) ?? at(parts, 1).values.get(name);
      const { location, values } = at(parts, Number(thread));
      return base === LOCATION ? BigInt(location) : values.get(base);
    },
  };
}

/** Judges state atoms on the states of an instance. */
export class Observer {
  private readonly known = new Map<Formula, Map<number, Formula>>();

  constructor(private readonly instance: Instance) {}

  /** A condition over `valuesOf`. The thread that it calls N + 1, if any, is the one at `threadIndex`. */
  formula(condition: Formula, threadIndex: number): Formula {
    const { threads } = this.instance;
    return memo(
      memo(this.known, condition, () => new Map()),
      threadIndex,
      () =>
        this.instance.condition(
          bindThreads(condition, new Map([[`${threads + 1}`, threadIndex]])),
          range(threads, 1).map((thread) => variable(localName(LOCATION, thread))),
        ),
    );
  }

  holds(condition: Formula, threadIndex: number, parts: readonly Part[]): boolean {
    return evaluate(this.formula(condition, threadIndex), valuesOf(parts));
  }
}

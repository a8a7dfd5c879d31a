import {
  at,
  evaluate,
  type Formula,
  formulaKey,
  memo,
  range,
  uniqueBy,
  type Values,
  variable,
} from "@proofspace/logic";
import {
  bindThreads,
  type Instance,
  LOCATION,
  localName,
  type Sentence,
  satisfies,
  splitName,
} from "@proofspace/program";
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
  private readonly instances = new Map<Sentence, readonly Formula[]>();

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

  /** Every state atom that the checker evaluates for the sentence, whichever threads violate it. */
  atoms(sentence: Sentence): readonly Formula[] {
    return memo(this.instances, sentence, () => {
      const found: Formula[] = [];
      const { threads, kinds } = this.instance;
      const values = (condition: Formula) => [found.push(this.formula(condition, 0)) > 0];
      satisfies({ threads, stem: [], loop: [{ thread: 1, step: 0 }] }, sentence, { kinds, values });
      return uniqueBy(found, formulaKey);
    });
  }

  holds(condition: Formula, threadIndex: number, parts: readonly Part[]): boolean {
    return evaluate(this.formula(condition, threadIndex), valuesOf(parts));
  }
}

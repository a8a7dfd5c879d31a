import { type Buchi, fallen, MAX_PERIOD, type Module, type Triple } from "@proofspace/certificate";
import { at, conjuncts, FALSE, type Formula, formulaKey, ge, le, memo, type Term, termKey } from "@proofspace/logic";
import type { Argument } from "../algorithm/argument.ts";

/** The inequalities and other parts that a formula is the conjunction of. */
function partsOf(formula: Formula): Formula[] {
  return conjuncts(formula).flatMap((part) => (part.kind === "==" ? [ge(part.term, 0), le(part.term, 0)] : [part]));
}

/** The predicates, triples and modules that the lassos of one goal have given so far. Nothing is ever renumbered. */
export class Knowledge {
  private readonly predicates: Formula[] = [];
  private readonly triples: Triple[] = [];
  private readonly modules: Module[] = [];
  private readonly predicateNumbers = new Map<string, number>();
  private readonly moduleNumbers = new Map<string, number>();
  private readonly tripleKeys = new Set<string>();

  /** `letters` is the size of the goal's alphabet. */
  constructor(private readonly letters: number) {
    this.addPredicates(FALSE);
  }

  get rule(): Buchi {
    return { rule: "buchi", predicates: this.predicates, triples: this.triples, modules: this.modules };
  }

  addPredicates(formula: Formula): number[] {
    return partsOf(formula).map((part) =>
      memo(this.predicateNumbers, formulaKey(part), () => this.predicates.push(part) - 1),
    );
  }

  addTriple(triple: Triple): void {
    const key = `${triple.pre} ${triple.letter} ${triple.post}`;
    if (!this.tripleKeys.has(key)) this.triples.push(triple);
    this.tripleKeys.add(key);
  }

  private addModule(module: Module): number {
    for (const fall of fallen(module.phases)) this.addPredicates(fall);
    return memo(this.moduleNumbers, keyOf(module.phases, module.pinned), () => this.modules.push(module) - 1);
  }

  /**
   * A new rank is watched after every letter, which covers most. That can miss the lasso itself, by taking a passing
   * fall for a lasting one, so a rank that comes again is also pinned to the end of its loop.
   */
  private automaton(phases: readonly Term[], by: string, loop: readonly number[]): number[] {
    const letter = at(loop, loop.length - 1);
    const pinned = { letter, period: loop.filter((other) => other === letter).length };
    const pins = this.moduleNumbers.has(keyOf(phases)) && pinned.period <= MAX_PERIOD;
    return [this.addModule({ phases, by }), ...(pins ? [this.addModule({ phases, pinned, by })] : [])];
  }

  /** Takes in the proof of the lasso with these letters. False if nothing in it was new. */
  learn(argument: Exclude<Argument, { kind: "cases" }>, stem: readonly number[], loop: readonly number[]): boolean {
    const size = () => this.predicates.length + this.triples.length + this.modules.length;
    const before = size();
    const modules = argument.kind === "ranked" ? this.automaton(argument.phases, argument.by, loop) : [];
    const word = [...stem, ...loop];
    for (const claim of argument.claims) {
      const letters = claim.step === "remember" ? modules.map((one) => this.letters + one) : [at(word, claim.step)];
      const pre = this.addPredicates(claim.pre);
      if (pre.includes(0)) continue;
      for (const post of this.addPredicates(claim.post))
        for (const letter of letters) this.addTriple({ pre, letter, post });
    }
    for (const test of argument.tests) this.addPredicates(test);
    return size() > before;
  }
}

function keyOf(phases: readonly Term[], pinned?: Module["pinned"]): string {
  return JSON.stringify([phases.map(termKey), pinned]);
}

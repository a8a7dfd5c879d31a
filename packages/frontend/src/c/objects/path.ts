import {
  and,
  comparesToZero,
  comparison,
  constant,
  FALSE,
  type Formula,
  isConstant,
  isFalse,
  isTrue,
  mapAtoms,
  not,
  simplify,
  substituteTerm,
  type Term,
  TRUE,
  truth,
  variable,
} from "@proofspace/logic";
import { choiceName, isChoice, type Position, type RelationUse } from "@proofspace/program";
import type { Range } from "../lower/ranges.ts";
import { inRange } from "../lower/values.ts";
import type { Setting } from "./setting.ts";
import { FOREIGN, type HeapObject, NULL, type State } from "./state.ts";

const DOUBTFUL_POINTER = "a comparison with an unknown or dangling pointer";

/** What a path has tested and chosen since it left its node. */
export interface Trail {
  readonly guard: Formula;
  readonly choices: number;
  readonly relations: readonly RelationUse[];
  readonly approximates?: string;
  readonly position?: Position;
}

/** Where a path ends that is not followed: at an `invalid` access, or `beyond` a limit of the reading. */
export type Loss = "invalid" | "beyond";

/** A run from a node of the new graph, executed on terms over that node's variables. */
export class Path implements State, Trail {
  location: number;
  values: Map<string, Term>;
  heap: Map<number, HeapObject>;
  stack: State["stack"];
  bottom: State["bottom"];
  guard = TRUE;
  choices = 0;
  relations: readonly RelationUse[] = [];
  approximates?: string;
  position?: Position;
  /** Whether another path has split from it. */
  forked = false;
  /** The size of its tests and terms. */
  weight = 0;
  private token = {};
  private objects: number;

  constructor(
    readonly setting: Setting,
    state: State,
    readonly lose: (loss: Loss, trail: Trail) => void,
  ) {
    ({ location: this.location, stack: this.stack, bottom: this.bottom } = state);
    [this.values, this.heap, this.objects] = [new Map(state.values), new Map(state.heap), state.heap.size];
    setting.work += (this.values.size + this.heap.size) >> 2;
  }

  get trail(): Trail {
    const { guard, choices, relations, approximates, position } = this;
    return { guard, choices, relations, approximates, position };
  }

  /** A copy for the states that pass a test, unless there plainly are none. */
  fork(condition = TRUE): Path | undefined {
    const guard = this.meet(condition);
    if (isFalse(guard)) return undefined;
    this.token = {};
    const { weight, objects } = this;
    return Object.assign(new Path(this.setting, this, this.lose), this.trail, { guard, weight: weight + 1, objects });
  }

  private meet(condition: Formula): Formula {
    if (isTrue(condition)) return this.guard;
    if (isFalse(condition)) return FALSE;
    this.setting.work += 4 + this.weight;
    return simplify(and(this.guard, condition));
  }

  /** False if no state is left. */
  assume(condition: Formula): boolean {
    if (!isTrue(condition)) this.weight++;
    this.guard = this.meet(condition);
    return !isFalse(this.guard);
  }

  /** Goes on with the states that pass a test, and loses the others. */
  require(condition: Formula, loss: Loss): boolean {
    if (isTrue(condition)) return true;
    const guard = this.meet(not(condition));
    if (!isFalse(guard)) this.lose(loss, { ...this.trail, guard });
    return this.assume(condition);
  }

  /** Any value within bounds: an input, unless it stands for a construct. */
  choose(bounds: Range, approximates?: string): Term {
    const choice = variable(choiceName(this.choices++));
    this.approximates ??= approximates;
    this.weight++;
    this.assume(inRange(choice, bounds));
    return choice;
  }

  /** A term of the lowered graph, in which the choices are `chosen`. */
  valueOf(term: Term, chosen: readonly Term[] = []): Term {
    const total = this.constantOf(term);
    if (total !== undefined) return constant(total);
    this.setting.work += 2;
    return substituteTerm(term, (name) => {
      const value = isChoice(name) ? chosen[Number(name.slice(1))] : this.values.get(name);
      return value ?? this.setting.refuse("a jump out of a recursive call");
    });
  }

  /** Most terms are sums of constants, and need no normal form. */
  private constantOf(term: Term): bigint | undefined {
    let total = term.constant;
    for (const { key, coefficient } of term.summands) {
      const value = this.values.get(key);
      if (!value || !isConstant(value)) return undefined;
      total += coefficient * value.constant;
    }
    return total;
  }

  /** A guard of the lowered graph. Its comparisons of bases must not be `doubtful`, or else are taken as true. */
  test(guard: Formula, chosen: readonly Term[]): { readonly condition: Formula; readonly approximates?: string } {
    let approximates: string | undefined;
    const condition = mapAtoms(guard, (atom) => {
      if (atom.kind === "proposition") return atom;
      if (this.isDoubtful(atom.term)) {
        approximates = DOUBTFUL_POINTER;
        return TRUE;
      }
      const total = this.constantOf(atom.term);
      if (total !== undefined) return truth(comparesToZero(atom.kind, total));
      return comparison(atom.kind, this.valueOf(atom.term, chosen));
    });
    return { condition, approximates };
  }

  /** A dead object's address may be in use again, and literals may share their bytes. */
  private isDoubtful({ summands }: Term): boolean {
    if (!summands.some(({ key }) => this.setting.isBase(key))) return false;
    const ids = summands.map(({ key }) => Number(this.values.get(key)?.constant ?? FOREIGN));
    if (ids.includes(FOREIGN)) return true;
    if (ids.length < 2 || ids[0] === ids[1] || ids.includes(NULL)) return false;
    const objects = ids.map((id) => this.heap.get(id));
    if (objects.every((object) => object?.block.storage === "literal")) {
      this.setting.refuse("a comparison of the addresses of two string literals");
    }
    return objects.some((object) => object?.status === "dead");
  }

  objectAt(id: number): HeapObject {
    return this.heap.get(id) as HeapObject;
  }

  /** The object, in a copy that only this path holds. */
  change(id: number): HeapObject {
    const object = this.objectAt(id);
    if (object.owner === this.token) return object;
    this.setting.work += object.cells.size >> 3;
    const copy = { ...object, cells: new Map(object.cells), owner: this.token };
    this.heap.set(id, copy);
    return copy;
  }

  add(object: HeapObject): number {
    this.heap.set(++this.objects, object);
    return this.objects;
  }
}

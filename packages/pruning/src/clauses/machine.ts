// Evaluates a system's terms on numbers, fast enough to sample a million steps. Its states are those of concrete runs,
// and the solver's models. It is not exact beyond 2^53, which can only spoil a guess.
import { divisorOf, MOVER, POSITION, type System, type SystemAction } from "@proofspace/certificate";
import {
  all,
  at,
  boundName,
  conjuncts,
  type Formula,
  indicator,
  isConstant,
  memo,
  nameOf,
  type Operation,
  operationOf,
  range,
  splitCell,
  type Term,
  type Valuation,
  variablesOf,
} from "@proofspace/logic";
import { choiceName, EVERY_THREAD, isChoice, localName } from "@proofspace/program";

/** The cells from -1 up that an array keeps side by side. Any other is in a map. */
const WINDOW = 10;
const FAR = 2 ** 20;

export class State {
  /** In a model of the solver, quantifiers range over these values alone. */
  domain: readonly number[] | undefined;

  constructor(
    public near: number[] = [],
    public far?: Map<number, number>,
  ) {}

  copy(): State {
    return new State(this.near.slice(), this.far && new Map(this.far));
  }

  /** The slot after an array's window holds the value of each cell that is nowhere else. */
  read(base: number, index: number): number {
    if (index >= -1 && index < WINDOW - 1) return this.near[base + index + 1] as number;
    return this.far?.get(index * FAR + base) ?? (this.near[base + WINDOW] as number);
  }

  write(base: number, index: number, value: number): void {
    if (index >= -1 && index < WINDOW - 1) this.near[base + index + 1] = value;
    else this.writeFar(base, index, value);
  }

  writeFar(base: number, index: number, value: number): void {
    this.far ??= new Map();
    this.far.set(index * FAR + base, value);
  }

  fill(base: number, value: number): void {
    this.near.fill(value, base, base + WINDOW + 1);
  }

  fillRest(base: number, value: number): void {
    this.near[base + WINDOW] = value;
  }
}

export type Evaluator = (state: State) => number;

/** Adds an update's writes to a list of array, index and value. An integer variable has the index NaN. */
type Writer = (state: State, writes: number[]) => void;

export interface CompiledAction {
  readonly action: SystemAction;
  /** The part of its guard that reads no choice, and the rest. */
  readonly guard: Evaluator;
  readonly allows: Evaluator;
  readonly choices: readonly { value: number }[];
  readonly writers: readonly Writer[];
}

/** Gives each name its slots. One machine serves a program and all its limit programs, so they share states. */
export class Machine {
  private readonly slots = new Map<string, number>();
  private readonly compiled = new Map<SystemAction, CompiledAction>();
  private size = 0;
  /** Bound variables, the mover and choices are no part of a state. */
  readonly scratch = new Map<string, { value: number }>();
  readonly mover = this.register(nameOf(MOVER) as string);
  readonly positions = this.array(localName(POSITION, EVERY_THREAD));

  register(name: string): { value: number } {
    return memo(this.scratch, name, () => ({ value: 0 }));
  }

  scalar(name: string): number {
    return memo(this.slots, name, () => this.size++);
  }

  array(name: string): number {
    return memo(this.slots, `${name}[]`, () => {
      const base = this.size;
      this.size += WINDOW + 1;
      return base;
    });
  }

  /** Makes room in a state for the variables of a system. */
  fit(state: State, { population }: System): State {
    for (const [name, { array }] of population.declared) array ? this.array(name) : this.scalar(name);
    while (state.near.length < this.size) state.near.push(0);
    return state;
  }

  /** A state with a model's values. Whatever the model leaves open is as near to 0 as its type allows. */
  stateOf(system: System, model: Valuation): State {
    const state = this.fit(new State(), system);
    const { declared } = system.population;
    for (const [name, { array, min = 0n, max = 0n }] of declared) {
      const value = Number(min > 0n ? min : max < 0n ? max : 0n);
      if (array) state.fill(this.array(name), value);
      else state.near[this.scalar(name)] = value;
    }
    for (const each of this.scratch.values()) each.value = 0;
    for (const [name, exact] of model) {
      const [cell, value] = [splitCell(name), Number(exact)];
      if (!cell) {
        if (declared.has(name)) state.near[this.scalar(name)] = value;
        else this.register(name).value = value;
      } else if (declared.has(cell.array)) state.write(this.array(cell.array), Number(cell.index), value);
      else state.writeFar(this.scalar(cell.array), Number(cell.index), value);
    }
    return state;
  }

  formula(system: System, formula: Formula): Evaluator {
    return this.term(system, indicator(formula));
  }

  term(system: System, term: Term): Evaluator {
    const offset = Number(term.constant);
    const weights = term.summands.map(({ coefficient }) => Number(coefficient));
    const parts = term.summands.map(({ key, operation }) =>
      operation ? this.operation(system, operation) : this.variable(system, key),
    );
    const [first, second] = parts;
    const [a = 0, b = 0] = weights;
    if (!first) return () => offset;
    if (!second) return a === 1 && offset === 0 ? first : (state) => a * first(state) + offset;
    if (parts.length === 2) return (state) => a * first(state) + b * second(state) + offset;
    return (state) => parts.reduce((total, part, index) => total + (weights[index] as number) * part(state), offset);
  }

  private variable({ population }: System, name: string): Evaluator {
    if (population.declared.has(name)) {
      const slot = this.scalar(name);
      return (state) => state.near[slot] as number;
    }
    const register = this.register(name);
    return () => register.value;
  }

  private cell(system: System, array: string, index: Evaluator): Evaluator {
    if (system.population.declared.has(array)) {
      const base = this.array(array);
      return (state) => state.read(base, index(state));
    }
    // A model may give a remainder another value than the true one.
    const [slot, divisor] = [this.scalar(array), divisorOf(array)];
    const by = divisor === undefined ? () => 1 : this.variable(system, divisor);
    return (state) => {
      const [a, n] = [index(state), by(state)];
      return state.far?.get(a * FAR + slot) ?? (n < 1 ? a : ((a % n) + n) % n);
    };
  }

  /** Calls `visit` with the binder's variable at each value of its range, until that gives false. */
  private ranging(system: System, operation: Operation, visit: (state: State, index: number) => boolean): Evaluator {
    const bound = this.register(boundName(operation));
    const [low, high] = [2, 3].map((index) => this.term(system, at(operation.operands, index))) as [
      Evaluator,
      Evaluator,
    ];
    return (state) => {
      const [outer, from, to, { domain }] = [bound.value, low(state), high(state), state];
      let goesOn = true;
      for (let next = 0; goesOn && next < (domain ? domain.length : Math.min(to - from, FAR)); next++) {
        bound.value = domain ? (domain[next] as number) : from + next;
        goesOn = bound.value < from || bound.value >= to || visit(state, bound.value);
      }
      bound.value = outer;
      return goesOn ? 1 : 0;
    };
  }

  private operation(system: System, operation: Operation): Evaluator {
    const { operator, operands } = operation;
    if (operator === "select")
      return this.cell(system, nameOf(at(operands, 0)) as string, this.term(system, at(operands, 1)));
    const parts = operands.map((operand) => this.term(system, operand));
    const [a, b, c] = parts as [Evaluator, Evaluator, Evaluator];
    switch (operator) {
      case ">=":
        return (state) => (a(state) >= 0 ? 1 : 0);
      case "==":
        return (state) => (a(state) === 0 ? 1 : 0);
      case "!=":
        return (state) => (a(state) !== 0 ? 1 : 0);
      case "and":
      case "or": {
        const decisive = operator === "or";
        return (state) => {
          for (const part of parts) if ((part(state) !== 0) === decisive) return decisive ? 1 : 0;
          return decisive ? 0 : 1;
        };
      }
      case "ite":
        return (state) => (a(state) !== 0 ? b(state) : c(state));
      case "forall":
        return this.ranging(system, operation, (state) => b(state) !== 0);
      case "*":
        return (state) => parts.reduce((product, part) => product * part(state), 1);
      default:
        return (state) => {
          const [dividend, divisor] = [a(state), b(state)];
          const rest = divisor === 0 ? dividend : ((dividend % divisor) + Math.abs(divisor)) % divisor;
          return operator === "%" ? rest : divisor === 0 ? 0 : (dividend - rest) / divisor;
        };
    }
  }

  private writer(system: System, name: string, value: Term): Writer {
    if (!system.population.declared.get(name)?.array) {
      const [slot, evaluate] = [this.scalar(name), this.term(system, value)];
      return (state, writes) => writes.push(slot, Number.NaN, evaluate(state));
    }
    const [base, operation] = [this.array(name), operationOf(value)];
    if (isConstant(value)) return (_, writes) => writes.push(base, Number.POSITIVE_INFINITY, Number(value.constant));
    if (!operation) return () => {};
    const part = (index: number) => this.term(system, at(operation.operands, index));
    const inner = (index: number) => this.writer(system, name, at(operation.operands, index));
    if (operation.operator === "ite") {
      const [test, first, second] = [part(0), inner(1), inner(2)];
      return (state, writes) => (test(state) !== 0 ? first : second)(state, writes);
    }
    if (operation.operator === "store") {
      const [earlier, index, written] = [inner(0), part(1), part(2)];
      return (state, writes) => {
        earlier(state, writes);
        writes.push(base, index(state), written(state));
      };
    }
    const [earlier, written] = [inner(4), part(1)];
    let into: number[] = [];
    const each = this.ranging(system, operation, (state, index) => into.push(base, index, written(state)) > 0);
    return (state, writes) => {
      earlier(state, writes);
      into = writes;
      each(state);
    };
  }

  action(system: System, action: SystemAction): CompiledAction {
    const part = (chosen: boolean) =>
      this.formula(
        system,
        all(conjuncts(action.guard).filter((each) => [...variablesOf(each)].some(isChoice) === chosen)),
      );
    return memo(this.compiled, action, () => ({
      action,
      guard: part(false),
      allows: part(true),
      choices: range(action.choices).map((choice) => this.register(choiceName(choice))),
      writers: [...action.updates].map(([name, value]) => this.writer(system, name, value)),
    }));
  }

  /** Takes an action, with the mover and the choices as they are set. Gives whether that changed the state. */
  take({ writers }: CompiledAction, state: State): boolean {
    const writes: number[] = [];
    for (const writer of writers) writer(state, writes);
    let changed = false;
    for (let next = 0; next < writes.length; next += 3) {
      const slot = writes[next] as number;
      const index = writes[next + 1] as number;
      const value = writes[next + 2] as number;
      changed ||= value !== (Number.isNaN(index) ? state.near[slot] : state.read(slot, index));
      if (Number.isNaN(index)) state.near[slot] = value;
      else if (Number.isFinite(index)) state.write(slot, index, value);
      else state.fill(slot, value);
    }
    return changed;
  }
}

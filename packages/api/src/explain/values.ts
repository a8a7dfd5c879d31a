// The states of a run, as values for a reader.
import { at, cellName, cellValue, evaluateTerm, range, restName, splitCell, type Valuation } from "@proofspace/logic";
import { type Instance, reachable, readsOf, splitName, type Variable } from "@proofspace/program";
import type { Value } from "../result.ts";

/** A longer array is shown as the value of most cells, and the cells that differ. */
const MOST_CELLS_LISTED = 12n;

/** For each kind, the variables that its own steps read or write. */
function usedByKinds({ program }: Instance): Set<string>[] | undefined {
  return program.kinds?.map(({ entry }) => {
    const own = reachable(program.locations.length, program.steps, [entry]);
    const steps = program.steps.filter(({ source }) => own.has(source));
    return new Set(steps.flatMap((step) => [...readsOf(step), ...step.updates.keys()]));
  });
}

export class ValueViewer {
  private readonly variables: ReadonlyMap<string, Variable>;

  constructor(private readonly instance: Instance) {
    this.variables = new Map(instance.program.variables.map((each) => [each.name, each]));
  }

  private value(indexed: string, number: bigint | undefined): Value {
    const { base, thread } = splitName(indexed);
    const declared = this.variables.get(splitCell(base)?.array ?? base);
    const named = declared?.type === "bool" ? `${number !== 0n}` : declared?.values?.[Number(number)];
    const value = number === undefined ? "?" : (named ?? `${number}`);
    const name = base.replace(/\[\]$/, "[*]");
    return thread === undefined || this.instance.program.threads === 1
      ? { name, value }
      : { name, thread: Number(thread), value };
  }

  /** The cells of a short array; of another, its rest and then the cells that `state` lists. */
  private cells({ name, array }: Variable, state: Valuation): Value[] {
    const size = array?.size && evaluateTerm(array.size, state);
    const listed = [...state.keys()].flatMap((key) => {
      const cell = splitCell(key);
      return cell?.array === name && cell.index !== undefined ? [cell.index] : [];
    });
    const isShort = size !== undefined && size <= MOST_CELLS_LISTED;
    const indices = isShort ? range(Math.max(0, Number(size))).map(BigInt) : listed.sort((a, b) => Number(a - b));
    return [
      ...(isShort ? [] : [this.value(restName(name), state.get(restName(name)))]),
      ...indices.map((index) => this.value(cellName(name, index), cellValue(state, name, index))),
    ];
  }

  /** All values, but for the counts, which the run states anyway, and the locals that a thread's code never uses. */
  initial(state: Valuation): Value[] {
    const { indexer, threads, kinds, constants, program } = this.instance;
    const used = usedByKinds(this.instance);
    const self = program.identities?.self;
    const isShown = (indexed: string) => {
      const { base, thread } = splitName(indexed);
      if (thread === undefined) return !constants.has(base);
      if (used) return at(used, at(kinds, Number(thread) - 1)).has(base);
      return base !== self || program.steps.some((step) => readsOf(step).has(base));
    };
    return indexer
      .variables(threads)
      .filter(isShown)
      .flatMap((name) => {
        const declared = this.variables.get(name);
        return declared?.array ? this.cells(declared, state) : [this.value(name, state.get(name))];
      });
  }

  changes(before: Valuation, after: Valuation): Value[] {
    const read = (state: Valuation, name: string) =>
      state.get(name) ?? state.get(restName(splitCell(name)?.array ?? ""));
    return [...new Set([...after.keys(), ...before.keys()])]
      .filter((name) => read(before, name) !== read(after, name))
      .map((name) => this.value(name, read(after, name)));
  }
}

import { printProg } from "../print.ts";
import type { Code, System } from "../syntax.ts";
import { everyWay } from "./choices.ts";
import { Evaluator } from "./evaluate.ts";
import { explore, hasViolatingCycle } from "./graphs.ts";
import { Instance, Memory, type State } from "./memory.ts";
import { Source } from "./source.ts";
import { startsOf } from "./start.ts";
import { Step } from "./step.ts";
import { type Atom, Tableau } from "./tableau.ts";
import { part } from "./trees.ts";
import { assignments, between, combinations, compute, type Rounding, type Values } from "./values.ts";

/** `holds` means that every run was seen. */
export type Verdict = "holds" | "fails" | "unknown";

export interface Limits {
  /** Of the graph of states. Its product with a formula may have ten times as many. */
  readonly edges?: number;
  readonly round?: Rounding;
}

const MOST_EDGES = 4000;
const MOST_THREADS = 20;

/** The graph of states. A link bears the numbers of the atoms that are true of it, and the marks that begin with `#`. */
function statesOf(instance: Instance, atoms: readonly Atom[], edges: number) {
  const marksCommands = atoms.some(({ tree }) => tree.name.startsWith("["));
  const conditions = (memory: Memory) =>
    atoms.map(
      ({ tree, bound }) => tree.op === "{" && new Evaluator(memory).holds(part(tree, 0), { bound, compared: false }),
    );
  const move = (state: State, thread: number) =>
    everyWay((choose) => {
      const memory = new Memory(instance, choose, state);
      const [before, step] = [conditions(memory), new Step(memory, thread, marksCommands)];
      const next = step.take();
      const isTaken = ({ tree, bound }: Atom) =>
        tree.op === "call" &&
        bound[part(tree, 0).name] === thread &&
        (tree.name === "step" || step.marks.includes(tree.name));
      const holding = atoms.flatMap((atom, index) => (before[index] || isTaken(atom) ? `${index}` : []));
      return { state: next, label: [...holding, ...step.marks.filter((mark) => mark.startsWith("#"))] };
    }).results;
  return explore<State, readonly string[]>(
    startsOf(instance),
    ({ points, values }) => [
      points.map((point) => point?.id).join(" "),
      ...values.slice(0, values.findLastIndex((value) => value !== undefined) + 1),
    ],
    (state) => instance.threadsOf().flatMap((thread) => move(state, thread)),
    edges,
  );
}

function judgeInstance(instance: Instance, name: string, edges: number): Verdict {
  const claim = instance.source.properties.get(name);
  const tableau = new Tableau((kind) => instance.threadsOf(kind));
  const isTemporal = claim && claim.op !== "invariant" && claim.name !== "terminates";
  const duties = isTemporal ? [tableau.add(claim, false)] : [];
  const states = statesOf(instance, tableau.atoms, edges);
  const verdict = (fails: boolean, complete = true): Verdict =>
    fails ? "fails" : complete && states.complete && !instance.sampled ? "holds" : "unknown";
  if (!claim) return verdict(states.vertices.some(({ out }) => out.some(({ label }) => label.includes(`#${name}`))));
  if (claim.op === "invariant") {
    const canFail = (state: State) =>
      everyWay((choose) =>
        new Evaluator(new Memory(instance, choose, state)).holds(part(claim, 0), { compared: false }),
      ).results.includes(false);
    return verdict(states.states.some(canFail));
  }
  const product = explore(
    states.starts.map((vertex) => ({ vertex, duties: duties as readonly number[] })),
    ({ vertex, duties }) => [`${vertex.id}`, `${duties}`],
    ({ vertex, duties }) =>
      vertex.out
        .filter(({ label }) => isTemporal || !label.includes("#idle"))
        .flatMap(({ to, label }) =>
          tableau
            .futures(duties, label)
            .map(({ next, owed }) => ({ state: { vertex: to, duties: next }, label: owed })),
        ),
    10 * edges,
  );
  return verdict(hasViolatingCycle(product.vertices), product.complete);
}

/** Each way to give counts to the kinds, with this total. */
function countsOf(source: Source, total: number): number[][] {
  const constants = new Evaluator(
    new Memory(new Instance(source, []), ([first]) => first as never, { values: [], points: [] }),
  );
  const options = source.kinds.map(({ count }) => (count ? [constants.value(count, {})] : between(1, total)));
  return combinations(options).filter((counts) => counts.reduce((sum, count) => sum + count) === total);
}

/** Whether a property of a .prog text holds with so many threads in all. Undefined if the file allows no such count. */
export function judgeText(text: string, property: string, threads: number, limits: Limits = {}): Verdict | undefined {
  const source = new Source(text);
  const verdicts: Verdict[] = [];
  for (const counts of countsOf(source, threads)) {
    verdicts.push(judgeInstance(new Instance(source, counts, limits.round), property, limits.edges ?? MOST_EDGES));
    if (verdicts.includes("fails")) return "fails";
  }
  return verdicts.includes("unknown") ? "unknown" : verdicts[0];
}

/** The verdicts for the first few thread counts that a file allows, up to the first failure. */
export function verdictsOf(text: string, property: string, counts: number, limits: Limits = {}): Map<number, Verdict> {
  const verdicts = new Map<number, Verdict>();
  for (let threads = 1; verdicts.size < counts && threads <= MOST_THREADS; threads++) {
    const verdict = judgeText(text, property, threads, limits);
    if (verdict) verdicts.set(threads, verdict);
    if (verdict === "fails") break;
  }
  return verdicts;
}

export function judgeCode(code: Code, count: number): Verdict {
  const property = code.property === "assertions" ? code.property : "claim";
  return (
    judgeText(printProg(code), property, count, { round: code.dialect === "c" ? Math.trunc : Math.floor }) ?? "unknown"
  );
}

export function hasFewStates(code: Code, count: number): boolean {
  const instance = new Instance(new Source(printProg(code)), [count]);
  return statesOf(instance, [], MOST_EDGES).complete && !instance.sampled;
}

export function judgeSystem({ variables, rules }: System): Verdict {
  const successors = ({ location, values }: { location: number; values: Values }) =>
    rules
      .filter(({ source }) => source === location)
      .flatMap((rule) =>
        between(-1, 1).flatMap((d) => {
          const after = rule.values.map((value, index) => [variables[index], compute(value, { ...values, d })]);
          return compute(rule.guard, { ...values, d })
            ? [{ state: { location: rule.target, values: Object.fromEntries(after) }, label: [] }]
            : [];
        }),
      );
  const starts = assignments(variables.map((name) => ({ name, least: -1, most: 2 }))).map((values) => ({
    location: 0,
    values,
  }));
  const { vertices, complete } = explore(
    starts,
    ({ location, values }) => [location, ...Object.values<number>(values)],
    successors,
    MOST_EDGES,
  );
  return hasViolatingCycle(vertices) ? "fails" : complete ? "holds" : "unknown";
}

// Random programs with identities, arrays, kinds of thread, procedures and state conditions, drawn as text.
import type { Dice } from "./dice.ts";
import { type Features, type View, WideExpressions } from "./wide-expressions.ts";

interface Place extends View {
  readonly depth: number;
  readonly inLoop?: boolean;
  readonly inAtomic?: boolean;
  readonly inProcedure?: boolean;
}

const indented = (head: string, lines: readonly string[]) => [`${head}:`, ...lines.map((line) => `  ${line}`)];

class WideStatements {
  readonly labels = new Set<string>();
  calls = false;

  constructor(
    private readonly dice: Dice,
    private readonly has: Features,
    private readonly expressions: WideExpressions,
    private readonly asserts: number,
  ) {}

  private labelled([first = "", ...rest]: readonly string[], label = this.dice.pick(["p", "q"])): string[] {
    this.labels.add(label);
    return [`@${label} ${first}`, ...rest];
  }

  block(place: Place, most = 2): string[] {
    const { dice } = this;
    return dice
      .times(1, most, () => this.statement(place))
      .flatMap((lines) => (dice.chance(25) ? this.labelled(lines) : lines));
  }

  private command(place: Place): string {
    const { dice, has, expressions } = this;
    const cell = (array: string, other: string) =>
      has.arrays && dice.chance(55) ? `${array}[${expressions.index(place)}]` : other;
    const [number, flag] = [
      () => expressions.number(place),
      () => dice.pick(["true", "false", expressions.test(place)]),
    ];
    const [shared, own] = [cell("a", "x"), dice.pick(place.numbers)];
    const each = { ...place, threads: [...place.threads, "t", "t"] };
    return dice.weighted(
      [8, () => `${dice.pick([shared, shared, own])} = ${number()}`],
      [5, () => `${cell("f", "b")} = ${flag()}`],
      [2, () => dice.pick([`${shared}--`, `${own} = ${shared}--`, `${shared} += ${number()}`])],
      [
        2,
        () =>
          `${dice.pick(["", `${cell("a", own)} = `])}${dice.pick(["swap", "swap", "fetch_add"])}(${shared}, ${number()})`,
      ],
      [1, () => `${dice.pick(["", "b = ", "b = !"])}cas(${shared}, ${number()}, ${number()})`],
      [2 * has.enums, () => `e = ${dice.pick(["red", "green", "nondet()", "e == red ? blue : red"])}`],
      [
        2 * has.arrays * has.count,
        () =>
          `forall ${expressions.binder("t")}. ${dice.pick([`a[t] = ${expressions.number(each)}`, `f[t] = ${expressions.test(each, 0)}`])}`,
      ],
      [1, () => dice.pick(["skip", `${own} = nondet() % 2`, `assume ${expressions.test(place)}`])],
    );
  }

  private statement(place: Place): string[] {
    const { dice, has, expressions } = this;
    const inner = { ...place, depth: place.depth - 1 };
    const [nests, steps] = [Number(place.depth > 0), Number(!place.inAtomic)];
    const test = () => expressions.test(place);
    const branch = () =>
      dice.weighted([8, test], [1, () => "*"], [1, () => `!cas(x, ${expressions.number(place)}, 1)`]);
    const within = () => this.block({ ...inner, inAtomic: true });
    const counted = { ...inner, inLoop: true, threads: [...place.threads, ...(has.arrays ? [`j${place.depth}`] : [])] };
    const range = () => dice.pick(has.count ? ["N", "N", "1, N", "K"] : ["2", "1, K", "x"]);
    return dice.weighted<string[]>(
      [14, () => [this.command(place)]],
      [3 * steps, () => [`await ${test()}`]],
      [3 * steps * this.asserts, () => [`assert ${test()} || ${test()}`]],
      [2 * Number(place.inLoop ?? 0), () => [`if (${test()}): ${dice.pick(["break", "continue"])}`]],
      [2 * steps * Number(place.inProcedure ?? 0), () => [`if (${test()}): return${dice.pick(["", " v", " w + 1"])}`]],
      [
        4 * nests,
        () => [
          ...indented(`if (${branch()})`, this.block(inner)),
          ...(dice.chance(40) ? indented("else", this.block(inner, 1)) : []),
        ],
      ],
      [nests * steps, () => indented(`while (${branch()})`, this.block({ ...inner, inLoop: true }))],
      [2 * nests * steps, () => indented(`for j${place.depth} in range(${range()})`, this.block(counted))],
      [2 * nests * steps, () => indented("atomic", [...(dice.chance(50) ? [`await ${test()}`] : []), ...within()])],
      [
        2 * nests * steps,
        () => indented("select", dice.times(1, 2, () => indented(`when ${test()}`, within())).flat()),
      ],
      [2 * steps * Number(!place.inProcedure), () => this.call(place)],
      [
        4 * nests * steps,
        () => this.guarded(this.labelled(dice.chance(50) ? ["skip"] : this.block({ ...place, depth: 0 }, 1), "p")),
      ],
    );
  }

  private call(place: Place): string[] {
    const { dice, expressions } = this;
    this.calls = true;
    return [
      dice.pick([
        "wait()",
        `${dice.pick(["", "x = ", "m = "])}get(${expressions.number(place)}, ${expressions.test(place, 0)})`,
      ]),
    ];
  }

  /** A critical section, under one of the protocols of which true claims are made. */
  private guarded(section: readonly string[]): string[] {
    const { dice, has } = this;
    const [entry, exit] = dice.weighted<[string[], string]>(
      [2, () => [[dice.pick(["while (!cas(b, false, true)): skip", "select:\n  when !b: b = true"])], "b = false"]],
      [2 * has.self * has.count, () => [["await x == self"], "x = (self + 1) % N"]],
      [has.count, () => [["x++", "await x >= N"], "skip"]],
      [
        2 * has.self * has.arrays,
        () => [["f[self] = true", `await forall t. t ${dice.pick(["==", ">="])} self || !f[t]`], "f[self] = false"],
      ],
    );
    return [...entry.flatMap((line) => line.split("\n")), ...section, exit];
  }
}

function propertyOf(dice: Dice, expressions: WideExpressions, labels: readonly string[], kinds: number): string {
  const view = (...threads: string[]): View => ({ numbers: [], threads, labels });
  const state = (...threads: string[]) => `{${expressions.test(view(...threads))}}`;
  const atom = () => (dice.chance(50) ? state("i") : `${dice.pick([...labels, ...labels, "done"])}(i)`);
  const bind = () => `${dice.pick(["forall", "forall", "exists"])} ${expressions.binder("i")}.`;
  const premise = () =>
    dice.weighted(
      [6, () => "fair -> "],
      [2, () => ""],
      [2 * kinds, () => `(forall ${expressions.binder("i")}. G F step(i)) -> `],
      [1, () => `fair && (forall i. G F ${state("i")} -> G F ${atom()}) -> `],
      [1, () => `(forall i. G F ${state("i")}) -> `],
    );
  const claim = () =>
    dice.pick([
      `G F ${atom()}`,
      `F ${atom()}`,
      "F done(i)",
      `G (${atom()} -> F ${atom()})`,
      `F G ${atom()}`,
      `${atom()} W ${atom()}`,
      `G (${atom()} -> X ${atom()})`,
    ]);
  const pair = () => `forall ${expressions.binder("i")}, ${expressions.binder("j")}.`;
  return dice.weighted(
    [8, () => `property claim: ${premise()}${bind()} ${claim()}`],
    [3, () => "property claim: terminates"],
    [3, () => `invariant claim: ${bind()} ${expressions.test(view("i"))} || ${expressions.test(view("i"), 0)}`],
    [1, () => `invariant claim: ${pair()} i != j -> ${expressions.test(view("i", "j"))}`],
    [2 * Number(labels.includes("p")), () => `invariant claim: ${pair()} at(i, p) && at(j, p) -> i == j`],
  );
}

function globalsOf(dice: Dice, has: Features): string[] {
  const size = dice.pick(has.count ? ["N", "N", "N", "N + 1", "K", ""] : ["K", "d + 1", ""]);
  const filled = has.count && size === "N" && dice.chance(30);
  return [
    `const ONE = 1, K = ${dice.pick(["2 * ONE", "ONE + 2"])}`,
    `global ${dice.pick(["int", "nat"])} x = ${dice.pick(["0", "0", "1", has.count ? "N - 1" : "K"])}`,
    "global bool b = false",
    dice.chance(75) ? "global nat d = 2" : "global int d\ninit 0 <= d <= 2",
    ...(has.enums ? ["enum Colour: red, green, blue", `global Colour e${dice.pick(["", " = green"])}`] : []),
    ...(has.arrays
      ? [`global ${dice.pick(["int", "nat"])} a[${size}]${filled ? "" : ` = ${dice.pick([0, 0, 1])}`}`]
      : []),
    ...(has.arrays ? [`global bool f[${size}] = ${size && dice.chance(10) ? "nondet()" : "false"}`] : []),
    ...(has.arrays && filled
      ? [`init forall j. ${dice.pick(["a[j] == j", "0 <= a[j] < 2", "a[j] == (j == 0 ? 1 : 0)"])}`]
      : []),
    ...(has.count && dice.chance(15) ? [`init N ${dice.pick([">= 2", "!= 2", "< 4"])}`] : []),
    `local int m = ${dice.pick(["0", "0", "1", has.self ? "self" : "x"])}`,
  ];
}

/** A program, and the name of the property to ask about. */
export function generateWide(dice: Dice): { text: string; property: string } {
  const drawn = (percent: number) => Number(dice.chance(percent));
  const has = {
    self: drawn(65),
    count: drawn(70),
    arrays: drawn(55),
    enums: drawn(20),
    kinds: drawn(35) ? ["one", "two"] : [],
  };
  const expressions = new WideExpressions(dice, has);
  const asserts = drawn(15);
  const statements = new WideStatements(dice, has, expressions, asserts);
  const threads = has.self ? ["self"] : [];
  const code = (most: number, ...numbers: string[]) => {
    const inLoop = dice.chance(45);
    const body = statements.block({ numbers, threads, depth: inLoop || most < 3 ? 1 : 2, inLoop }, most);
    return inLoop ? indented("while (true)", body) : body;
  };
  const count = () => dice.pick(["", "", "", " * 1", " * 2"]);
  const body = has.kinds[0]
    ? [
        ...indented(`thread one${count()}`, ["local nat k = 1", ...code(2, "m", "k")]),
        ...indented(`thread two${count()}`, code(2, "m")),
      ]
    : [`threads ${dice.pick(["any", "any", "any", "any", "2", "K"])}`, ...code(3, "m")];
  const inside = (...numbers: string[]) =>
    statements.block({ numbers, threads, depth: 0, inProcedure: numbers.length > 1, inAtomic: numbers.length < 2 });
  const procedures = statements.calls
    ? [
        ...indented(`def get(int v, bool c) -> ${dice.pick(["int", "nat"])}`, [
          "local int w = 0",
          "if (c): w = 1 - w",
          ...inside("v", "w"),
          dice.pick(["return v", "skip"]),
        ]),
        ...indented("def wait()", inside("m")),
      ]
    : [];
  const claim = propertyOf(dice, expressions, [...statements.labels], has.kinds.length / 2);
  const text = [...globalsOf(dice, has), ...procedures, ...body, claim, ""].join("\n");
  const implied = [
    ...(/\bassert\b/.test(text) ? ["assertions", "assertions"] : []),
    ...(/ a\[[^\]]/.test(text.split("\nlocal")[0] ?? "") ? ["bounds"] : []),
  ];
  return { text, property: implied[0] && dice.chance(15 * implied.length) ? dice.pick(implied) : "claim" };
}

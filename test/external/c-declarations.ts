// Random valid C in which a few names are declared again and again, as variables, types, constants, tags and macros.
// `run` returns a hash of what each name meant wherever it was used.
import fc from "fast-check";

const NAMES = ["a", "b", "c", "d"];
const TYPES = ["char", "unsigned char", "short", "short unsigned", "long", "long long int", "_Bool", "const int"];

type Meaning = "variable" | "type" | "constant" | "array" | "function";

/** One block's names, with a tag as `struct name`. */
type Block = Map<string, Meaning>;

class Writer {
  private readonly blocks: Block[] = [new Map()];
  private readonly macros = new Set<string>();
  private fresh = 0;

  constructor(private readonly dice: Iterator<number>) {}

  private pick<T>(options: readonly T[]): T {
    return options[(this.dice.next().value ?? 0) % options.length] as T;
  }

  private number(): number {
    return this.pick([0, 1, 2, 3, 5, 130, 257, 70000]);
  }

  private meaning(name: string): Meaning | undefined {
    return this.blocks.findLast((block) => block.has(name))?.get(name);
  }

  private type(except?: string): string {
    return this.pick([...TYPES, ...NAMES.filter((name) => name !== except && this.meaning(name) === "type")]);
  }

  /** A constant expression, unless `variables`. */
  private use(variables: boolean, except?: string): string {
    const name = this.pick(NAMES);
    const uses: Record<Meaning, string[]> = {
      variable: [`sizeof ${name}`, `sizeof(typeof(${name} + 0))`, ...(variables ? [name, `(${name}) - 1`] : [])],
      type: [`sizeof(${name})`, `(${name}) - 1`, `sizeof(${name} *[2])`],
      constant: [name, `(${name}) - 1`],
      array: [`sizeof ${name}`, ...(variables ? [`${name}[0]`, `${name}[1]`, `${name}[2]`] : [])],
      function: variables ? [`${name}(${this.number()}, ${this.number()})`] : [],
    };
    const meaning = name === except ? undefined : this.meaning(name);
    const tags = this.meaning(`struct ${name}`) ? [`sizeof(struct ${name})`] : [];
    return this.pick(
      [...(meaning ? uses[meaning] : []), ...tags, ...(meaning ? [] : [`${this.number()}`])].concat("7"),
    );
  }

  private declaration(): string {
    const [name, block] = [this.pick(NAMES), this.blocks.at(-1) as Block];
    const form = this.pick(["variable", "variable", "type", "constant", "array", "tag", "function"] as const);
    const key = form === "tag" ? `struct ${name}` : name;
    const inFile = this.blocks.length === 1;
    if (block.has(key) || (form === "function" && !inFile)) return "";
    const [type, value] = [this.type(name), this.use(!inFile, name)];
    const parameter = this.pick(NAMES);
    const texts = {
      variable: () => `${this.pick([`${type} ${name}`, `${type} (${name})`])} = ${value};`,
      type: () => this.pick([`typedef ${type} ${name};`, `${type} typedef (${name});`]),
      constant: () => `enum { ${name} = (int) ((${this.use(false)}) % 100) };`,
      array: () =>
        `${type} ${name}[] = { ${this.pick(["1, 2, 3", "[2] = 4, [0] = 5, 6", "1, [3] = 2, 3, [1] = 9"])} };`,
      tag: () => `struct ${name} { ${type} m[${this.pick([1, 3])}]; ${this.pick(["char n;", "int n : 3;", ""])} };`,
      function: () => `static long ${name}(${type}, short ${parameter}) { return ${parameter} + sizeof ${parameter}; }`,
    };
    const text = texts[form]();
    block.set(key, form === "tag" ? "type" : form);
    return text;
  }

  private macro(): string {
    const [name, other] = [this.pick(["P", "Q", "R"]), this.pick(["P", "Q", "R"])];
    const body = this.pick(["x + y", "(x) * 2 - y", "sizeof #x + y", "sizeof TEXT( x  y)", "GLUE(1, 2) + x", "y"]);
    const test = this.pick([`defined ${other}`, `!defined(${other}) || 0`, "2 << 1 > 3u", "'a' == 97", "UNSET + 1"]);
    this.macros.add(name);
    return `\n#undef ${name}\n#if ${test}\n#define ${name}(x, y) ${body}\n#else\n#define ${name}(x, ...) x\n#endif\n`;
  }

  private statement(depth: number): string {
    const form = this.pick(["use", "use", "use", "declare", "declare", "macro", "block", "for"] as const);
    if (form === "declare") return this.declaration();
    if (form === "macro") return this.macro();
    if (form === "use" || depth > 2) {
      const macro = this.pick([undefined, ...this.macros]);
      return `h = h * 31 + (${macro ? `${macro}(${this.use(true)} , ${this.use(false)})` : this.use(true)});`;
    }
    const [counter, label] = [this.pick(NAMES), `l${this.fresh++}`];
    this.blocks.push(new Map(form === "for" ? [[counter, "variable"]] : []), new Map());
    const body = Array.from({ length: 5 }, () => this.statement(depth + 1)).join("\n");
    this.blocks.length -= 2;
    return `${form === "for" ? `for (short ${counter} = 0; ${counter} < 2; ${counter}++)` : `${label}:`} {\n${body}\n}`;
  }

  program(): string {
    const before = Array.from({ length: 4 }, () => this.declaration());
    this.blocks.push(new Map());
    const body = Array.from({ length: 16 }, () => this.statement(0));
    this.blocks.pop();
    const later = Array.from({ length: 4 }, () => this.declaration());
    const macros = ["#define QUOTE(x) #x", "#define TEXT(x) QUOTE(x)", "#define GLUE(x, y) x ## y"];
    const run = ["unsigned run(void) {", "unsigned h = 0;", ...body, "return h;", "}"];
    return [...macros, ...before, ...run, ...later].join("\n");
  }
}

export const scopedProgram = fc
  .array(fc.nat(5039), { minLength: 1500, maxLength: 1500 })
  .map((dice) => new Writer(dice.values()).program());

// The oracle's own reading of a .prog file, after docs/language.md.
import { Cursor, part, type Tree, tokensOf, tree } from "./trees.ts";

export interface Statement {
  /** A keyword, `=` with a place and a value, `do` with a call, or `fill`. */
  readonly kind: string;
  readonly labels: readonly string[];
  readonly parts: readonly Tree[];
  /** Of `if`: both branches. Of `while`: the body, and what ends each round. Of `select`: one for each test. */
  readonly blocks: readonly (readonly Statement[])[];
}

export interface Declaration {
  readonly name: string;
  readonly type: string;
  readonly isGlobal: boolean;
  readonly array?: { readonly size?: Tree };
  readonly value?: Tree;
}

/** The file's own statements, a kind of thread or a procedure. */
export interface Unit {
  readonly name: string;
  readonly locals: Declaration[];
  readonly body: Statement[];
  /** Of a kind, if it is fixed. */
  count?: Tree;
  readonly parameters?: number;
  readonly result?: string;
}

interface Line {
  readonly depth: number;
  readonly tokens: string[];
}

/** What a command atom matches. An `await c` and a true test of `c` are both `[c]`. */
export const markOf = (kind: string, ...parts: readonly Tree[]) => JSON.stringify([kind, parts]);

const statement = (kind: string, parts: Tree[] = [], ...blocks: Statement[][]): Statement => ({
  kind,
  labels: [],
  parts,
  blocks,
});
const counting = (place: Tree, op: string) =>
  tree("call", "fetch_add", place, tree("number", op === "++" ? "1" : "-1"));

function linesOf(text: string): Line[] {
  const lines: Line[] = [];
  for (const written of text.split("\n")) {
    const [depth, tokens, last] = [written.search(/\S/), tokensOf(written), lines.at(-1)];
    const open = last?.tokens.reduce(
      (sum, token) => sum + Number("([{".includes(token)) - Number(")]}".includes(token)),
      0,
    );
    const continues = last && (open || (/^(property|invariant|enum)$/.test(`${last.tokens[0]}`) && depth > last.depth));
    for (const [index, token] of tokens.entries()) {
      if (index === 0 ? !continues : token === "else" || token === "elif") lines.push({ depth, tokens: [] });
      lines.at(-1)?.tokens.push(token);
    }
  }
  return lines;
}

function commandOf(line: Cursor): Statement {
  if (line.eat("[")) return statement("assume", [line.before("]", () => line.expression())]);
  const word = line.eat("assume", "await", "assert", "return", "skip", "break", "continue");
  if (word) return statement(word, ["", ":"].includes(line.peek()) ? [] : [line.expression()]);
  if (line.eat("forall")) {
    const assignment = () =>
      tree(
        "=",
        "",
        line.before("=", () => line.operand()),
        line.expression(),
      );
    return statement("fill", [line.quantified("forall", assignment)]);
  }
  const place = line.operand();
  if (place.op === "call") return statement("do", [place]);
  const op = line.next();
  if (op === "++" || op === "--") return statement("do", [counting(place, op)]);
  const value = line.expression();
  const count = line.eat("++", "--");
  return statement("=", [
    place,
    count ? counting(value, count) : op === "=" ? value : tree(op.charAt(0), "", place, value),
  ]);
}

export class Source {
  readonly constants = new Map<string, Tree>();
  /** How many values each enumeration has. */
  readonly sizes = new Map([["bool", 2]]);
  /** The globals, and the locals that every piece of code sees. */
  readonly shared: Declaration[] = [];
  readonly inits: Tree[] = [];
  readonly kinds: Unit[] = [];
  readonly procedures = new Map<string, Unit>();
  /** An invariant is wrapped in a tree of that name. */
  readonly properties = new Map<string, Tree>();
  /** Of all properties, those that the file does not state too. */
  readonly names: readonly string[];
  private readonly lines: Line[];
  private readonly counters: [Unit, string][] = [];

  constructor(text: string) {
    this.lines = linesOf(text).reverse();
    const main: Unit = { name: "", locals: [], body: [] };
    main.body.push(...this.block(main, -1));
    if (this.kinds.length === 0) this.kinds.push(main);
    for (const [{ locals }, name] of this.counters) {
      if ([...this.shared, ...locals].some((declared) => declared.name === name)) continue;
      locals.push({ name, type: "int", isGlobal: false, value: tree("number", "0") });
    }
    const asserts = text.split("\n").some((line) => tokensOf(line).includes("assert"));
    if (this.properties.size === 0 && !asserts) this.properties.set("termination", tree("name", "terminates"));
    const isSized = this.shared.some(({ array }) => array?.size);
    this.names = [...this.properties.keys(), ...(asserts ? ["assertions"] : []), ...(isSized ? ["bounds"] : [])];
  }

  private take(outer: number, ...words: string[]): [Cursor, number] | undefined {
    const line = this.lines.at(-1);
    if (!line || line.depth <= outer || (words.length > 0 && !words.includes(`${line.tokens[0]}`))) return undefined;
    this.lines.pop();
    return [new Cursor(line.tokens), line.depth];
  }

  private block(unit: Unit, outer: number): Statement[] {
    const block: Statement[] = [];
    for (let line = this.take(outer); line; line = this.take(outer))
      if (!this.declaration(unit, ...line)) block.push(...this.statement(unit, ...line));
    return block;
  }

  private body(unit: Unit, line: Cursor, depth: number): Statement[] {
    line.eat(":");
    return line.peek() ? this.statement(unit, line, depth) : this.block(unit, depth);
  }

  private declaration(unit: Unit, line: Cursor, depth: number): boolean {
    if (/^([-+]?=|\+\+|--|\[)$/.test(line.peek(1))) return false;
    const word = line.eat(
      "threads",
      "global",
      "local",
      "const",
      "enum",
      "init",
      "thread",
      "def",
      "property",
      "invariant",
    );
    const heading = () => line.before(":", () => line.next());
    if (word === "threads") unit.count = line.peek() === "any" ? undefined : line.expression();
    else if (word === "init") this.inits.push(line.expression());
    else if (word === "const")
      line.list(() =>
        this.constants.set(
          line.before("=", () => line.next()),
          line.expression(),
        ),
      );
    else if (word === "invariant") this.properties.set(heading(), tree(word, "", line.expression()));
    else if (word === "property") {
      const mark = ({ kind, parts }: Statement) => markOf(kind === "await" ? "assume" : kind, ...parts);
      this.properties.set(
        heading(),
        line.formula(() => mark(commandOf(line))),
      );
    } else if (word === "enum") {
      const [name, values] = [heading(), line.list(() => line.next())];
      this.sizes.set(name, values.length);
      for (const [index, value] of values.entries()) this.constants.set(value, tree("number", `${index}`));
    } else if (word === "thread" || word === "def") this.unit(word, line, depth);
    else if (word) {
      const type = line.next();
      const variables = line.list((): Declaration => {
        const name = line.next();
        const size = () => (line.peek() === "]" ? undefined : line.expression());
        const array = line.eat("[") ? { size: line.before("]", size) } : undefined;
        return { name, type, isGlobal: word === "global", array, value: line.eat("=") ? line.expression() : undefined };
      });
      (unit.name ? unit.locals : this.shared).push(...variables);
    }
    return word !== undefined;
  }

  private unit(word: string, line: Cursor, depth: number): void {
    const name = line.next();
    const parameter = (): Declaration => ({ type: line.next(), name: line.next(), isGlobal: false });
    const locals = line.eat("(") ? line.before(")", () => line.list(parameter)) : [];
    const [count, result] = [line.eat("*") ? line.expression() : undefined, line.eat("->") && line.next()];
    const unit: Unit = { name: `${word} ${name}`, locals, body: [], count, parameters: locals.length, result };
    unit.body.push(...this.body(unit, line, depth));
    if (word === "def") this.procedures.set(name, unit);
    else this.kinds.push(unit);
  }

  private statement(unit: Unit, line: Cursor, depth: number): Statement[] {
    const labels: string[] = [];
    while (line.eat("@")) labels.push(line.next());
    const word = line.eat("if", "elif", "while", "for", "atomic", "select");
    const body = () => this.body(unit, line, depth);
    if (word === "for") {
      const [counter, range] = [line.before("in", () => line.operand()), line.operand()];
      this.counters.push([unit, counter.name]);
      const test = tree("chain", "<", counter, part(range, range.parts.length - 1));
      const loop = statement("while", [test], body(), [statement("do", [counting(counter, "++")])]);
      return [statement("=", [counter, range.parts[1] ? part(range, 0) : tree("number", "0")]), { ...loop, labels }];
    }
    if (word === "select") {
      const [tests, blocks]: [Tree[], Statement[][]] = [[], []];
      for (let when = this.take(depth); when; when = this.take(depth)) {
        when[0].eat("when");
        tests.push(when[0].expression());
        blocks.push(this.body(unit, ...when));
      }
      return [{ ...statement(word, tests, ...blocks), labels }];
    }
    if (!word) return [{ ...commandOf(line), labels }];
    const [tests, first] = [word === "atomic" ? [] : [line.expression()], body()];
    const more = word.endsWith("if") ? this.take(depth - 1, "elif", "else") : undefined;
    const second = !more ? [] : more[0].eat("else") ? this.body(unit, ...more) : this.statement(unit, ...more);
    return [{ ...statement(word === "elif" ? "if" : word, tests, first, second), labels }];
  }
}

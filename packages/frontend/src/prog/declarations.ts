import { at, constant, isConstant } from "@proofspace/logic";
import type { ThreadCount } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { quoted, suggestion } from "../suggest.ts";
import { Translator } from "./expressions.ts";
import { Identities } from "./identities.ts";
import type { Callable } from "./procedures.ts";
import { type Meaning, type Scope, type Stored, type Type, withNames } from "./scope.ts";
import type { Code, Declaration, Expression, Source, Statement, Word } from "./syntax.ts";
import { flatten, writtenBy } from "./walk.ts";

/** The variables that a file, a kind or a procedure declares, and the scope of their initial values. */
export interface Owner {
  readonly scope: Scope;
  readonly variables: readonly { readonly declaration: Declaration; readonly stored: Stored }[];
}

/** A file with all its names declared. */
export interface Declared {
  /** What every piece of code sees. */
  readonly scope: Scope;
  /** The `threads` line. */
  readonly count: ThreadCount;
  readonly owners: readonly Owner[];
  /** The code of each kind, or that of the file. */
  readonly threads: readonly { readonly scope: Scope; readonly body: readonly Statement[] }[];
  readonly procedures: ReadonlyMap<string, Callable>;
}

const inOrder = (a: Word, b: Word) => a.position.line - b.position.line || a.position.column - b.position.column;

function checkDistinct(names: readonly Word[], outside: ReadonlyMap<string, unknown> = new Map()): void {
  const seen = new Set<string>();
  for (const { text, position } of names.toSorted(inOrder)) {
    if (seen.has(text)) throw new InputError(`${quoted(text)} is declared twice`, position);
    if (outside.has(text)) throw new InputError(`${quoted(text)} is already declared for the whole file`, position);
    seen.add(text);
  }
}

/** The variables that the `for` loops of the code use without declaring them. */
function countersOf({ body, declarations }: Code, isDeclared: (name: string) => boolean): Declaration[] {
  const counters = new Map<string, Declaration>();
  for (const statement of flatten(body)) {
    if (statement.kind !== "for") continue;
    const { text, position } = statement.counter;
    if (isDeclared(text) || declarations.some(({ name }) => name.text === text)) continue;
    const value: Expression = { kind: "number", text: "0", position };
    counters.set(text, { name: statement.counter, scope: "local", type: { text: "int", position }, value });
  }
  return [...counters.values()];
}

class Declarer {
  private readonly types = new Map<string, Type>([
    ["int", "int"],
    ["nat", "nat"],
    ["bool", "bool"],
  ]);
  private readonly taken = new Set<string>();
  private readonly written: ReadonlySet<string>;
  /** Locals of different kinds that have one name and one type are one variable. */
  private readonly shared = new Map<string, Stored>();
  private readonly owners: Owner[] = [];

  constructor(private readonly source: Source) {
    const statements = [source, ...source.kinds, ...source.procedures].flatMap(({ body }) => flatten(body));
    this.written = new Set(statements.flatMap(writtenBy));
  }

  /** The name itself, or if that is taken, one that says whose it is. */
  private unique(name: string, owner: string): string {
    let unused = this.taken.has(name) ? `${owner}.${name}` : name;
    while (this.taken.has(unused)) unused += "_";
    this.taken.add(unused);
    return unused;
  }

  private typeOf({ text, position }: Word): Type {
    const type = this.types.get(text);
    if (type) return type;
    const cause = `expected a type, which is \`int\`, \`nat\`, \`bool\` or an \`enum\`, but found ${quoted(text)}`;
    throw new InputError(cause + suggestion(text, this.types.keys()), position);
  }

  private stored({ name, scope, type, array }: Declaration, unique: string): Stored {
    if (array && scope === "local") throw new InputError("an array must be `global`", name.position);
    const fixed = scope === "global" && !this.written.has(name.text);
    return { kind: "variable", name: unique, scope, type: this.typeOf(type), fixed, ...(array && { array: {} }) };
  }

  /** The scope of a piece of code that has these locals, and those of its `for` loops. */
  private enter(outer: Scope, code: Code, owner: string, kind?: number): Scope {
    checkDistinct(
      code.declarations.map(({ name }) => name),
      outer.names,
    );
    const variables = [...code.declarations, ...countersOf(code, (name) => outer.names.has(name))].map(
      (declaration) => {
        const key = `${declaration.name.text} ${declaration.type.text}`;
        const stored =
          (kind !== undefined && this.shared.get(key)) ||
          this.stored(declaration, this.unique(declaration.name.text, owner));
        if (kind !== undefined) this.shared.set(key, stored);
        return { declaration, stored };
      },
    );
    const scope = {
      ...withNames(
        outer,
        variables.map(({ declaration, stored }) => [declaration.name.text, stored]),
      ),
      kind,
    };
    this.owners.push({ scope, variables });
    return scope;
  }

  private fileNames(): Map<string, Meaning> {
    const { enumerations, declarations, constants } = this.source;
    checkDistinct(
      enumerations.map(({ name }) => name),
      this.types,
    );
    checkDistinct([
      ...[...declarations, ...constants].map(({ name }) => name),
      ...enumerations.flatMap(({ values }) => values),
    ]);
    const names = new Map<string, Meaning>();
    for (const { name, values } of enumerations) {
      const sort = { name: name.text, values: values.map(({ text }) => text) };
      this.types.set(name.text, sort);
      for (const [index, { text }] of values.entries())
        names.set(text, { kind: "constant", term: constant(index), sort });
    }
    for (const each of declarations) names.set(each.name.text, this.stored(each, this.unique(each.name.text, "")));
    // Each is filled in by `declare`, which refuses to read one before that.
    for (const { name } of constants) names.set(name.text, { kind: "count", term: constant(0) });
    return names;
  }

  declare(): Declared {
    const { source } = this;
    const names = this.fileNames();
    const own = { count: this.unique("N", "threads"), self: this.unique("self", "thread") };
    for (const list of [source.kinds, source.procedures]) checkDistinct(list.map(({ name }) => name));
    const early: Scope = {
      names,
      procedures: new Set(source.procedures.map(({ name }) => name.text)),
      identities: new Identities(own, []),
      refusal: ({ kind }) =>
        kind === "constant" ? undefined : "cannot be read here: only numbers and earlier constants can",
    };
    for (const { name, value } of source.constants)
      names.set(name.text, { kind: "constant", term: constant(constantOf(value, early)), sort: "number" });
    const kinds = source.kinds.map(({ name, count }) => ({
      name: name.text,
      count: count ? countOf(count, early) : ("any" as const),
      variable: this.unique(`count.${name.text}`, "threads"),
    }));
    const scope: Scope = { names, procedures: early.procedures, identities: new Identities(own, kinds) };
    const variables = source.declarations.map((declaration) => ({
      declaration,
      stored: names.get(declaration.name.text) as Stored,
    }));
    for (const { declaration, stored } of variables) {
      if (stored.array && declaration.array?.size) stored.array.size = sizeOf(declaration.array.size, scope);
    }
    this.owners.push({ scope, variables });
    const threads = source.kinds.map((code, kind) => ({
      body: code.body,
      scope: this.enter(scope, code, code.name.text, kind),
    }));
    if (kinds.length === 0)
      threads.push({ body: source.body, scope: this.enter(scope, { ...source, declarations: [] }, "thread") });
    const procedures = source.procedures.map(({ name, parameters, declarations, result, body }): [string, Callable] => {
      const inner = this.enter(scope, { declarations: [...parameters, ...declarations], body }, name.text);
      const stored = parameters.map((parameter) => inner.names.get(parameter.name.text) as Stored);
      return [
        name.text,
        { name: name.text, scope: inner, parameters: stored, result: result && this.typeOf(result), body },
      ];
    });
    return { scope, count: threadsOf(source, early), owners: this.owners, threads, procedures: new Map(procedures) };
  }
}

function constantOf(value: Expression, scope: Scope): bigint {
  const term = new Translator(scope).number(value);
  if (!isConstant(term)) throw new InputError("a constant is made of numbers and earlier constants", value.position);
  return term.constant;
}

function countOf(count: Expression, scope: Scope): ThreadCount {
  if (count.kind === "name" && count.text === "any" && !scope.names.has("any")) return "any";
  const isKnown = count.kind !== "name" || scope.names.get(count.text)?.kind === "constant";
  const value = isKnown ? Number(constantOf(count, scope)) : 0;
  if (Number.isSafeInteger(value) && value >= 1) return value;
  throw new InputError("the thread count must be `any` or a number from 1 up", count.position);
}

function threadsOf({ threads: [line, again], kinds, body }: Source, scope: Scope): ThreadCount {
  if (again) throw new InputError("the thread count is given twice", again.position);
  if (kinds.length > 0 && line)
    throw new InputError(
      "a file with kinds of thread has no `threads` line; fix a count as in `thread name * 2:`",
      line.position,
    );
  if (kinds.length > 0 && body.length > 0)
    throw new InputError(
      "in a file with kinds of thread, every statement stands inside one, or in a procedure",
      at(body, 0).position,
    );
  if (!line || (line.count.text === "any" && scope.names.get("any")?.kind !== "constant")) return "any";
  return countOf({ kind: /^\d/.test(line.count.text) ? "number" : "name", ...line.count }, scope);
}

function sizeOf(size: Expression, scope: Scope) {
  const translator = new Translator(scope);
  const term = translator.number(size);
  if (translator.varies(size))
    throw new InputError(
      "a size is made of constants, `N`, `count(kind)` and globals that no step writes",
      size.position,
    );
  return term;
}

export function declare(source: Source): Declared {
  return new Declarer(source).declare();
}

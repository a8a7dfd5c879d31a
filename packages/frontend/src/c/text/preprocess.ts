import { InputError, NeedsPreprocessor } from "../../errors.ts";
import type { Header, SourceFile, Toolchain } from "../../toolchain.ts";
import { MAX_INCLUDES } from "../limits.ts";
import type { DataModel } from "../lower/types.ts";
import { conditionHolds } from "./conditions.ts";
import { COMPILER_MACRO, FOREIGN_MACRO, OMITTED_MACRO, PREDEFINED, SYSTEM_HEADER, standardHeader } from "./headers.ts";
import { Macros } from "./macros.ts";
import { checkPragma } from "./pragmas.ts";
import { movedTo, positionOf, type Token, tokenLines } from "./tokens.ts";

/** The least known of the system's headers that a file includes. One that is `skipped` may declare and define anything. */
export type Headers = "none" | "built-in" | "skipped";

export interface Preprocessed {
  readonly tokens: readonly Token[];
  readonly headers: Headers;
}

/** Whether a header may have defined a macro of this name, which we lack. */
export function mayDefine(headers: Headers, name: string): boolean {
  return headers === "skipped" || (headers === "built-in" && OMITTED_MACRO.test(name));
}

/** An open `#if`: its lines are being read, or it waits for a branch that holds, or no later branch counts. */
interface Conditional {
  readonly opening: Token;
  state: "reading" | "waiting" | "done";
}

const HARMLESS_DIRECTIVE = /^(?:warning|ident)$/;

/** Does exactly what a compiler's would, or throws `NeedsPreprocessor`. */
class Preprocessor {
  private readonly macros = new Macros((name) => this.mayBeMacro(name));
  private readonly open: Conditional[] = [];
  private readonly output: Token[][] = [];
  /** Names that `#undef` has met since the last header. */
  private readonly undefined = new Set<string>();
  /** The macros that the file has defined itself. */
  private readonly own = new Map<string, Token>();
  /** The file's own headers that are being read, and the headers that are never read twice. */
  private readonly including: Header[] = [];
  private readonly once = new Set<string>();
  private waiting: Token[][] = [];
  private headers: Headers = "none";

  constructor(
    private readonly source: SourceFile,
    private readonly model: DataModel,
    private readonly toolchain: Toolchain,
  ) {}

  run(file: string | undefined): Preprocessed {
    for (const line of tokenLines(PREDEFINED))
      this.line(line.map((token) => ({ ...token, inexact: token.kind === "string" })));
    for (const option of this.toolchain.defines ?? []) {
      const text = `#define ${option.includes("=") ? option.replace("=", " ") : `${option} 1`}`;
      for (const line of tokenLines(text))
        this.line(line.map((token) => ({ ...token, column: 1, within: `-D ${option}` })));
    }
    for (const line of tokenLines(this.source.text, file)) this.line(line);
    this.flush();
    const unclosed = this.open.at(-1)?.opening;
    if (unclosed) throw new InputError(`this #${unclosed.text} has no #endif`, positionOf(unclosed));
    return { tokens: this.output.flat(), headers: this.headers };
  }

  private get reading(): boolean {
    return (this.open.at(-1)?.state ?? "reading") === "reading";
  }

  private flush(): void {
    this.output.push(this.macros.expand(this.waiting.flat()));
    this.waiting = [];
  }

  private line(tokens: Token[]): void {
    const directive = tokens[1];
    if (tokens[0]?.text !== "#") {
      if (this.reading) this.waiting.push(tokens);
    } else if (directive && /^(?:line|\d+)$/.test(directive.text)) {
      const rest = tokens.slice(directive.text === "line" ? 2 : 1);
      if (this.reading && this.including.length === 0)
        this.macros.renumber((rest.at(-1) ?? directive).line, rest.slice(0, 1));
    } else if (directive && !HARMLESS_DIRECTIVE.test(directive.text)) {
      if (/^(?:(?:el)?if(?:n?def)?|else|endif)$/.test(directive.text)) this.conditional(directive, tokens.slice(2));
      else if (this.reading) this.directive(directive, tokens.slice(2));
    }
  }

  private conditional(directive: Token, rest: readonly Token[]): void {
    if (directive.text.startsWith("if")) {
      this.open.push({ opening: directive, state: this.reading ? "waiting" : "done" });
    }
    const current = directive.text === "endif" ? this.open.pop() : this.open.at(-1);
    if (!current) throw new InputError(`this #${directive.text} has no #if`, positionOf(directive));
    if (current.state !== "waiting") current.state = "done";
    else if (this.holds(directive, rest)) current.state = "reading";
  }

  private holds(directive: Token, rest: readonly Token[]): boolean {
    if (directive.text === "else" || directive.text === "endif") return true;
    if (directive.text.endsWith("def"))
      return this.isDefined(nameAfter(directive, rest[0])) === directive.text.endsWith("ifdef");
    const bit = (token: Token, value: boolean): Token => ({ ...token, kind: "number", text: value ? "1" : "0" });
    const tokens: Token[] = [];
    const pending = rest.toReversed();
    for (let token = pending.pop(); token; token = pending.pop()) {
      const tests = token.text === "defined";
      const parenthesised = tests && pending.at(-1)?.text === "(" && pending.pop();
      tokens.push(tests ? bit(token, this.isDefined(nameAfter(token, pending.pop()))) : token);
      if (parenthesised && pending.pop()?.text !== ")") throw new InputError("a ) is missing", positionOf(token));
    }
    const expanded = this.macros.expand(tokens);
    for (const token of expanded) if (token.kind === "word") this.isDefined(token);
    return conditionHolds(
      directive,
      expanded.map((token) => (token.kind === "word" ? bit(token, false) : token)),
    );
  }

  private mayBeMacro(name: string): boolean {
    if (this.undefined.has(name) || FOREIGN_MACRO.test(name)) return false;
    return COMPILER_MACRO.test(name) || mayDefine(this.headers, name);
  }

  /** Refuses to say where the compiler or a header could have defined the name. */
  private isDefined(name: Token): boolean {
    if (this.macros.has(name.text) || !this.mayBeMacro(name.text)) return this.macros.has(name.text);
    throw new NeedsPreprocessor(`a test of ${name.text}, which the compiler or a header may define`, positionOf(name));
  }

  private directive(directive: Token, rest: readonly Token[]): void {
    this.flush();
    const text = rest.map((token) => token.text);
    if (directive.text === "define") {
      const name = nameAfter(directive, rest[0]);
      this.macros.define(name, rest.slice(1));
      if (!name.inexact) this.own.set(name.text, name);
    } else if (directive.text === "undef") {
      const name = nameAfter(directive, rest[0]).text;
      this.macros.undefine(name);
      this.own.delete(name);
      this.undefined.add(name);
    } else if (directive.text === "include") this.include(directive, text.join(""));
    else if (directive.text === "error") throw new InputError(`#error ${text.join(" ")}`, positionOf(directive));
    else if (directive.text !== "pragma")
      throw new NeedsPreprocessor(`the directive #${directive.text}`, positionOf(directive));
    else if (text[0] === "once") this.once.add(this.including.at(-1)?.path ?? "");
    else checkPragma(directive, text.join(" "));
  }

  private include(directive: Token, spelling: string): void {
    const [, open, name] = /^([<"])(.+)[>"]$/.exec(spelling) ?? [];
    const from = open === '"' ? (this.including.at(-1)?.path ?? this.source.name) : undefined;
    const own = name === undefined ? undefined : this.toolchain.findHeader?.(name, from);
    if (own) this.includeOwn(directive, own, `${name}`);
    else if (name === undefined || !this.includeSystem(directive, name)) {
      throw new NeedsPreprocessor(`#include ${spelling}`, positionOf(directive));
    }
  }

  private includeOwn(directive: Token, header: Header, name: string): void {
    if (this.once.has(header.path)) return;
    if (this.including.push(header) > MAX_INCLUDES) {
      throw new InputError(`headers are nested more than ${MAX_INCLUDES} deep`, positionOf(directive));
    }
    for (const line of tokenLines(header.text)) {
      this.macros.charge(line.length, directive);
      this.line(line.map((token) => movedTo(token, { ...directive, within: `${name}:${token.line}` })));
    }
    this.including.pop();
  }

  private includeSystem(directive: Token, name: string): boolean {
    const text = standardHeader(name, this.model, this.macros.has("NDEBUG"));
    if (text === undefined && !SYSTEM_HEADER.test(name)) return false;
    if (this.headers !== "skipped") this.headers = text === undefined ? "skipped" : "built-in";
    const isRead = this.once.has(`<${name}>`) && name !== "assert.h";
    this.once.add(`<${name}>`);
    const lines = isRead ? [] : [...tokenLines(text ?? "")];
    // Real headers include one another, and test a macro before they define it. Neither can be told from ours.
    const defined = new Set(lines.map((line) => (line[1]?.text === "define" ? line[2]?.text : undefined)));
    const clash = [...this.own.keys(), ...this.undefined].find(
      (macro) =>
        defined.has(macro) ||
        (this.own.has(macro) &&
          (OMITTED_MACRO.test(macro) ||
            (text === undefined && /^(?:E[A-Z]+|SIG\w+|[A-Z]{1,3}_[A-Z_\d]+)$/.test(macro)))),
    );
    if (clash) throw new NeedsPreprocessor(`the macro ${clash}, which <${name}> may change`, positionOf(directive));
    this.undefined.clear();
    for (const line of lines) this.line(line.map((token) => ({ ...movedTo(token, directive), inexact: true })));
    return true;
  }
}

function nameAfter(before: Token, name: Token | undefined): Token {
  if (name?.kind === "word") return name;
  throw new InputError(`a name must follow ${before.text}`, positionOf(before));
}

/** `file` is the name that positions bear, if any. */
export function preprocess(
  source: SourceFile,
  file: string | undefined,
  model: DataModel,
  toolchain: Toolchain,
): Preprocessed {
  return new Preprocessor(source, model, toolchain).run(file);
}

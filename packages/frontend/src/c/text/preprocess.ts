import { InputError, Unsupported } from "../../errors.ts";
import type { DataModel } from "../lower/types.ts";
import { conditionHolds } from "./conditions.ts";
import { OMITTED_MACRO, PREDEFINED, standardHeader } from "./headers.ts";
import { Macros } from "./macros.ts";
import { positionOf, type Token, tokenLines } from "./tokens.ts";

export interface Preprocessed {
  readonly tokens: readonly Token[];
  /** Whether a header was included, which may declare names that we do not know. */
  readonly includes: boolean;
}

/** An open `#if`: its lines are being read, or it waits for a branch that holds, or no later branch counts. */
interface Conditional {
  readonly opening: Token;
  state: "reading" | "waiting" | "done";
}

const HARMLESS_DIRECTIVE = /^(?:warning|ident)$/;
export const MEANINGFUL_PRAGMA = /^(?:pack|weak|omp|redefine_extname|push_macro|pop_macro|scalar_storage_order)\b/;
const COMPILER_MACRO = /^(?:_[_A-Z]|linux$|unix$|i386$)/;

class Preprocessor {
  private readonly macros = new Macros();
  private readonly open: Conditional[] = [];
  private readonly output: Token[][] = [];
  private readonly knownUndefined = new Set(["__cplusplus"]);
  private waiting: Token[][] = [];
  private headers: "none" | "standard" | "unknown" = "none";

  constructor(private readonly model: DataModel) {}

  run(source: string): Preprocessed {
    for (const text of [PREDEFINED, source]) for (const line of tokenLines(text)) this.line(line);
    this.flush();
    const unclosed = this.open.at(-1)?.opening;
    if (unclosed) throw new InputError(`this #${unclosed.text} has no #endif`, positionOf(unclosed));
    return { tokens: this.output.flat(), includes: this.headers !== "none" };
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
      if (this.reading) this.macros.renumber((rest.at(-1) ?? directive).line, rest.slice(0, 1));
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

  /** Refuses to say where the compiler or a header could have defined the name. */
  private isDefined(name: Token): boolean {
    if (this.macros.has(name.text)) return true;
    const fromHeader = this.headers === "unknown" || (this.headers === "standard" && OMITTED_MACRO.test(name.text));
    if (this.knownUndefined.has(name.text) || !(fromHeader || COMPILER_MACRO.test(name.text))) return false;
    throw new Unsupported(`a test of ${name.text}, which the compiler or a header may define`, positionOf(name));
  }

  private directive(directive: Token, rest: readonly Token[]): void {
    this.flush();
    const text = rest.map((token) => token.text);
    if (directive.text === "define") this.macros.define(nameAfter(directive, rest[0]), rest.slice(1));
    else if (directive.text === "undef") {
      const name = nameAfter(directive, rest[0]).text;
      this.macros.undefine(name);
      this.knownUndefined.add(name);
    } else if (directive.text === "include") this.include(directive, text.join(""));
    else if (directive.text === "error") throw new InputError(`#error ${text.join(" ")}`, positionOf(directive));
    else if (directive.text !== "pragma" || MEANINGFUL_PRAGMA.test(text[0] ?? "")) {
      throw new Unsupported(`the directive #${[directive.text, ...text.slice(0, 1)].join(" ")}`, positionOf(directive));
    }
  }

  private include(directive: Token, path: string): void {
    const header = standardHeader(path.slice(1, -1), this.model, this.macros.has("NDEBUG"));
    if (header === undefined && !path.startsWith("<")) throw new Unsupported(`#include ${path}`, positionOf(directive));
    if (this.headers !== "unknown") this.headers = header === undefined ? "unknown" : "standard";
    for (const line of tokenLines(header ?? ""))
      this.line(line.map((token) => ({ ...token, ...positionOf(directive) })));
  }
}

function nameAfter(before: Token, name: Token | undefined): Token {
  if (name?.kind === "word") return name;
  throw new InputError(`a name must follow ${before.text}`, positionOf(before));
}

export function preprocess(source: string, model: DataModel): Preprocessed {
  return new Preprocessor(model).run(source);
}

import { InputError, Unsupported } from "../../errors.ts";
import { MEANINGFUL_PRAGMA } from "./preprocess.ts";
import { positionOf, type Token } from "./tokens.ts";

/** A token with what the GNU attributes after it say. */
export interface Annotated extends Token {
  /** The width in bits that a `mode` attribute gives to the name. */
  readonly mode?: number | "word";
  readonly noreturn?: boolean;
  /** Whether an attribute changes sizes or offsets. */
  readonly realigned?: boolean;
  /** It stands for a whole construct that is not modelled, such as `asm (…)`. */
  readonly foreign?: boolean;
}

const words = (list: string) => new Set(list.split(" "));
const BASIC_TYPES = words("void char short int long float double signed unsigned _Bool _Complex __int128");
const IGNORED = words("const volatile restrict inline extension register auto _Thread_local thread");
const FOREIGN = words("asm typeof _Generic _Alignof alignof offsetof builtin_offsetof va_arg builtin_va_arg _Atomic");
const HARMLESS_ATTRIBUTES = words(
  "nothrow leaf nonnull const pure malloc warn_unused_result format format_arg deprecated unused used noinline " +
    "always_inline gnu_inline artificial alloc_size alloc_align access cold hot visibility nonstring sentinel " +
    "returns_nonnull fallthrough warning error may_alias regparm cdecl transparent_union returns_twice weak",
);
const MODES = new Map<string, number | "word">(
  Object.entries({ QI: 8, HI: 16, SI: 32, DI: 64, word: "word" } as const),
);

/** `__const__` and `__const` are `const`. */
function bare(token: Token): string {
  return token.text.startsWith("__") ? token.text.replace(/^__|__$/g, "") : token.text;
}

export function isBasicType(token: Token): boolean {
  return token.kind === "word" && BASIC_TYPES.has(token.text.split(" ", 1)[0] ?? "");
}

/** Takes everything up to the end of the next parenthesised group from `pending`, which is in reverse. */
function takeGroup(keyword: Token, pending: Token[]): Token[] {
  const group: Token[] = [];
  for (let depth = 0, token = pending.pop(); token; token = pending.pop()) {
    group.push(token);
    depth += Number(token.text === "(") - Number(token.text === ")");
    if (depth === 0 && token.text === ")") return group;
  }
  throw new InputError(`the parentheses after ${keyword.text} are not closed`, positionOf(keyword));
}

function checkPragma(keyword: Token, [, text]: readonly Token[]): void {
  if (text?.kind === "string" && !MEANINGFUL_PRAGMA.test(text.text.replace(/^\w*"\s*/, ""))) return;
  throw new Unsupported(`the pragma ${text?.text}`, positionOf(keyword));
}

/** Whether the token before an attribute is the name in a declarator, as the token after it shows. */
function isDeclaredName(before: Token | undefined, after: Token | undefined): boolean {
  return before?.kind === "word" && !isBasicType(before) && /^(?:[;,=)]|__attribute.*)$/.test(after?.text ?? "");
}

function annotation(group: readonly Token[], followsName: boolean): Partial<Annotated> {
  let found: Partial<Annotated> = {};
  let depth = 0;
  for (const [index, token] of group.entries()) {
    depth += Number(token.text === "(") - Number(token.text === ")");
    if (depth !== 2 || token.kind !== "word" || HARMLESS_ATTRIBUTES.has(bare(token))) continue;
    const mode = bare(token) === "mode" && MODES.get(bare(group[index + 2] ?? token));
    if (mode && followsName) found = { ...found, mode };
    else if (bare(token) === "aligned" || bare(token) === "packed") found = { ...found, realigned: true };
    else if (bare(token) === "noreturn") found = { ...found, noreturn: true };
    else throw new Unsupported(`the attribute ${token.text}`, positionOf(token));
  }
  return found;
}

/** Whether a qualifier begins a declaration such as `register i = 0`, which without it would read as a statement. */
function lacksType(word: string, before: readonly Token[], pending: readonly Token[]): boolean {
  const [last, name, next] = [before.at(-1)?.text ?? "", pending.at(-1), pending.at(-2)?.text ?? ""];
  if (!/^(?:const|volatile|register|auto)$/.test(word) || !name || isBasicType(name)) return false;
  const endsBlock = last === "}" && (word === "register" || word === "auto");
  const begins = /^[;{:]$/.test(last) || endsBlock || (last === "(" && before.at(-2)?.text === "for");
  return begins && (name.kind === "word" ? /^[=;,[]$/.test(next) : /^[*(]$/.test(name.text));
}

/** The tokens that are kept. Marks go on the last one, or on the next if they begin a declaration. */
class Output {
  readonly tokens: Annotated[] = [];
  private waiting: Partial<Annotated> | undefined;

  push(token: Annotated): void {
    const last = this.tokens.at(-1);
    if (last && isBasicType(last) && isBasicType(token)) this.mark({ text: `${last.text} ${token.text}` });
    else this.tokens.push(this.waiting ? { ...token, ...this.waiting } : token);
    this.waiting = undefined;
  }

  mark(marks: Partial<Annotated>): void {
    const last = this.tokens.at(-1);
    // After `}` an attribute may belong to a structure, or to what follows a function.
    if (!last || /^[;{}]$/.test(last.text)) this.waiting = { ...this.waiting, ...marks };
    if (last && !/^[;{]$/.test(last.text)) this.tokens[this.tokens.length - 1] = { ...last, ...marks };
  }
}

/** Takes out qualifiers and GNU extensions, and makes one token of a type such as `unsigned long`. */
export function plainTokens(tokens: readonly Token[]): Annotated[] {
  const pending = tokens.toReversed();
  const output = new Output();
  let braces = 0;
  for (let token = pending.pop(); token; token = pending.pop()) {
    const word = bare(token);
    braces += Number(word === "{") - Number(word === "}");
    const gnu = token.text.startsWith("__");
    if (lacksType(word, output.tokens, pending)) throw new Unsupported("a declaration with no type", positionOf(token));
    if (IGNORED.has(word) && (gnu || (word !== "extension" && word !== "thread"))) continue;
    if (gnu && word === "signed") output.push({ ...token, text: word });
    else if (word === "_Pragma") checkPragma(token, takeGroup(token, pending));
    else if (word === "_Noreturn") output.mark({ noreturn: true });
    else if (gnu && word === "attribute") {
      const group = takeGroup(token, pending);
      output.mark(annotation(group, isDeclaredName(output.tokens.at(-1), pending.at(-1))));
    } else if (word === "_Static_assert" || word === "_Alignas") {
      takeGroup(token, pending);
      if (word === "_Alignas") output.mark({ realigned: true });
    } else if (FOREIGN.has(word) && /^(?:\(|(?:__)?volatile)/.test(pending.at(-1)?.text ?? "")) {
      takeGroup(token, pending);
      // Outside functions, `asm` only gives a declaration its name for the linker.
      if (word !== "asm" || braces > 0) output.push({ ...token, foreign: true });
    } else output.push(token);
  }
  return output.tokens;
}

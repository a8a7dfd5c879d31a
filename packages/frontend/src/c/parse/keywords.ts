import type { Token } from "../text/tokens.ts";

export const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

export const BASIC_TYPES = words("void char short int long float double signed unsigned _Bool _Complex __int128");
export const QUALIFIERS = words("const volatile restrict _Atomic");
export const STORAGE_CLASSES = words("typedef extern static auto register _Thread_local inline");
export const TAGS = words("struct union enum");
/** The other words that can begin a declaration. */
export const SPECIFIERS = words("_Noreturn _Alignas __attribute__ __typeof__ __auto_type");

const KEYWORDS = new Set([
  ...[BASIC_TYPES, QUALIFIERS, STORAGE_CLASSES, TAGS, SPECIFIERS].flatMap((set) => [...set]),
  ...words("break case continue default do else for goto if return sizeof switch while"),
  ...words("_Alignof _Generic _Static_assert __alignof__ __asm__ __extension__ __label__ __real__ __imag__"),
]);

/** Types that a compiler knows with no declaration. Headers define some of them for a compiler that does not. */
export const BUILT_IN_TYPES = words(
  "__builtin_va_list __int128_t __uint128_t __float80 __float128 _Float16 _Float32 _Float32x _Float64 _Float64x " +
    "_Float128 _Decimal32 _Decimal64 _Decimal128",
);

const SPELLINGS = new Map([
  ...[..."const volatile restrict inline signed".split(" ")].flatMap((word) => [
    [`__${word}`, word] as const,
    [`__${word}__`, word] as const,
  ]),
  ...[..."attribute asm typeof alignof real imag".split(" ")].map((word) => [`__${word}`, `__${word}__`] as const),
  ["__thread", "_Thread_local"],
  ["__complex__", "_Complex"],
]);

/** Gives each keyword one spelling. `asm` and `typeof` are names in ISO C, so they are keywords only where they fit. */
export function respelt(token: Token, next: Token | undefined): Token {
  if (token.kind !== "word") return token;
  const gnu = token.text === "asm" || token.text === "typeof";
  const fits = gnu && /^(?:\(|_*(?:volatile|inline)_*|goto)$/.test(next?.text ?? "");
  const text = fits ? `__${token.text}__` : SPELLINGS.get(token.text);
  return text ? { ...token, text } : token;
}

export function isName(token: Token): boolean {
  return token.kind === "word" && !KEYWORDS.has(token.text);
}

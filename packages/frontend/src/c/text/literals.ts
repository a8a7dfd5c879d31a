import { InputError, Unsupported } from "../../errors.ts";
import { positionOf, type Token } from "./tokens.ts";

export interface IntegerLiteral {
  readonly value: bigint;
  readonly decimal: boolean;
  readonly unsigned: boolean;
  /** How many `l`s its suffix has. */
  readonly longs: number;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const FLOATING = /^(?:(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+|0x[\da-f.]+p[+-]?\d+)[fl]?$/;
/** Imaginary numbers, and the floating types that are not standard. */
const EXTENDED = /[\d.](?:[fl]?[ijqw][fl]?|f\d+x?|d[fdl]?)$/;

/** Undefined for a floating constant. */
export function integerLiteral(token: Token): IntegerLiteral | undefined {
  const text = token.text.toLowerCase();
  const [, digits, suffix = ""] = INTEGER.exec(text) ?? [];
  if (digits === undefined) {
    if (FLOATING.test(text)) return undefined;
    if (EXTENDED.test(text)) throw new Unsupported(`the constant ${token.text}`, positionOf(token));
    throw new InputError(`${token.text} is not a number`, positionOf(token));
  }
  return {
    value: BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits),
    decimal: !digits.startsWith("0"),
    unsigned: suffix.includes("u"),
    longs: suffix.replace("u", "").length,
  };
}

const ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 }));

export function isNarrowString({ text }: Token): boolean {
  return text.startsWith('"');
}

/** Whether its bytes are known: the same in every encoding that the file could have had, and with every compiler. */
export function isAscii({ text, inexact }: Token): boolean {
  return !inexact && !/\P{ASCII}|\\(?![abefnrtvE]|x[\da-fA-F])[a-zA-Z]/u.test(text.replaceAll("\\\\", "/"));
}

/** The bytes between the quotes of a string or a character constant. */
export function bytesOf(token: Token): number[] {
  const refuse = () => new Unsupported("a wide, unknown or non-ASCII character", positionOf(token));
  if (!/^["']/.test(token.text) || !isAscii(token)) throw refuse();
  const parts = token.text.slice(1, -1).matchAll(/\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\(.)|(.)/gs);
  return [...parts].map(([, hexadecimal, octal, escaped, plain]) => {
    const digits = hexadecimal ?? octal;
    const code = digits
      ? Number.parseInt(digits, hexadecimal ? 16 : 8)
      : (ESCAPES.get(escaped ?? "") ?? (escaped ?? plain ?? "").charCodeAt(0));
    if (code > 255) throw refuse();
    return code;
  });
}

/** A plain `char` is signed. */
export function characterValue(token: Token): bigint {
  const [byte = 0, ...more] = bytesOf(token);
  if (more.length > 0) throw new Unsupported("a constant of several characters", positionOf(token));
  return BigInt.asIntN(8, BigInt(byte));
}

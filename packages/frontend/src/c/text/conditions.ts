import { InputError, NeedsPreprocessor } from "../../errors.ts";
import { MAX_NESTING } from "../limits.ts";
import { characterValue, integerLiteral } from "./literals.ts";
import { positionOf, type Token } from "./tokens.ts";

/** Undefined stands for a result that C leaves undefined, which matters only if it is used. */
type Result = bigint | undefined;
type Operator = (left: bigint, right: bigint) => Result | boolean;

const shifts = (count: bigint) => count >= 0n && count < 64n;
const LEVELS: readonly Record<string, Operator>[] = [
  { "||": (a, b) => a !== 0n || b !== 0n },
  { "&&": (a, b) => a !== 0n && b !== 0n },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b },
  { "<<": (a, b) => (shifts(b) ? a << b : undefined), ">>": (a, b) => (shifts(b) ? a >> b : undefined) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => (b ? a / b : undefined), "%": (a, b) => (b ? a % b : undefined) },
];
const BINARY = new Map(
  LEVELS.flatMap((operators, level) => Object.entries(operators).map(([text, apply]) => [text, { level, apply }])),
);
const UNARY = new Map<string, (operand: bigint) => bigint>([
  ["!", (a) => BigInt(a === 0n)],
  ["-", (a) => -a],
  ["+", (a) => a],
  ["~", (a) => ~a],
]);

/** Evaluates over the integers, and gives up wherever 64-bit arithmetic could differ. */
class Condition {
  private index = 0;
  private unsigned = false;
  private negative = false;

  constructor(
    private readonly directive: Token,
    private readonly tokens: readonly Token[],
  ) {}

  holds(): boolean {
    const value = this.conditional(0);
    if (this.index < this.tokens.length) this.fail();
    if (value !== undefined && !(this.unsigned && this.negative)) return value !== 0n;
    throw new NeedsPreprocessor(
      "a preprocessor condition that overflows or divides by zero",
      positionOf(this.directive),
    );
  }

  private fail(): never {
    throw new InputError(`the condition of this #${this.directive.text} is malformed`, positionOf(this.directive));
  }

  private accept(text: string): boolean {
    if (this.tokens[this.index]?.text !== text) return false;
    this.index++;
    return true;
  }

  private checked(value: Result | boolean): Result {
    if (value === undefined) return undefined;
    const number = BigInt(value);
    this.negative ||= number < 0n;
    return BigInt.asIntN(64, number) === number ? number : undefined;
  }

  private conditional(depth: number): Result {
    const test = this.binary(0, depth);
    if (!this.accept("?")) return test;
    const ifTrue = this.conditional(depth + 1);
    if (!this.accept(":")) this.fail();
    const ifFalse = this.conditional(depth + 1);
    return test === undefined ? undefined : test ? ifTrue : ifFalse;
  }

  private binary(lowest: number, depth: number): Result {
    for (let left = this.operand(depth); ; ) {
      const text = this.tokens[this.index]?.text ?? "";
      const operator = BINARY.get(text);
      if (!operator || operator.level < lowest) return left;
      this.index++;
      const skipped = text === "&&" ? left === 0n : text === "||" && left !== 0n;
      const right = this.binary(operator.level + 1, depth + 1) ?? (skipped ? 0n : undefined);
      left = left === undefined || right === undefined ? undefined : this.checked(operator.apply(left, right));
    }
  }

  private operand(depth: number): Result {
    const token = this.tokens[this.index++];
    if (!token || depth > MAX_NESTING) this.fail();
    const unary = UNARY.get(token.text);
    if (unary) {
      const value = this.operand(depth + 1);
      return value === undefined ? undefined : this.checked(unary(value));
    }
    if (token.text === "(") {
      const value = this.conditional(depth + 1);
      return this.accept(")") ? value : this.fail();
    }
    if (token.kind === "character") return this.checked(characterValue(token));
    const literal = (token.kind === "number" && integerLiteral(token)) || this.fail();
    this.unsigned ||= literal.unsigned;
    return this.checked(literal.value);
  }
}

/** Whether the condition of an `#if` holds. No name is left among its tokens. */
export function conditionHolds(directive: Token, tokens: readonly Token[]): boolean {
  return new Condition(directive, tokens).holds();
}

import { EmbeddedActionsParser, type IParserErrorMessageProvider, type IToken, tokenLabel } from "chevrotain";
import { checkNesting } from "../limits.ts";
import { quoted } from "../suggest.ts";
import { type Binder, type Call, EXPRESSION_LEVELS, type Expression, group, type Place, type Word } from "./syntax.ts";
import * as T from "./tokens.ts";

function expected(what: string, found: IToken | undefined): string {
  if (found?.image) return `expected ${what}, but found ${quoted(found.image)}`;
  return `expected ${what} before the end of the ${found?.tokenType === T.Newline ? "line" : "file"}`;
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected: type, actual }) => expected(tokenLabel(type), actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) => expected("a statement or a declaration", firstRedundant),
  buildNoViableAltMessage: ({ customUserDescription, actual }) => expected(`${customUserDescription}`, actual[0]),
  buildEarlyExitMessage: ({ customUserDescription, actual }) => expected(`${customUserDescription}`, actual[0]),
};

/** The grammar of expressions. Its words are not reserved, so gates tell them from names by what follows. */
export class ExpressionParser extends EmbeddedActionsParser {
  private depth = 0;

  constructor() {
    // Alternatives are tried in order, and gates tell apart those that begin alike.
    super(T.VOCABULARY, { errorMessageProvider: MESSAGES, maxLookahead: 1, skipValidations: true });
  }

  override reset(): void {
    super.reset();
    this.depth = 0;
  }

  protected sees(word: RegExp): boolean {
    return word.test(this.LA(1).image);
  }

  protected seesQuantifier(): boolean {
    return this.sees(/^[∀∃]$/) || (this.sees(/^(forall|exists)$/) && this.LA(2).tokenType === T.Name);
  }

  protected nested<Result>(parse: () => Result): Result {
    this.ACTION(() => checkNesting(++this.depth, T.positionOf(this.LA(1))));
    const result = parse();
    this.ACTION(() => this.depth--);
    return result;
  }

  protected readonly name = this.RULE("name", (): Word => T.wordOf(this.CONSUME(T.Name)));

  protected readonly expression = this.RULE("expression", (): Expression => {
    const test = this.SUBRULE(this.infix);
    const ternary = this.OPTION(() =>
      this.nested((): Expression => {
        this.CONSUME(T.Query);
        const ifTrue = this.SUBRULE(this.expression);
        this.CONSUME(T.Colon);
        return { kind: "ternary", operands: [test, ifTrue, this.SUBRULE2(this.expression)], position: test.position };
      }),
    );
    return ternary ?? test;
  });

  private readonly infix = this.RULE("infix", (): Expression => {
    const operands = [this.SUBRULE(this.operand)];
    const operators: Word[] = [];
    this.MANY(() => {
      operators.push(T.wordOf(this.CONSUME(T.Operator)));
      operands.push(this.SUBRULE2(this.operand));
    });
    return this.ACTION(() => group(operands, operators, EXPRESSION_LEVELS, (infix) => infix));
  });

  private readonly operand = this.RULE(
    "operand",
    (): Expression =>
      this.OR<Expression>({
        ERR_MSG: "an expression",
        DEF: [
          { ALT: () => ({ kind: "number", ...T.wordOf(this.CONSUME(T.Numeral)) }) },
          { ALT: () => ({ kind: "truth", ...T.wordOf(this.CONSUME(T.Truth)) }) },
          { ALT: () => ({ kind: "star", ...T.wordOf(this.CONSUME(T.Star)) }) },
          {
            GATE: () => this.seesQuantifier(),
            ALT: () =>
              this.nested(() => ({
                kind: "quantifier",
                ...this.SUBRULE(this.binding),
                body: this.SUBRULE(this.expression),
              })),
          },
          { GATE: () => this.LA(2).tokenType === T.Open, ALT: () => this.SUBRULE(this.call) },
          { ALT: () => this.SUBRULE(this.place) },
          { ALT: () => this.nested(() => this.SUBRULE(this.signed)) },
          { ALT: () => this.nested(() => this.SUBRULE(this.parenthesised)) },
        ],
      }),
  );

  /** `forall i j in reader, k.` */
  protected readonly binding = this.RULE("binding", (): Word & { threads: Binder[] } => {
    const word = T.wordOf(this.OR([{ ALT: () => this.CONSUME(T.Quantifier) }, { ALT: () => this.CONSUME(T.Name) }]));
    const threads: Binder[] = [];
    const waiting: Word[] = [];
    this.AT_LEAST_ONE({
      ERR_MSG: "a name for a thread",
      DEF: () => {
        waiting.push(this.SUBRULE(this.name));
        this.OPTION(() => {
          this.CONSUME(T.In);
          const of = this.SUBRULE2(this.name);
          for (const thread of waiting.splice(0)) threads.push({ ...thread, of });
        });
        this.OPTION2(() => this.CONSUME(T.Comma));
      },
    });
    this.CONSUME(T.Dot);
    return { ...word, threads: threads.concat(waiting) };
  });

  protected readonly call = this.RULE("call", (): Call => {
    const name = this.SUBRULE(this.name);
    const operands: Expression[] = [];
    this.CONSUME(T.Open);
    this.MANY_SEP({ SEP: T.Comma, DEF: () => operands.push(this.nested(() => this.SUBRULE(this.expression))) });
    this.CONSUME(T.Close);
    return { kind: "call", ...name, operands };
  });

  protected readonly place = this.RULE("place", (): Place => {
    const name = this.SUBRULE(this.name);
    const index = this.OPTION(() => {
      this.CONSUME(T.OpenSquare);
      const inner = this.nested(() => this.SUBRULE(this.expression));
      this.CONSUME(T.CloseSquare);
      return inner;
    });
    return index ? { kind: "cell", ...name, index } : { kind: "name", ...name };
  });

  private readonly signed = this.RULE("signed", (): Expression => {
    return { kind: "prefix", ...T.wordOf(this.CONSUME(T.Sign)), operand: this.SUBRULE(this.operand) };
  });

  private readonly parenthesised = this.RULE("parenthesised", (): Expression => {
    this.CONSUME(T.Open);
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(T.Close);
    return inner;
  });
}

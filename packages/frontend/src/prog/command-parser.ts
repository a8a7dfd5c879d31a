import { ExpressionParser } from "./expression-parser.ts";
import type { Command, Place } from "./syntax.ts";
import * as T from "./tokens.ts";
import { isPlace } from "./walk.ts";

/** The grammar of one-line commands, which both statements and properties hold. */
export class CommandParser extends ExpressionParser {
  private seesReturn(): boolean {
    const next = this.LA(2).tokenType;
    const called = next === T.Open && this.LA(3).tokenType === T.Close;
    return this.sees(/^return$/) && !called && ![T.Assign, T.Update, T.Count, T.OpenSquare].includes(next);
  }

  protected readonly command = this.RULE(
    "command",
    (): Command =>
      this.OR<Command>({
        ERR_MSG: "a simple statement",
        DEF: [
          { GATE: () => this.sees(/^(forall|∀)$/) && this.seesQuantifier(), ALT: () => this.SUBRULE(this.fill) },
          { GATE: () => this.seesReturn(), ALT: () => this.SUBRULE(this.returning) },
          { GATE: () => this.LA(2).tokenType === T.Open, ALT: () => this.SUBRULE(this.call) },
          { ALT: () => this.SUBRULE(this.assignment) },
          {
            ALT: () => {
              const { text, position } = T.wordOf(this.CONSUME(T.Guard));
              return {
                kind: text as "assume" | "await" | "assert",
                condition: this.SUBRULE(this.expression),
                position,
              };
            },
          },
          {
            ALT: () => {
              const position = T.positionOf(this.CONSUME(T.OpenSquare));
              const condition = this.SUBRULE2(this.expression);
              this.CONSUME(T.CloseSquare);
              return { kind: "test", condition, position };
            },
          },
          {
            ALT: () => {
              const { text, position } = T.wordOf(this.CONSUME(T.Jump));
              return { kind: text as "skip" | "break" | "continue", position };
            },
          },
        ],
      }),
  );

  private readonly fill = this.RULE("fill", (): Command => {
    const { threads, position } = this.SUBRULE(this.binding);
    const target = this.SUBRULE(this.place);
    this.CONSUME(T.Assign);
    return { kind: "fill", threads, target, value: this.SUBRULE(this.expression), position };
  });

  private readonly returning = this.RULE("returning", (): Command => {
    const { position } = this.SUBRULE(this.name);
    return { kind: "return", value: this.OPTION(() => this.SUBRULE(this.expression)), position };
  });

  private readonly assignment = this.RULE("assignment", (): Command => {
    const target = this.SUBRULE(this.place);
    const { position } = target;
    return this.OR<Command>({
      ERR_MSG: "`=`, `+=`, `-=`, `++` or `--`",
      DEF: [
        { ALT: () => ({ kind: "count", counter: target, operator: this.CONSUME(T.Count).image, position }) },
        {
          ALT: () => {
            const { image } = this.OR2([{ ALT: () => this.CONSUME(T.Assign) }, { ALT: () => this.CONSUME(T.Update) }]);
            const value = this.SUBRULE(this.expression);
            const count = this.OPTION({
              GATE: () => image === "=" && isPlace(value),
              DEF: () => this.CONSUME2(T.Count),
            });
            if (count) return { kind: "count", target, counter: value as Place, operator: count.image, position };
            return { kind: "assign", target, operator: image, value, position };
          },
        },
      ],
    });
  });
}

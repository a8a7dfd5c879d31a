import { tokenMatcher } from "chevrotain";
import { CommandParser } from "./command-parser.ts";
import { CLAIM_LEVELS, type Claim, group, type Word } from "./syntax.ts";
import * as T from "./tokens.ts";

/** The grammar of properties. Its words are not reserved, so a label or a variable may be called `G` or `exists`. */
export class ClaimParser extends CommandParser {
  /** `name(i)`, where the name is no temporal operator or `i` is no formula. */
  private seesLabel(): boolean {
    if (this.LA(2).tokenType !== T.Open) return false;
    return (
      !this.sees(/^[XFG]+$/) ||
      (this.LA(3).tokenType === T.Name && this.LA(4).tokenType === T.Close && this.LA(3).image !== "fair")
    );
  }

  protected readonly claim = this.RULE("claim", (): Claim => {
    const operands = [this.SUBRULE(this.unary)];
    const operators: Word[] = [];
    this.MANY({
      GATE: () => this.LA(1).tokenType !== T.Name || this.sees(/^[UWR]$/),
      DEF: () => {
        operators.push(
          T.wordOf(this.OR([{ ALT: () => this.CONSUME(T.Connective) }, { ALT: () => this.CONSUME(T.Name) }])),
        );
        operands.push(this.SUBRULE2(this.unary));
      },
    });
    return this.ACTION(() => group(operands, operators, CLAIM_LEVELS, (infix) => infix));
  });

  private readonly unary = this.RULE(
    "unary",
    (): Claim =>
      this.OR<Claim>({
        ERR_MSG: "a formula",
        DEF: [
          { GATE: () => this.seesLabel(), ALT: () => this.SUBRULE(this.labelAtom) },
          { GATE: () => tokenMatcher(this.LA(2), T.Equality), ALT: () => this.SUBRULE(this.comparison) },
          {
            GATE: () => this.sees(/^(forall|exists|∀|∃)$/),
            ALT: () => this.nested(() => this.SUBRULE(this.quantified)),
          },
          { GATE: () => this.sees(/^([XFG]+|!|¬)$/), ALT: () => this.nested(() => this.SUBRULE(this.prefixed)) },
          { ALT: () => ({ kind: "word", ...this.SUBRULE(this.name) }) },
          { ALT: () => ({ kind: "word", ...T.wordOf(this.CONSUME(T.Truth)) }) },
          { ALT: () => this.SUBRULE(this.commandAtom) },
          { ALT: () => this.SUBRULE(this.stateAtom) },
          { ALT: () => this.nested(() => this.SUBRULE(this.enclosed)) },
        ],
      }),
  );

  private readonly labelAtom = this.RULE("labelAtom", (): Claim => {
    const label = this.SUBRULE(this.name);
    this.CONSUME(T.Open);
    const thread = this.SUBRULE2(this.name);
    this.CONSUME(T.Close);
    return { kind: "label", ...label, thread };
  });

  private readonly commandAtom = this.RULE("commandAtom", (): Claim => {
    const position = T.positionOf(this.CONSUME(T.Less));
    const command = this.SUBRULE(this.command);
    this.CONSUME(T.Colon);
    const thread = this.SUBRULE(this.name);
    this.CONSUME(T.Greater);
    return { kind: "command", command, thread, position };
  });

  private readonly comparison = this.RULE("comparison", (): Claim => {
    const left = this.SUBRULE(this.name);
    return { kind: "comparison", ...T.wordOf(this.CONSUME(T.Equality)), left, right: this.SUBRULE2(this.name) };
  });

  private readonly quantified = this.RULE("quantified", (): Claim => {
    return { kind: "quantifier", ...this.SUBRULE(this.binding), body: this.SUBRULE(this.claim) };
  });

  private readonly stateAtom = this.RULE("stateAtom", (): Claim => {
    const position = T.positionOf(this.CONSUME(T.OpenBrace));
    const condition = this.SUBRULE(this.expression);
    this.CONSUME(T.CloseBrace);
    return { kind: "state", condition, position };
  });

  private readonly prefixed = this.RULE("prefixed", (): Claim => {
    const word = T.wordOf(this.OR([{ ALT: () => this.CONSUME(T.Not) }, { ALT: () => this.CONSUME(T.Name) }]));
    return { kind: "prefix", ...word, operand: this.SUBRULE(this.unary) };
  });

  private readonly enclosed = this.RULE("enclosed", (): Claim => {
    this.CONSUME(T.Open);
    const inner = this.SUBRULE(this.claim);
    this.CONSUME(T.Close);
    return inner;
  });
}

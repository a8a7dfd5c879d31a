import { at } from "@proofspace/logic";
import type { IToken } from "chevrotain";
import { InputError } from "../errors.ts";
import { quoted } from "../suggest.ts";
import { ClaimParser } from "./claim-parser.ts";
import type { Branch, Command, Compound, Statement, Word } from "./syntax.ts";
import * as T from "./tokens.ts";

function expectWord(wanted: string, { text, position }: Word): void {
  if (text !== wanted) throw new InputError(`expected \`${wanted}\`, but found ${quoted(text)}`, position);
}

/** The grammar of statements. */
export class StatementParser extends ClaimParser {
  private readonly labels = this.RULE("labels", (): Word[] => {
    const labels: Word[] = [];
    this.MANY(() => {
      this.CONSUME(T.At);
      labels.push(this.SUBRULE(this.name));
    });
    return labels;
  });

  protected readonly statement = this.RULE("statement", (): Statement => {
    const labels = this.SUBRULE(this.labels);
    const unlabelled = this.OR<Command | Compound>({
      ERR_MSG: "a statement",
      DEF: [
        { ALT: () => this.SUBRULE(this.conditional) },
        { GATE: () => this.sees(/^for$/) && this.LA(2).tokenType === T.Name, ALT: () => this.SUBRULE(this.counted) },
        {
          GATE: () => this.sees(/^select$/) && this.LA(2).tokenType === T.Colon,
          ALT: () => this.SUBRULE(this.selection),
        },
        { ALT: () => ({ kind: "while", ...this.SUBRULE(this.branch, { ARGS: [this.CONSUME(T.While)] }) }) },
        {
          ALT: () => ({
            kind: "atomic",
            position: T.positionOf(this.CONSUME(T.Atomic)),
            body: this.SUBRULE(this.block),
          }),
        },
        {
          ALT: () => {
            const command = this.SUBRULE(this.command);
            this.CONSUME(T.Newline);
            return command;
          },
        },
      ],
    });
    return { ...unlabelled, labels };
  });

  private readonly conditional = this.RULE("conditional", (): Compound => {
    const branches = [this.SUBRULE(this.branch, { ARGS: [this.CONSUME(T.If)] })];
    this.MANY(() => branches.push(this.SUBRULE2(this.branch, { ARGS: [this.CONSUME(T.Elif)] })));
    const otherwise = this.OPTION(() => {
      this.CONSUME(T.Else);
      return this.SUBRULE(this.block);
    });
    return { kind: "if", branches, otherwise: otherwise ?? [], position: at(branches, 0).position };
  });

  private readonly counted = this.RULE("counted", (): Compound => {
    const { position } = this.SUBRULE(this.name);
    const counter = this.SUBRULE2(this.name);
    this.SUBRULE(this.word, { ARGS: ["in"] });
    this.ACTION(() => expectWord("range", T.wordOf(this.LA(1))));
    return { kind: "for", counter, range: this.SUBRULE(this.call), body: this.SUBRULE(this.block), position };
  });

  private readonly selection = this.RULE("selection", (): Compound => {
    const { position } = this.SUBRULE(this.name);
    const branches: Branch[] = [];
    this.CONSUME(T.Colon);
    this.CONSUME(T.Newline);
    this.CONSUME(T.Indent);
    this.MANY(() => branches.push(this.SUBRULE(this.branch, { ARGS: [this.SUBRULE(this.word, { ARGS: ["when"] })] })));
    this.OR({ ERR_MSG: "`when`", DEF: [{ ALT: () => this.CONSUME(T.Dedent) }] });
    return { kind: "select", branches, position };
  });

  private readonly word = this.RULE("word", (wanted: string): IToken => {
    this.ACTION(() => this.LA(1).image && expectWord(wanted, T.wordOf(this.LA(1))));
    return this.CONSUME(T.Name);
  });

  private readonly branch = this.RULE("branch", (keyword: IToken): Branch => {
    const position = this.ACTION(() => T.positionOf(keyword));
    return { test: this.SUBRULE(this.expression), body: this.SUBRULE(this.block), position };
  });

  private readonly block = this.RULE("block", (): Statement[] => {
    this.CONSUME(T.Colon);
    return this.OR({
      ERR_MSG: "a simple statement or a new line",
      DEF: [{ ALT: () => this.SUBRULE(this.indented) }, { ALT: () => [this.SUBRULE(this.inline)] }],
    });
  });

  private readonly indented = this.RULE("indented", (): Statement[] => {
    const body: Statement[] = [];
    this.CONSUME(T.Newline);
    this.CONSUME(T.Indent);
    this.MANY(() => body.push(this.SUBRULE(this.statement)));
    this.OR({ ERR_MSG: "a statement", DEF: [{ ALT: () => this.CONSUME(T.Dedent) }] });
    return body;
  });

  protected readonly inline = this.RULE("inline", (): Statement => {
    const statement = { labels: this.SUBRULE(this.labels), ...this.SUBRULE(this.command) };
    this.CONSUME(T.Newline);
    return statement;
  });
}

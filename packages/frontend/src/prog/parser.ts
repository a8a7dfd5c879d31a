import { at } from "@proofspace/logic";
import type { Variable } from "@proofspace/program";
import { EOF } from "chevrotain";
import { InputError } from "../errors.ts";
import { hintAt } from "./hints.ts";
import { layOut } from "./layout.ts";
import { StatementParser } from "./statement-parser.ts";
import type { Code, Declaration, Source, Statement, Word } from "./syntax.ts";
import * as T from "./tokens.ts";

function emptySource(): Source {
  const declared = { threads: [], constants: [], enumerations: [], declarations: [], inits: [] };
  return { ...declared, kinds: [], procedures: [], properties: [], body: [] };
}

/** The grammar of declarations. */
class SourceParser extends StatementParser {
  private parsed = emptySource();

  constructor() {
    super();
    this.performSelfAnalysis();
  }

  override reset(): void {
    super.reset();
    this.parsed = emptySource();
  }

  readonly source = this.RULE("source", (): Source => {
    this.MANY(() =>
      this.OR([
        { ALT: () => [this.SUBRULE(this.declaration), this.CONSUME(T.Newline)] },
        { ALT: () => this.SUBRULE(this.kind) },
        { ALT: () => this.SUBRULE(this.procedure) },
        { ALT: () => this.parsed.body.push(this.SUBRULE(this.statement)) },
      ]),
    );
    return this.parsed;
  });

  private readonly declaration = this.RULE("declaration", (): void => {
    this.OR([
      { ALT: () => this.SUBRULE(this.threads) },
      { ALT: () => this.SUBRULE(this.variables, { ARGS: [this.parsed.declarations] }) },
      { ALT: () => this.SUBRULE(this.constants) },
      { ALT: () => this.SUBRULE(this.enumeration) },
      { ALT: () => [this.CONSUME(T.Init), this.parsed.inits.push(this.SUBRULE(this.expression))] },
      {
        ALT: () => {
          this.CONSUME(T.Property);
          this.parsed.properties.push({ name: this.SUBRULE(this.heading), claim: this.SUBRULE(this.claim) });
        },
      },
      {
        ALT: () => {
          this.CONSUME(T.Invariant);
          this.parsed.properties.push({ name: this.SUBRULE2(this.heading), invariant: this.SUBRULE2(this.expression) });
        },
      },
    ]);
  });

  private readonly heading = this.RULE("heading", (): Word => {
    const name = this.SUBRULE(this.name);
    this.CONSUME(T.Colon);
    return name;
  });

  private readonly threads = this.RULE("threads", (): void => {
    const position = T.positionOf(this.CONSUME(T.Threads));
    const count = this.OR({
      ERR_MSG: "`any` or a number from 1 up",
      DEF: [{ ALT: () => this.CONSUME(T.Name) }, { ALT: () => this.CONSUME(T.Numeral) }],
    });
    this.ACTION(() => this.parsed.threads.push({ count: T.wordOf(count), position }));
  });

  private readonly variables = this.RULE("variables", (into: Declaration[]): void => {
    const scope = this.CONSUME(T.Scope).image as Variable["scope"];
    const type = this.SUBRULE(this.name);
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: "a name for the variable",
      DEF: () => {
        const name = this.SUBRULE2(this.name);
        const array = this.OPTION(() => {
          this.CONSUME(T.OpenSquare);
          const size = this.OPTION2(() => this.SUBRULE(this.expression));
          this.CONSUME(T.CloseSquare);
          return { size };
        });
        const value = this.OPTION3(() => {
          this.CONSUME(T.Assign);
          return this.SUBRULE2(this.expression);
        });
        this.ACTION(() => into.push({ name, scope, type, array, value }));
      },
    });
  });

  private readonly constants = this.RULE("constants", (): void => {
    this.CONSUME(T.Const);
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: "a name for the constant",
      DEF: () => {
        const name = this.SUBRULE(this.name);
        this.CONSUME(T.Assign);
        this.parsed.constants.push({ name, value: this.SUBRULE(this.expression) });
      },
    });
  });

  private readonly enumeration = this.RULE("enumeration", (): void => {
    const values: Word[] = [];
    this.CONSUME(T.Enum);
    this.parsed.enumerations.push({ name: this.SUBRULE(this.heading), values });
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: "a name for a value",
      DEF: () => values.push(this.SUBRULE(this.name)),
    });
  });

  private readonly kind = this.RULE("kind", (): void => {
    this.CONSUME(T.Thread);
    const name = this.SUBRULE(this.name);
    const count = this.OPTION(() => {
      this.CONSUME(T.Star);
      return this.SUBRULE(this.expression);
    });
    this.parsed.kinds.push({ name, count, ...this.SUBRULE(this.code) });
  });

  private readonly procedure = this.RULE("procedure", (): void => {
    const parameters: Declaration[] = [];
    this.CONSUME(T.Def);
    const name = this.SUBRULE(this.name);
    this.CONSUME(T.Open);
    this.MANY_SEP({
      SEP: T.Comma,
      DEF: () =>
        parameters.push({
          scope: "local",
          type: this.SUBRULE2(this.name),
          name: this.SUBRULE3(this.name),
          isParameter: true,
        }),
    });
    this.CONSUME(T.Close);
    const result = this.OPTION(() => {
      this.CONSUME(T.Arrow);
      return this.SUBRULE4(this.name);
    });
    this.parsed.procedures.push({ name, parameters, result, ...this.SUBRULE(this.code) });
  });

  /** A block that may have `local` lines. */
  private readonly code = this.RULE("code", (): Code => {
    const code = { declarations: [] as Declaration[], body: [] as Statement[] };
    const line = () =>
      this.OR2([
        {
          GATE: () => this.sees(/^local$/),
          ALT: () => [this.SUBRULE(this.variables, { ARGS: [code.declarations] }), this.CONSUME2(T.Newline)],
        },
        { ALT: () => code.body.push(this.SUBRULE(this.statement)) },
      ]);
    const indented = () => {
      this.CONSUME(T.Newline);
      this.CONSUME(T.Indent);
      this.MANY({ GATE: () => this.LA(1).tokenType !== T.Scope || this.sees(/^local$/), DEF: line });
      this.OR3({ ERR_MSG: "a statement", DEF: [{ ALT: () => this.CONSUME(T.Dedent) }] });
    };
    this.CONSUME(T.Colon);
    this.OR({
      ERR_MSG: "a simple statement or a new line",
      DEF: [{ ALT: indented }, { ALT: () => code.body.push(this.SUBRULE(this.inline)) }],
    });
    return code;
  });
}

/** Analysing the grammar costs more than reading a file. New input resets the parser. */
const PARSER = new SourceParser();

export function parse(text: string): Source {
  const tokens = layOut(text);
  if (tokens.length === 0) throw new InputError("the file holds no program", { line: 1, column: 1 });
  PARSER.input = tokens;
  const source = PARSER.source();
  for (const { message, token } of PARSER.errors) {
    const fault = token.tokenType === EOF ? at(tokens, tokens.length - 1) : token;
    throw new InputError(message + hintAt(tokens, fault), T.positionOf(fault));
  }
  return source;
}

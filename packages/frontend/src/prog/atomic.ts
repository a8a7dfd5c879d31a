import { isFalse, simplify } from "@proofspace/logic";
import { IDENTITY, type Position } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { boundedComposition, checkExpansion, checkPaths, LIMITS } from "../limits.ts";
import type { Move, Moves } from "./moves.ts";
import { procedureCall } from "./procedures.ts";
import type { Expression, Statement } from "./syntax.ts";
import { flatten } from "./walk.ts";

const STILL: Move = { transition: IDENTITY, text: "", marks: [] };

/** The `await` or `select` at which a thread that stands at this statement may idle, and its conditions. */
export function leadingWait(
  statement: Statement | undefined,
): { statement: Statement; conditions: Expression[] } | undefined {
  if (statement?.kind === "atomic") return leadingWait(statement.body[0]);
  if (statement?.kind === "select") return { statement, conditions: statement.branches.map(({ test }) => test) };
  return statement?.kind === "await" ? { statement, conditions: [statement.condition] } : undefined;
}

const hasEnded = (path: Move) => path.jump || path.outside;

/** Each path followed by each move, without those that are plainly impossible. A failure undoes the writes before it. */
function followed(paths: readonly Move[], moves: readonly Move[], position: Position): Move[] {
  return paths.flatMap((path) =>
    moves.flatMap(({ transition: next, text, marks, jump, outside }) => {
      const whole = boundedComposition(path.transition, next, position);
      if (isFalse(simplify(whole.guard))) return [];
      const transition = outside ? { ...whole, updates: new Map() } : whole;
      return {
        transition,
        text: [path.text, text].filter(Boolean).join("; "),
        marks: [...path.marks, ...marks],
        jump,
        outside,
      };
    }),
  );
}

/** Follows the paths through one `atomic` or `select` block. */
class Paths {
  private readonly first: Statement | undefined;

  constructor(
    private readonly moves: Moves,
    private readonly block: Statement,
  ) {
    this.first = leadingWait(block)?.statement;
  }

  extend(paths: readonly Move[], statements: readonly Statement[]): readonly Move[] {
    return statements.reduce((before, statement) => {
      const going = before.filter((path) => !hasEnded(path));
      const after = [...before.filter(hasEnded), ...this.through(going, statement)];
      checkPaths(after.length, statement.position);
      checkExpansion(
        after.reduce((length, { text }) => length + text.length, 0),
        statement.position,
      );
      return after;
    }, paths);
  }

  private through(paths: readonly Move[], statement: Statement): readonly Move[] {
    const { kind, labels, position } = statement;
    const refuse = (what: string) => new InputError(`${what} cannot stand inside \`${this.block.kind}\``, position);
    if (kind === "while" || kind === "for" || kind === "assert" || kind === "return") throw refuse(`\`${kind}\``);
    if (procedureCall(statement, this.moves.scope)) throw refuse("a call");
    if ((kind === "await" || kind === "select") && statement !== this.first) {
      if (this.block.kind === "select") throw refuse(`\`${kind}\``);
      throw new InputError(`inside \`atomic\`, \`${kind}\` can only be the first statement`, position);
    }
    if (kind === "atomic")
      return this.extend(followed(paths, [this.moves.move(IDENTITY, [], labels)], position), statement.body);
    if (kind !== "if" && kind !== "select") return followed(paths, this.moves.command(statement, labels), position);
    let untested = paths;
    const taken: Move[] = [];
    for (const [index, { test, body }] of statement.branches.entries()) {
      const { yes, no, outside } =
        kind === "if"
          ? this.moves.test(test, index === 0 ? labels : [])
          : { yes: this.moves.command({ kind: "test", condition: test, position }, labels), no: [STILL], outside: [] };
      taken.push(...this.extend(followed(untested, [...yes, ...outside], position), body));
      checkPaths(taken.length, position);
      untested = followed(untested, no, position);
    }
    return kind === "if" ? [...taken, ...this.extend(untested, statement.otherwise)] : taken;
  }
}

/** The moves of an `atomic` or `select` block, one for each path through it. */
export function pathsThrough(block: Statement, moves: Moves): Move[] {
  const length = flatten([block]).reduce(
    (sum, each) => sum + ("branches" in each ? each.branches.length : Number(each.kind !== "atomic")),
    0,
  );
  if (length > LIMITS.statements) {
    throw new InputError(`this block has more statements than the limit of ${LIMITS.statements}`, block.position);
  }
  const paths = new Paths(moves, block).extend([STILL], [block]);
  return paths.map((path) => ({ ...path, text: `${block.kind} { ${path.text} }` }));
}

import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "../../src/c/parse/program.ts";
import { type Syntax, unparenthesised } from "../../src/c/text/syntax.ts";
import { tokenize } from "../../src/c/text/tokens.ts";

/** An expression with only the parentheses that C needs, and with all. A higher level binds tighter. */
interface Written {
  readonly bare: string;
  readonly grouped: string;
  readonly level: number;
}

const BINARY = ["||", "&&", "|", "^", "&", "== !=", "< >=", "<< >>", "+ -", "* / %"];
const [COMMA, ASSIGNMENT, CONDITIONAL] = [-3, -2, -1];
const [CAST, PREFIX, POSTFIX] = [10, 11, 12];

type Operand = readonly [fc.Arbitrary<Written>, least: number];

/** Each `#` of the template is an operand, which needs parentheses below its least level. */
function form(template: string, level: number, ...operands: Operand[]): fc.Arbitrary<Written> {
  const fill = (texts: string[]) => template.split("#").reduce((text, piece, index) => text + texts[index - 1] + piece);
  return fc.tuple(...operands.map(([operand]) => operand)).map((parts) => ({
    bare: fill(parts.map(({ bare, level }, index) => (level < (operands[index]?.[1] ?? 0) ? `(${bare})` : bare))),
    grouped: fill(parts.map(({ grouped }) => `(${grouped})`)),
    level,
  }));
}

const words = (list: string) => list.split(" ").map((word) => form(word, POSTFIX));

const { number } = fc.letrec<{ number: Written; place: Written; pointer: Written }>((tie) => {
  const [number, place, pointer] = [tie("number"), tie("place"), tie("pointer")];
  const depth = { maxDepth: 4, depthSize: "xlarge", depthIdentifier: "expression" } as const;
  const binary = BINARY.flatMap((operators, level) =>
    operators.split(" ").map((operator) => form(`# ${operator} #`, level, [number, level], [number, level + 1])),
  );
  return {
    pointer: fc.oneof(
      depth,
      fc.oneof(...words("p q p++ q--"), form("++p", PREFIX)),
      form("& #", PREFIX, [place, CAST]),
    ),
    place: fc.oneof(
      depth,
      fc.oneof(...words("x y z s.m r->m r++->m")),
      form("* #", PREFIX, [pointer, CAST]),
      form("#[#]", POSTFIX, [pointer, POSTFIX], [number, ASSIGNMENT]),
    ),
    number: fc.oneof(
      depth,
      fc.oneof(...words("x y f(x) 1 2 sizeof(byte)")),
      place,
      fc.oneof(...binary),
      fc.oneof(...["-", "+", "!", "~"].map((operator) => form(`${operator} #`, PREFIX, [number, CAST]))),
      fc.oneof(form("++ #", PREFIX, [place, PREFIX]), form("# --", POSTFIX, [place, POSTFIX])),
      fc.oneof(form("(byte) #", CAST, [number, CAST]), form("(long) #", CAST, [number, CAST])),
      form("sizeof #", PREFIX, [number, PREFIX]),
      form("# ? # : #", CONDITIONAL, [number, 0], [number, COMMA], [number, CONDITIONAL]),
      form("# += #", ASSIGNMENT, [place, PREFIX], [number, ASSIGNMENT]),
      form("# , #", COMMA, [number, COMMA], [number, ASSIGNMENT]),
    ),
  };
});

function shapeOf(written: Syntax): string {
  const node = unparenthesised(written);
  if (node.children.length === 0) return node.field === "operator" ? node.type : node.token.text;
  return `(${node.type} ${node.children.map(shapeOf).join(" ")})`;
}

function treeOf(expression: string): string {
  return shapeOf(parse([tokenize(`typedef short byte; int main() { ${expression}; }`)]));
}

test("parentheses that C does not need change nothing", () => {
  const samples = fc.sample(number, { seed: 1, numRuns: Number(process.env.RUNS ?? 500) });
  for (const { bare, grouped } of samples) expect(treeOf(bare), bare).toBe(treeOf(grouped));
});

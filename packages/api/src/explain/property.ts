import type { Kind, Property, Sentence } from "@proofspace/program";
import type { PropertyView } from "../result.ts";

/** Each binary operator's spelling, and how tightly it binds. */
const BINARY = {
  iff: ["<->", 1],
  implies: ["->", 2],
  or: ["||", 3],
  and: ["&&", 4],
  U: ["U", 5],
  W: ["W", 5],
  R: ["R", 5],
} as const;
const UNARY = 6;

function isFairness(sentence: Sentence): boolean {
  if (sentence.kind !== "forall" || sentence.body.kind !== "G" || sentence.body.body.kind !== "F") return false;
  const atom = sentence.body.body.body;
  return atom.kind === "takes" && atom.text === `step(${sentence.thread})`;
}

/** `tightness` is how tightly the context binds. `last` says that nothing follows for a quantifier to reach over. */
function write(kinds: readonly Kind[], sentence: Sentence, tightness: number, last: boolean): string {
  const show = (part: Sentence, tightness: number, last: boolean) => write(kinds, part, tightness, last);
  switch (sentence.kind) {
    case "constant":
      return `${sentence.value}`;
    case "takes":
    case "state":
      return sentence.text;
    case "same":
      return tightness === UNARY ? `(${show(sentence, 0, true)})` : `${sentence.left} == ${sentence.right}`;
    case "not":
      if (sentence.body.kind === "same" && tightness < UNARY) return `${sentence.body.left} != ${sentence.body.right}`;
      return `!${show(sentence.body, UNARY, false)}`;
    case "X":
    case "F":
    case "G":
      return `${sentence.kind} ${show(sentence.body, UNARY, false)}`;
    case "forall":
    case "exists": {
      if (sentence.of === undefined && isFairness(sentence)) return "fair";
      const among = sentence.of === undefined ? "" : ` in ${kinds[sentence.of]?.name}`;
      const text = `${sentence.kind} ${sentence.thread}${among}. ${show(sentence.body, 0, true)}`;
      return last ? text : `(${text})`;
    }
    default: {
      const [spelling, own] = BINARY[sentence.kind];
      const grouped = own < tightness;
      const associative = sentence.kind === "and" || sentence.kind === "or";
      const left = show(sentence.left, associative ? own : own + 1, false);
      const right = show(sentence.right, sentence.kind === "iff" ? own + 1 : own, last || grouped);
      return grouped ? `(${left} ${spelling} ${right})` : `${left} ${spelling} ${right}`;
    }
  }
}

export function showSentence(sentence: Sentence, kinds: readonly Kind[] = []): string {
  return write(kinds, sentence, 0, true);
}

export function viewOf({ name, kind, of, sentence, ends }: Property, kinds: readonly Kind[] = []): PropertyView {
  if (ends) return { name, statement: "every fair run ends" };
  if (kind === "temporal") return { name, statement: showSentence(sentence, kinds) };
  if (kind === "invariant") return { name, statement: `in every state, ${showSentence(sentence, kinds)}` };
  if (of === "bounds") return { name, statement: "no step touches a cell outside its array" };
  return { name, statement: kind === "termination" ? "no run is infinite" : "no assertion fails" };
}

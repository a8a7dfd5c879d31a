import { at } from "@proofspace/logic";
import { identityOf, type Position, type Property, type Sentence } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { quoted, suggestion } from "../suggest.ts";
import { unknownLabel } from "./graph.ts";
import { IN_BRACES } from "./hints.ts";
import { labelMark } from "./moves.ts";
import { globalsOnly, type Scope, withNames } from "./scope.ts";
import { commandSpellings, spell } from "./spelling.ts";
import { StateTranslator, type Threads } from "./states.ts";
import type { Binder, Claim, Expression, Infix, Source, Word } from "./syntax.ts";

type Binary = Extract<Sentence, { left: Sentence }>["kind"];

const CONNECTIVES = new Map<string, Binary>([
  ["&&", "and"],
  ["||", "or"],
  ["->", "implies"],
  ["<->", "iff"],
]);
const NEVER: Sentence = { kind: "constant", value: false };

interface Context {
  /** The name in the sentence of each thread variable in scope. One that hides another gets a new name. */
  readonly threads: ReadonlyMap<string, string>;
  readonly bound: readonly string[];
  /** What a state condition sees. */
  readonly scope: Scope;
  readonly isInvariant: boolean;
  readonly temporal: boolean;
  /** How often this part is written out when `<->` and `W` are expanded. */
  readonly copies: number;
}

/** Looks up the names of one property. */
class Resolver {
  private size = 0;

  private readonly graph: Threads["graph"];

  constructor(private readonly threads: Threads) {
    this.graph = threads.graph;
  }

  private count(parts: number, { copies }: Context, position: Position): void {
    this.size += parts * copies;
    if (this.size > LIMITS.property) {
      throw new InputError(`written out, this property has more parts than the limit of ${LIMITS.property}`, position);
    }
  }

  sentence(claim: Claim, context: Context): Sentence {
    this.count(
      claim.kind === "prefix" ? claim.text.length : claim.kind === "quantifier" ? claim.threads.length : 1,
      context,
      claim.position,
    );
    switch (claim.kind) {
      case "word":
        return this.word(claim, context);
      case "label":
        return this.takes(this.labelled(claim), claim.thread, context, (thread) => `${claim.text}(${thread})`);
      case "command": {
        const text = at(commandSpellings(claim.command), 0);
        return this.takes(
          this.executing(text, claim.position),
          claim.thread,
          context,
          (thread) => `<${text} : ${thread}>`,
        );
      }
      case "state": {
        const condition = new StateTranslator(context.scope, this.threads).formula(claim.condition);
        const text = spell(claim.condition);
        return { kind: "state", condition, text: context.isInvariant ? text : `{${text}}` };
      }
      case "comparison": {
        const same: Sentence = {
          kind: "same",
          left: threadOf(claim.left, context),
          right: threadOf(claim.right, context),
        };
        return claim.text === "==" ? same : { kind: "not", body: same };
      }
      case "quantifier":
        return quantify(claim, claim.threads, context, (inner) => this.sentence(claim.body, inner));
      case "prefix": {
        if (claim.text === "!") return { kind: "not", body: this.sentence(claim.operand, context) };
        const operand = this.sentence(claim.operand, { ...context, temporal: true });
        return [...claim.text].reduceRight(
          (body, kind): Sentence => ({ kind: kind as "X" | "F" | "G", body }),
          operand,
        );
      }
      case "infix":
        return this.infix(claim, context);
    }
  }

  private infix({ operands, operators }: Infix<Claim>, context: Context): Sentence {
    const kinds = operators.map(({ text }) => CONNECTIVES.get(text) ?? (text as Binary));
    const temporal = context.temporal || !CONNECTIVES.has(at(operators, 0).text);
    let { copies } = context;
    const parts = operands.map((operand, index) => {
      if (kinds[index] === "iff" || kinds[index - 1] === "W") copies *= 2;
      return this.sentence(operand, { ...context, temporal, copies });
    });
    return parts.reduceRight((right, left, index) => ({ kind: at(kinds, index), left, right }));
  }

  private word(word: Word, context: Context): Sentence {
    const { text, position } = word;
    if (text === "true" || text === "false") return { kind: "constant", value: text === "true" };
    if (text === "fair") {
      return quantify(word, [{ text: "i", position }], context, (inner) => {
        const moves = this.takes(
          [...this.graph.steps.keys()],
          { text: "i", position },
          inner,
          (thread) => `step(${thread})`,
        );
        return { kind: "G", body: { kind: "F", body: moves } };
      });
    }
    if (text === "terminates") throw new InputError("`terminates` can only be the whole of a property", position);
    if (this.graph.marked.has(labelMark(text)) || text === "step" || text === "done") {
      throw new InputError(`${quoted(text)} needs a thread, as in ${quoted(`${text}(i)`)}`, position);
    }
    const hint = suggestion(text, ["fair", "terminates", "forall", "exists", "true", "false"]);
    throw new InputError(`expected a formula, but found ${quoted(text)}${hint || `; ${IN_BRACES}`}`, position);
  }

  private takes(steps: readonly number[], name: Word, context: Context, text: (thread: string) => string): Sentence {
    const thread = threadOf(name, context);
    return { kind: "takes", thread, steps, text: text(thread) };
  }

  private labelled({ text, position }: Word): readonly number[] {
    const { marked, steps, exits } = this.graph;
    const done = steps.flatMap(({ id, source }) => (exits.includes(source) ? id : []));
    const labelled = marked.get(labelMark(text));
    const builtIn = text === "step" ? [...steps.keys()] : text === "done" ? done : undefined;
    if (labelled && builtIn)
      throw new InputError(`\`${text}\` is built in, so the label \`@${text}\` needs another name`, position);
    const found = labelled ?? builtIn;
    if (found) return found;
    if (text === "blocked") throw new InputError("`blocked(i)` speaks of the state, so it stands in braces", position);
    throw unknownLabel(this.graph, { text, position }, ["step", "done"]);
  }

  private executing(command: string, position: Position): readonly number[] {
    const { marked } = this.graph;
    const found = marked.get(command);
    if (found) return found;
    throw new InputError(
      `the program has no command ${quoted(command)}${suggestion(command, marked.keys())}`,
      position,
    );
  }
}

function threadOf({ text, position }: Word, { threads }: Context): string {
  const thread = threads.get(text);
  if (thread !== undefined) return thread;
  throw new InputError(
    `no \`forall\` or \`exists\` binds the thread ${quoted(text)}${suggestion(text, threads.keys())}`,
    position,
  );
}

/** Binds the names by `exists`, or else by `forall`. */
function quantify(
  word: Word,
  binders: readonly Binder[],
  context: Context,
  body: (inner: Context) => Sentence,
): Sentence {
  if (context.temporal) throw new InputError(`\`${word.text}\` cannot stand under a temporal operator`, word.position);
  const [binder, ...rest] = binders;
  if (!binder) return body(context);
  const name = binder.text;
  const of = binder.of && context.scope.identities.kindOf(binder.of);
  let thread = name;
  while (context.bound.includes(thread)) thread += "_";
  const inner = {
    ...context,
    threads: new Map([...context.threads, [name, thread]]),
    bound: [...context.bound, thread],
    scope: withNames(context.scope, [[name, { kind: "thread", term: identityOf(thread), of }]]),
  };
  return {
    kind: word.text === "exists" ? "exists" : "forall",
    thread,
    ...(of !== undefined && { of }),
    body: quantify(word, rest, inner, body),
  };
}

/** An invariant as a claim: its leading `forall`s bind threads, and the rest is one state atom. */
function claimOf(condition: Expression): Claim {
  if (condition.kind === "quantifier" && condition.text === "forall")
    return { ...condition, body: claimOf(condition.body) };
  return { kind: "state", condition, position: condition.position };
}

/** The properties that a file states, and those that it has without saying. */
export function propertiesOf(source: Source, file: Scope, threads: Threads): Property[] {
  const assertions: Property[] = threads.graph.asserts
    ? [{ name: "assertions", kind: "assertions", sentence: NEVER }]
    : [];
  const isSized = source.declarations.some(({ array }) => array?.size);
  const bounds: Property[] = isSized ? [{ name: "bounds", kind: "assertions", of: "bounds", sentence: NEVER }] : [];
  const names = new Set([...assertions, ...bounds].map(({ name }) => name));
  const locals = threads.scopes.flatMap((each) =>
    [...each.names].filter(([name]) => !file.names.has(name) && name !== "N"),
  );
  const scope = globalsOnly(withNames(file, locals), "; a thread's copy is written as in `m(i)`");
  const stated = source.properties.map((property): Property => {
    const { text: name, position } = property.name;
    if (names.has(name)) throw new InputError(`there is already a property ${quoted(name)}`, position);
    names.add(name);
    const claim = "claim" in property ? property.claim : claimOf(property.invariant);
    if (claim.kind === "word" && claim.text === "terminates") return { name, kind: "termination", sentence: NEVER };
    const context = {
      threads: new Map(),
      bound: [],
      scope,
      isInvariant: "invariant" in property,
      temporal: false,
      copies: 1,
    };
    return {
      name,
      kind: "claim" in property ? "temporal" : "invariant",
      sentence: new Resolver(threads).sentence(claim, context),
    };
  });
  const own = [...stated, ...assertions];
  return [
    ...(own.length > 0 ? own : [{ name: "termination", kind: "termination", sentence: NEVER } as const]),
    ...bounds,
  ];
}

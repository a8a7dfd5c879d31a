// Library calls that move control, in a program with one thread: setjmp and longjmp, atexit, and the callback of a sort.
// Every call is inlined, so each becomes a jump within the graph.
import { all, constant, eq, type Formula, ge, memo, ne, not, variable } from "@proofspace/logic";
import { MEMORY_SAFETY } from "../graph/edges.ts";
import { descendants, part, type Syntax, unparenthesised, unsupported } from "../text/syntax.ts";
import { inline } from "./calls.ts";
import type { Context, JumpBuffer, Value } from "./context.ts";
import { toInteger } from "./conversions.ts";
import { bindingOf } from "./names.ts";
import { pointerAt } from "./places.ts";
import { INT, pointerTo, VOID } from "./types.ts";
import { arbitrary, byCases, havoc, integer, letEscape, literal } from "./values.ts";

const SETJMP = /^_?setjmp$/;
const LONGJMP = /^_?longjmp$/;

function startAtZero(c: Context, hint: string): string {
  const name = c.variables.fresh(hint);
  c.statics.add(name);
  c.prologue.push(c.flow.aside(() => c.flow.assign([[name, constant(0)]])));
  return name;
}

/** Where the test holds, the model ends: a loop that no NO may use keeps any YES away. */
export function unmodelledIf(c: Context, guard: Formula, approximates: string): void {
  const stuck = c.flow.location();
  c.flow.link(c.flow.here, stuck, { guard, approximates });
  c.flow.link(stuck, stuck, { effect: { kind: "loop" }, approximates });
  c.markHead(stuck, c.flow.position, approximates);
  c.flow.step({ guard: not(guard) });
}

function argumentOf(call: Syntax, index: number): Syntax {
  return unparenthesised(part(call, "arguments").children[index] ?? unsupported(call, "a call with too few arguments"));
}

/** The buffer must be a global that only these two functions are given, or it could be copied. */
function bufferOf(c: Context, call: Syntax): JumpBuffer {
  const { entity } = argumentOf(call, 0);
  if (!entity || entity.local) return unsupported(call, "a jmp_buf that is not a global variable");
  return memo(c.nonlocal.buffers, entity, () => {
    const nodes = descendants(c.program.root);
    const jumps = nodes.filter((node) => {
      const name = node.type === "call_expression" ? unparenthesised(part(node, "function")).token.text : "";
      return SETJMP.test(name) || LONGJMP.test(name);
    });
    const given = new Set(jumps.map((node) => argumentOf(node, 0)));
    const other = nodes.find((node) => node.entity === entity && node.field !== "declarator" && !given.has(node));
    if (other) unsupported(other, "this use of a jmp_buf");
    return {
      site: startAtZero(c, `${entity.name}.site`),
      result: startAtZero(c, `${entity.name}.result`),
      landings: [],
    };
  });
}

function setjmp(c: Context, call: Syntax): Value {
  const { site, result, landings } = bufferOf(c, call);
  c.nonlocal.firstSetjmp ??= call;
  c.flow.assign([
    [site, constant(landings.length + 1)],
    [result, constant(0)],
  ]);
  const [direct, location] = [c.flow.here, c.flow.location()];
  landings.push({ location, blocks: c.blocks.length });
  c.markHead(location, c.flow.position, "setjmp");
  c.flow.here = location;
  // After the jump a local that was changed has no known value, unless it is volatile.
  for (const [{ local, declarations }, place] of c.scope.variables()) {
    if (!local) continue;
    const isVolatile = declarations.some(({ node }) => node.children.some(({ token }) => token.text === "volatile"));
    if (place.kind === "memory") letEscape(c, pointerAt(place.address, place.type));
    else if (!isVolatile || place.type.kind !== "integer") havoc(c, place, "a local variable after longjmp");
  }
  c.flow.resume([direct, c.flow.here]);
  return integer(INT, variable(result), {});
}

function longjmp(c: Context, call: Syntax, given: Value): void {
  const { site, result, landings } = bufferOf(c, call);
  const { term } = toInteger(c, given, INT);
  const value = byCases(c, INT, {}, [
    { when: eq(term, 0), term: constant(1) },
    { when: ne(term, 0), term },
  ]);
  c.flow.assign([[result, value.term]]);
  // To jump into a function that has returned is undefined.
  c.assumes.add(MEMORY_SAFETY);
  unmodelledIf(c, all(landings.map((_, index) => ne(variable(site), index + 1))), "a longjmp to a later setjmp");
  const start = c.flow.here;
  for (const [index, { location, blocks }] of landings.entries()) {
    c.flow.here = start;
    c.flow.step({ guard: eq(variable(site), index + 1) });
    for (const block of c.blocks.slice(blocks))
      if (block.storage === "declared" || block.storage === "alloca") c.flow.perform({ kind: "expire", block });
    c.flow.jump(location, { effect: { kind: "loop" } });
  }
  c.flow.here = c.flow.location();
}

/** Inlines the function that an argument names. */
function callerOf(c: Context, call: Syntax, index: number): (values: readonly Value[]) => void {
  const written = argumentOf(call, index);
  const node = written.type === "pointer_expression" ? unparenthesised(part(written, "argument")) : written;
  const callee = node.entity?.kind === "function" ? bindingOf(c, node) : undefined;
  if (callee?.kind !== "function" || !callee.definition) return unsupported(written, "a callback that is not named");
  const { definition, type } = callee;
  return (values) => {
    if (c.frames.some((frame) => frame.definition === definition)) unsupported(call, "a callback that is running");
    inline(c, { node: call, name: node.token.text, definition, result: type.result, values, isTail: false });
  };
}

function atexit(c: Context, call: Syntax): Value {
  const [handler, { handlers }] = [callerOf(c, call, 0), c.nonlocal];
  if (c.nonlocal.exit === undefined) unsupported(call, "atexit in an exit handler");
  const registered = startAtZero(c, "atexit.registered");
  c.nonlocal.latest ??= startAtZero(c, "atexit.latest");
  const { latest } = c.nonlocal;
  // Handlers then run in the reverse of the order of the text, and each once.
  unmodelledIf(c, ge(variable(latest), handlers.length + 1), "atexit in a loop");
  handlers.push({ call: () => handler([]), registered });
  c.flow.assign([
    [registered, constant(1)],
    [latest, constant(handlers.length)],
  ]);
  return literal(0);
}

/** The comparison is called finitely often. If it changes nothing that lasts, one call on any elements stands for all. */
function sort(c: Context, call: Syntax, name: string, values: readonly Value[]): Value {
  const approximates = `the function ${name}`;
  const compare = callerOf(c, call, name === "qsort" ? 3 : 4);
  c.assumes.add(MEMORY_SAFETY);
  for (const value of values.slice(0, name === "qsort" ? 1 : 2)) letEscape(c, value);
  c.flow.step({ approximates });
  const [skipped, start] = [c.flow.here, c.flow.edges.length];
  c.flow.step({});
  compare([0, 1].map(() => arbitrary(c, pointerTo(VOID), approximates)));
  const lasts = c.flow.edges
    .slice(start)
    .some(
      ({ updates, effect }) =>
        effect?.kind === "store" || effect?.kind === "free" || [...updates.keys()].some((each) => c.statics.has(each)),
    );
  if (lasts) unsupported(call, "a comparison function that writes to memory or to a static variable");
  c.flow.resume([skipped, c.flow.here]);
  return arbitrary(c, name === "qsort" ? VOID : pointerTo(VOID), approximates);
}

/** The value of such a call, if this is one. */
export function nonlocalCall(c: Context, call: Syntax, name: string, values: readonly Value[]): Value | undefined {
  if (name === "atexit") return atexit(c, call);
  if (name === "exit" && c.nonlocal.exit !== undefined) {
    c.flow.jump(c.nonlocal.exit);
    return arbitrary(c, VOID);
  }
  if (!/^(?:_?setjmp|_?longjmp|qsort|bsearch)$/.test(name)) return undefined;
  if (c.dialect.objects) unsupported(call, `a call of ${name}`);
  if (SETJMP.test(name)) return setjmp(c, call);
  if (!LONGJMP.test(name)) return sort(c, call, name, values);
  longjmp(c, call, values[1] ?? literal(1));
  return arbitrary(c, VOID);
}

/** Lowers a run by `main`, and then the exit handlers. */
export function withExitHandlers(c: Context, main: () => void): void {
  const { nonlocal, flow } = c;
  const registers = descendants(c.program.root).some(
    ({ entity }) => entity?.name === "atexit" && entity.kind === "function",
  );
  if (registers && c.followsLibrary) nonlocal.exit = flow.location();
  main();
  if (nonlocal.exit !== undefined) flow.enter(nonlocal.exit);
  nonlocal.exit = undefined;
  for (const { call, registered } of nonlocal.handlers.toReversed()) {
    const { yes, no } = flow.branch(eq(variable(registered), 1));
    flow.resume(yes);
    call();
    flow.resume([...no, flow.here]);
  }
  if (nonlocal.firstSetjmp && nonlocal.recurses)
    unsupported(nonlocal.firstSetjmp, "setjmp in a program with recursion");
  if (nonlocal.handlers.length > 0 && (nonlocal.recurses || nonlocal.mayExit))
    unsupported(c.program.root, "atexit beside recursion, or beside a library call that may exit");
}

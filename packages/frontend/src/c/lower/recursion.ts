import { at, constant, type Term, variable } from "@proofspace/logic";
import type { Edge } from "../graph/edges.ts";
import { part } from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import { type Call, passing } from "./calls.ts";
import type { Context, Frame, Value } from "./context.ts";
import { currentFrame } from "./jumps.ts";
import { arbitrary, boundsOf, forgetInteger, register } from "./values.ts";

const RECURSION = "the result of a recursive call";

function skippedResult(c: Context, frame: Frame, passed: readonly (readonly [string, Term])[]): Value {
  const { type, names } = frame.result;
  if (type.kind !== "integer") return arbitrary(c, type, RECURSION);
  const integers = frame.parameters.flatMap((parameter) => (parameter.type.kind === "integer" ? parameter.names : []));
  const values = new Map(passed.filter(([name]) => integers.includes(name)));
  const procedure = { entry: frame.entry, exit: frame.exit.location, result: at(names, 0) };
  const copy = register(c, type);
  const move = forgetInteger(at(copy.names, 0), boundsOf(c, type), RECURSION);
  c.flow.step({ ...move, effect: { kind: "result", procedure, values } });
  return copy.value;
}

/** Where objects are followed, only the first edge is ever taken. The two others tell which variables are needed later. */
function callAndReturn(c: Context, frame: Frame, updates: ReadonlyMap<string, Term>): Value {
  const { flow } = c;
  const { names, value } = register(c, frame.result.type);
  const results = new Map(names.map((name, index) => [name, at(frame.result.names, index)]));
  flow.step({});
  const [source, resume, body] = [flow.here, flow.location(), []];
  const call = { name: frame.name, exit: frame.exit.location, resume, results };
  const copies = new Map([...results].map(([name, result]) => [name, variable(result)]));
  flow.link(source, frame.entry, { updates, effect: { kind: "descend", call } });
  flow.link(call.exit, resume, { updates: copies, effect: { kind: "return" } });
  flow.enter(resume, { updates: new Map(names.map((name) => [name, constant(0)])), effect: { kind: "summary", body } });
  c.summaries.push({ source, target: resume, body });
  return value;
}

/**
 * A call of a function that is already running, as frame `active`. An infinite run either stays inside the call or
 * returns from it. The first is a jump to the function's entry, which is exact. The second is a summary, which forgets
 * all that the call could change. A tail call needs no summary, for it returns to where its caller would.
 */
export function recurse(c: Context, active: number, call: Call): Value {
  const [frame, caller] = [at(c.frames, active), currentFrame(c)];
  c.nonlocal.recurses = true;
  caller.reenters = Math.min(caller.reenters, active);
  const [opening = frame.definition] = part(frame.definition, "body").children;
  c.markHead(frame.entry, positionOf(opening.token), frame.name);
  const passed = passing(c, frame, call);
  const updates = new Map(passed);
  if (c.dialect.objects) return callAndReturn(c, frame, updates);
  if (call.isTail && c.frames.slice(active + 1).every(({ isTail }) => isTail)) {
    c.flow.perform({ kind: "loop" });
    c.flow.jump(frame.entry, { updates });
    return frame.result.value;
  }
  // No run returns from this frame now, nor from those that would return with it.
  const first = c.frames.findLastIndex(({ isTail }, index) => index <= active && !isTail);
  for (const each of c.frames.slice(first, active + 1)) {
    each.descends = true;
    updates.set(each.descended, constant(1));
  }
  c.flow.link(c.flow.here, frame.entry, {
    updates,
    effect: { kind: "descend" },
  });
  const result = skippedResult(c, frame, passed);
  const body: Edge[] = [];
  c.flow.step({ approximates: RECURSION, effect: { kind: "summary", body } });
  const [source, target] = [c.flow.here, c.flow.location()];
  c.summaries.push({ source, target, body });
  c.flow.here = target;
  for (const name of frame.result.names) c.summarised.add(name);
  return result;
}

/** What a skipped call may have done: written static variables. Memory that a recursion writes is never followed. */
function forgetEffects(c: Context, body: readonly Edge[]): void {
  const written = new Set(body.flatMap(({ updates }) => [...updates.keys()]).filter((name) => c.statics.has(name)));
  for (const name of written) c.flow.step(forgetInteger(name, c.variables.all.get(name) ?? {}, RECURSION));
}

/** A pointer that a skipped call returns or leaves in a static variable comes back unknown, so its block escapes. */
function insideRecursion(c: Context, edge: Edge): Edge {
  if (c.dialect.objects) return { ...edge, recursive: true };
  const outlives = (name: string) => c.variables.pointers.has(name) && (c.statics.has(name) || c.summarised.has(name));
  const base = [...edge.updates].find(([name]) => outlives(name))?.[1];
  const effect = base ? ({ kind: "escape", address: { base, offset: constant(0) } } as const) : edge.effect;
  return { ...edge, effect, recursive: true };
}

/** At the end of a call that began at edge `start`. If it is the outermost of a recursion, completes the summaries. */
export function closeRecursion(c: Context, frame: Frame, start: number): void {
  const caller = c.frames.at(-1);
  if (caller && frame.reenters < c.frames.length) caller.reenters = Math.min(caller.reenters, frame.reenters);
  if (frame.reenters !== c.frames.length) return;
  const { here, edges } = c.flow;
  const body = edges.slice(start);
  for (const [index, edge] of body.entries()) edges[start + index] = insideRecursion(c, edge);
  while ((c.summaries.at(-1)?.source ?? -1) > frame.entry) {
    const summary = at(c.summaries.splice(-1), 0);
    for (const edge of body) summary.body.push(edge);
    if (c.dialect.objects) continue;
    c.flow.here = summary.source;
    forgetEffects(c, body);
    c.flow.enter(summary.target);
  }
  c.flow.here = here;
}

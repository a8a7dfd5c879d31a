import { at, constant, eq, FALSE, TRUE, variable } from "@proofspace/logic";
import { MEMORY_SAFETY } from "../graph/edges.ts";
import { MAX_INLINED_NESTING } from "../limits.ts";
import { malformed, part, type Syntax, unparenthesised, unsupported } from "../text/syntax.ts";
import { type Callable, type Context, type Frame, type Pointer, type Register, Scope, type Value } from "./context.ts";
import { convert } from "./conversions.ts";
import { passInputs } from "./entry.ts";
import { evaluate } from "./expressions.ts";
import { dispatch, FOREIGN } from "./function-pointers.ts";
import { currentFrame, jumpTo, labelHere, linkGotos } from "./jumps.ts";
import { callLibrary } from "./library.ts";
import { bindingOf } from "./names.ts";
import { unmodelledIf } from "./nonlocal.ts";
import { inAnyOrder } from "./order.ts";
import { type Parameter, parametersOf, parameterType } from "./parameters.ts";
import { store } from "./places.ts";
import { closeRecursion, recurse } from "./recursion.ts";
import { execute } from "./statements.ts";
import { isAggregate, isVariablyModified, sameInteger, type Type, VOID } from "./types.ts";
import { arbitrary, havoc, letEscape, register, saved, updatesOf } from "./values.ts";
import { bind, declareAutomatic, isAddressed, qualified } from "./variables.ts";

/** A call of a function that the file defines. */
export interface Call {
  readonly node: Syntax;
  readonly name: string;
  readonly definition: Syntax;
  readonly result: Type;
  /** Absent for the start of `main`, whose parameters are inputs. */
  readonly values?: readonly Value[];
  readonly isTail: boolean;
}

/** The simultaneous assignment of the arguments to the parameters. */
export function passing(c: Context, { parameters }: Frame, { node, name, values = [] }: Call) {
  if (values.length < parameters.length) malformed(node, `${name} takes ${parameters.length} arguments`);
  for (const extra of values.slice(parameters.length)) letEscape(c, extra);
  return parameters.flatMap((parameter, index) => updatesOf(parameter, convert(c, at(values, index), parameter.type)));
}

/** Lengths in a parameter's type are computed at each entry, when the earlier parameters have their values. */
function entered(c: Context, parameter: Parameter, passed: Register): Register {
  if (!isVariablyModified(passed.type) || passed.value.kind !== "pointer") return passed;
  const type = parameterType(c, parameter, "inner");
  return type.kind === "pointer" ? { ...passed, type, value: { ...passed.value, type } } : passed;
}

function runBody(c: Context, frame: Frame, parameters: readonly Parameter[]): void {
  c.flow.enter(frame.entry);
  for (const [index, declared] of parameters.entries()) {
    const [{ name }, parameter] = [declared, entered(c, declared, at(frame.parameters, index))];
    const { type, value } = parameter;
    if (!isAggregate(type) && !isAddressed(c, frame.definition, name.token.text)) bind(c, name, parameter);
    else store(c, declareAutomatic(c, { name, type }), value);
  }
  execute(c, part(frame.definition, "body"));
  havoc(c, frame.result, "a function that ends with no return value");
  jumpTo(c, frame.exit);
  linkGotos(c, frame);
  c.flow.here = frame.exit.location;
  for (const block of frame.allocas) c.flow.perform({ kind: "expire", block });
}

/** Translates the body afresh, with variables of its own. */
export function inline(c: Context, call: Call): Value {
  const { node, name, definition, isTail } = call;
  const nesting = (c.frames.at(-1)?.nesting ?? 0) + node.depth;
  if (nesting > MAX_INLINED_NESTING) unsupported(node, "calls that are nested this deeply");
  const [{ scope, locals }, { position }, start] = [c, c.flow, c.flow.edges.length];
  [c.scope, c.locals] = [new Scope(c.globals), undefined];
  const declared = parametersOf(c, definition);
  const frame: Frame = {
    name,
    definition,
    isTail,
    nesting,
    parameters: declared.map((parameter) =>
      register(c, parameterType(c, parameter, "constant"), qualified(name, parameter.name)),
    ),
    result: register(c, call.result, `${name}.result`),
    descended: c.variables.fresh(`${name}.descended`),
    entry: c.flow.location(),
    exit: labelHere(c),
    labels: new Map(),
    gotos: [],
    allocas: [],
    reenters: Infinity,
    descends: false,
  };
  if (call.values) c.flow.assign(passing(c, frame, call));
  else passInputs(c, frame);
  c.flow.assign([[frame.descended, constant(0)]]);
  c.frames.push(frame);
  runBody(c, frame, declared);
  c.frames.pop();
  [c.scope, c.locals, c.flow.position] = [scope, locals, position];
  if (frame.descends) c.flow.step({ guard: eq(variable(frame.descended), 0) });
  closeRecursion(c, frame, start);
  return frame.result.value;
}

function invoke(
  c: Context,
  node: Syntax,
  name: string,
  callable: Callable,
  values: readonly Value[],
  isTail: boolean,
): Value {
  const { definition, type } = callable;
  // Whatever its body does, to call it is to fail.
  const isFailure = c.threads?.property === "assertions" && name === "reach_error";
  if (!definition || isFailure) return callLibrary(c, node, name, callable.implicit ? undefined : callable, values);
  const sameResult = sameInteger(type.result, currentFrame(c).result.type);
  const made = { node, name, definition, result: type.result, values, isTail: isTail && sameResult };
  const active = c.frames.findIndex((frame) => frame.definition === definition);
  if (active >= 0 && !c.threads) return recurse(c, active, made);
  if (active >= 0) {
    c.threads?.unmodelledIf(TRUE, "recursion, with threads or under --property assertions");
    return arbitrary(c, type.result);
  }
  return c.threads && name.startsWith("__VERIFIER_atomic_")
    ? c.threads.atomically(() => inline(c, made))
    : inline(c, made);
}

function callThrough(c: Context, node: Syntax, pointer: Value, values: readonly Value[]): Value {
  const type = pointer.kind === "pointer" && pointer.type.target;
  if (pointer.kind !== "pointer" || !type || type.kind !== "function") return malformed(node, "this is not a function");
  return dispatch(c, saved(c, pointer) as Pointer, type.result, (name, callable = { kind: "function", type }) => {
    // A function that is none of the program's could be given one, and call it.
    const isForeign = name === FOREIGN && c.followsLibrary && c.taken.get(c.program.root)?.length;
    if (isForeign && values.some(({ kind }) => kind !== "integer")) {
      unmodelledIf(c, TRUE, "a call of an unknown function");
      return { kind: "opaque", type: VOID };
    }
    const count = callable.definition ? parametersOf(c, callable.definition).length : 0;
    if (count <= values.length && fits(c, callable, values)) return invoke(c, node, name, callable, values, false);
    // To call a function as one of another type is undefined.
    c.assumes.add(MEMORY_SAFETY);
    c.flow.step({ guard: FALSE });
    return { kind: "opaque", type: VOID };
  });
}

function fits(c: Context, { definition }: Callable, values: readonly Value[]): boolean {
  const types = definition
    ? parametersOf(c, definition).map((parameter) => parameterType(c, parameter, "constant"))
    : [];
  return types.every(
    (type, index) =>
      isAggregate(type) === isAggregate(at(values, index).type) &&
      (type.kind === "pointer" || at(values, index).kind !== "pointer" || type.kind === "integer"),
  );
}

export function call(c: Context, node: Syntax, isTail = false): Value {
  const callee = unparenthesised(part(node, "function"));
  const binding = callee.type === "identifier" ? bindingOf(c, callee) : undefined;
  const evaluations = part(node, "arguments").children.map((argument) => () => evaluate(c, argument));
  const isDirect = binding?.kind === "function";
  const values = inAnyOrder(c, node, isDirect ? evaluations : [() => evaluate(c, callee), ...evaluations]);
  if (c.frames.length === 0) unsupported(node, "a call outside a function");
  return isDirect
    ? invoke(c, node, callee.token.text, binding, values, isTail)
    : callThrough(c, node, at(values, 0), values.slice(1));
}

export function returnFrom(c: Context, expression: Syntax | undefined): void {
  const { result, exit } = currentFrame(c);
  const node = expression && unparenthesised(expression);
  if (node) store(c, result, node.type === "call_expression" ? call(c, node, true) : evaluate(c, node));
  else havoc(c, result, "a function that ends with no return value");
  jumpTo(c, exit);
}

// A function's address is that of a block of its own. A call through a pointer tests it against each that the text takes.
import { all, constant, eq, isFalse, memo, ne, uniqueBy } from "@proofspace/logic";
import { descendants, type Entity, optional, type Syntax, unparenthesised } from "../text/syntax.ts";
import type { Callable, Context, Pointer, Value } from "./context.ts";
import { bindingOf } from "./names.ts";
import { allocate, newBlock, pointerAt, startOf, store } from "./places.ts";
import type { Type } from "./types.ts";
import { register } from "./values.ts";

/** What messages call a target that is none of the program's functions. */
export const FOREIGN = "behind a pointer";

export function functionAddress(c: Context, name: Syntax, { type }: Callable): Pointer {
  const address = memo(c.functions, name.entity as Entity, () => {
    const { value, ...code } = c.flow.aside(() => {
      const block = newBlock(c, {
        name: name.token.text,
        size: constant(0),
        storage: "literal",
        zeroed: false,
        contents: [],
      });
      allocate(c, block);
      c.statics.add(block.base);
      return startOf(block);
    });
    c.prologue.push(code);
    return value;
  });
  return pointerAt(address, type);
}

/** One mention of each function that is named other than to call or declare it. */
function takenIn(root: Syntax): Syntax[] {
  const nodes = descendants(root);
  const called = new Set(
    nodes.flatMap((node) => (node.type === "call_expression" && optional(node, "function")) || []).map(unparenthesised),
  );
  const uses = nodes.filter(
    (node) => node.entity?.kind === "function" && node.field !== "declarator" && !called.has(node),
  );
  return uniqueBy(uses, ({ entity }) => entity);
}

/** Runs `call` for each function that the pointer may hold, and with no function for one that a library has made. */
export function dispatch(
  c: Context,
  pointer: Pointer,
  result: Type,
  call: (name: string, callable?: Callable) => Value,
): Value {
  const { flow } = c;
  const targets = memo(c.taken, c.program.root, () => takenIn(c.program.root)).flatMap((name) => {
    const callable = bindingOf(c, name);
    return callable.kind === "function"
      ? [{ name: name.token.text, callable, base: functionAddress(c, name, callable).base }]
      : [];
  });
  const cases = [
    ...targets.map((target) => ({ ...target, guard: eq(pointer.base, target.base) })),
    {
      name: FOREIGN,
      callable: undefined,
      guard: all([ne(pointer.base, 0), ...targets.map(({ base }) => ne(pointer.base, base))]),
    },
  ].filter(({ guard }) => !isFalse(guard));
  const [start, holder] = [flow.here, register(c, result)];
  const ends = cases.map(({ name, callable, guard }) => {
    flow.here = start;
    flow.step({ guard });
    const value = call(name, callable);
    if (result.kind !== "void" && value.type.kind !== "void") store(c, holder, value);
    return flow.here;
  });
  flow.resume(ends);
  return holder.value;
}

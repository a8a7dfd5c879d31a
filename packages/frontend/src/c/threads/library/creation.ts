// Each call that creates threads is a site, with its own copy of the start routine. A handle is the site's number and
// the thread's index there.
import { add, at, constant, eq, ge, inRange, range, subtract, type Term, variable } from "@proofspace/logic";
import type { Block } from "../../graph/edges.ts";
import { inline } from "../../lower/calls.ts";
import type { Callable, Context, Register, Value } from "../../lower/context.ts";
import { convert, toInteger, truthOf } from "../../lower/conversions.ts";
import { sizeType } from "../../lower/expressions.ts";
import { dispatch } from "../../lower/function-pointers.ts";
import { parametersOf } from "../../lower/parameters.ts";
import { load, newBlock, startOf, store } from "../../lower/places.ts";
import { INT, pointerTo, VOID } from "../../lower/types.ts";
import { indicator, integer, literal, register } from "../../lower/values.ts";
import { unsupported } from "../../text/syntax.ts";
import { actionOf } from "../actions.ts";
import { BUDGETS } from "../budgets.ts";
import { HANDLES, INDEX, MAIN, RETURNED, RUNNING } from "../model/model.ts";
import type { Site, Threading } from "../threading.ts";
import { act, atomically, type Call, idle, leave, type Meaning, oneOf, Parts, unmodelledIf } from "./sections.ts";

const POINTER = pointerTo(VOID);

function handleOf(site: number, index: Term): Term {
  return add(HANDLES * BigInt(site + 1), index);
}

export function ownHandle({ current }: Threading): Term {
  return handleOf(current, current === MAIN ? constant(0) : variable(INDEX));
}

function newTable(c: Context, name: string): Block {
  return newBlock(c, { name, size: constant(0), storage: "library", zeroed: true });
}

export function addSite(
  c: Context,
  threads: Threading,
  made: Pick<Site, "name" | "definition" | "result" | "parent">,
): Site {
  const own = { id: threads.sites.length, position: c.flow.position, entry: c.flow.location() };
  const site = { ...made, ...own, created: c.variables.fresh(`${made.name}.created`), table: newTable(c, made.name) };
  threads.sites.push(site);
  return site;
}

function entryOf(c: Context, { table }: Site, index: Term): Parts {
  return new Parts(c, { base: startOf(table).base, offset: index });
}

/** A routine that starts itself gets no further copy. */
function siteFor({ c, threads, node }: Call, name: string, { definition, type }: Callable): Site {
  if (threads.sites.length > BUDGETS.sites) unsupported(node, `more than ${BUDGETS.sites} calls that create threads`);
  const parent = at(threads.sites, threads.current);
  let same: Site | undefined = parent;
  while (same && same.definition !== definition) same = same.parent;
  return same ?? addSite(c, threads, { name, definition, result: type.result, parent });
}

function create(routine: number): Meaning {
  return (call) => {
    const { c } = call;
    const [handle, argument] = [call.pointer(0), convert(c, call.argument(routine + 1), POINTER)];
    return dispatch(c, call.pointer(routine), INT, (name, callable) => {
      if (!callable?.definition) {
        leave(c, { kind: "unmodelled", construct: "a start routine with no body" });
        return literal(0);
      }
      const site = siteFor(call, name, callable);
      const [index, type] = [variable(site.created), sizeType(c)];
      atomically(c, () => {
        store(
          c,
          { kind: "memory", type, address: handle },
          integer(type, handleOf(site.id, index), { min: 0n, max: 0n }),
        );
        entryOf(c, site, index).store("argument", argument);
        entryOf(c, site, index).set("state", RUNNING);
        act(c, { kind: "start", site: site.id });
      });
      return literal(0);
    });
  };
}

function finish(c: Context, threads: Threading, value: Value): void {
  const result = value.kind === "opaque" ? convert(c, literal(0), POINTER) : convert(c, value, POINTER);
  act(c, { kind: "begin" });
  if (threads.current !== MAIN) {
    const entry = entryOf(c, at(threads.sites, threads.current), variable(INDEX));
    entry.store("result", result);
    entry.set("state", RETURNED);
  }
  leave(c, { kind: "finish" });
}

function join(type: typeof POINTER | typeof INT): Meaning {
  return (call) => {
    const { c, threads } = call;
    const handle = call.argument(0);
    const [number, result] = [
      handle.kind === "integer" ? handle.term : unsupported(call.node, "this kind of handle"),
      register(c, POINTER),
    ];
    const joining = (site: Site) => () => {
      if (site.id === MAIN) return void leave(c, { kind: "unmodelled", construct: "a join of the main thread" });
      const entry = entryOf(c, site, subtract(number, handleOf(site.id, constant(0))));
      const state = entry.get("state");
      oneOf(c, [eq(state, RETURNED), () => void entry.set("state", 0)], [eq(state, RUNNING), () => idle(c)]);
      return void store(c, result, entry.load("result", POINTER));
    };
    const isOf = ({ id }: Site) =>
      id === MAIN ? eq(number, HANDLES) : inRange(number, handleOf(id, constant(0)), handleOf(id + 1, constant(0)));
    const isNamed = (site: Site) => site.id !== MAIN || threads.namesMain;
    const lower = () =>
      void atomically(c, () =>
        oneOf(c, ...threads.sites.filter(isNamed).map((site) => [isOf(site), joining(site)] as const)),
      );
    act(c, { kind: "join", lower });
    const address = convert(c, call.argument(1), POINTER);
    if (address.kind !== "pointer") return literal(0);
    const { yes, no } = c.flow.branch(truthOf(c, address));
    c.flow.resume(yes);
    if (yes.length > 0) store(c, { kind: "memory", type, address }, result.value);
    c.flow.resume([c.flow.here, ...no]);
    return literal(0);
  };
}

/** Lowers the code of every site, those that this adds too, and then the joins. */
export function lowerSites(c: Context, threads: Threading): void {
  const { flow } = c;
  for (const site of threads.sites) {
    if (!site.definition) continue;
    const { definition, name } = site;
    for (const forget of threads.forgetters.splice(0)) forget();
    [threads.current, threads.prologue] = [site.id, []];
    const body = flow.location();
    [flow.here, flow.position] = [body, site.position];
    const argument = entryOf(c, site, variable(INDEX)).load("argument", POINTER);
    const values = parametersOf(c, definition).length > 0 ? [argument] : [];
    const result = inline(c, {
      node: definition,
      name,
      definition,
      result: site.result ?? VOID,
      values,
      isTail: false,
    });
    finish(c, threads, result);
    flow.here = site.entry;
    flow.splice(threads.prologue);
    flow.jump(body);
  }
  const [edges, joins] = [flow.edges, flow.edges.filter((edge) => actionOf(edge)?.kind === "join")];
  flow.edges = edges.filter((edge) => !joins.includes(edge));
  for (const edge of joins) {
    const action = actionOf(edge);
    [flow.here, flow.position] = [edge.source, edge.position];
    flow.step({ approximates: edge.approximates });
    if (action?.kind === "join") action.lower();
    flow.jump(edge.target);
  }
}

function withKey(call: Call, use: (holder: Register) => void): void {
  const key = toInteger(call.c, call.argument(0), INT).term;
  oneOf(
    call.c,
    ...range(BUDGETS.keys)
      .map((index) => call.threads.ownVariable(`specific${index}`, POINTER))
      .map((holder, index) => [eq(key, index), () => void use(holder)] as const),
  );
}

const newKey: Meaning = (call) => {
  const { c, threads } = call;
  unmodelledIf(c, truthOf(c, call.argument(1)), "a key with a destructor");
  threads.keys ??= newTable(c, "keys");
  const [keys, address] = [new Parts(c, startOf(threads.keys)), call.pointer(0)];
  atomically(c, () => {
    const key = keys.get("count");
    unmodelledIf(c, ge(key, BUDGETS.keys), `more than ${BUDGETS.keys} keys`);
    keys.set("count", add(key, 1));
    store(
      c,
      { kind: "memory", type: address.type.target, address },
      integer(INT, key, { min: 0n, max: BigInt(BUDGETS.keys) }),
    );
  });
  return literal(0);
};

export const CREATION: Readonly<Record<string, Meaning>> = {
  pthread_create: create(2),
  thrd_create: create(1),
  pthread_join: join(POINTER),
  thrd_join: join(INT),
  "pthread_exit thrd_exit"(call) {
    finish(call.c, call.threads, call.argument(0));
    return literal(0);
  },
  "pthread_self thrd_current"({ c, threads }) {
    threads.namesMain ||= threads.current === MAIN;
    return integer(sizeType(c), ownHandle(threads), { min: 0n, max: 0n });
  },
  "pthread_equal thrd_equal"(call) {
    const [a, b] = [0, 1].map((index) => toInteger(call.c, call.argument(index), sizeType(call.c)).term) as [
      Term,
      Term,
    ];
    return indicator(call.c, eq(a, b));
  },
  "pthread_detach thrd_detach pthread_attr_init pthread_attr_destroy pthread_attr_setdetachstate": () => literal(0),
  "pthread_key_create tss_create": newKey,
  "pthread_setspecific tss_set"(call) {
    withKey(call, (holder) => store(call.c, holder, call.argument(1)));
    return literal(0);
  },
  "pthread_getspecific tss_get"(call) {
    const result = register(call.c, POINTER);
    withKey(call, (holder) => store(call.c, result, load(call.c, holder)));
    return result.value;
  },
};

import { constant, FALSE, type Formula, ge, lt, multiply, negate, not, TRUE } from "@proofspace/logic";
import { type Block, MEMORY_SAFETY } from "../graph/edges.ts";
import { words } from "../parse/keywords.ts";
import {
  descendants,
  hasEffect,
  malformed,
  optional,
  part,
  type Syntax,
  unparenthesised,
  unsupported,
} from "../text/syntax.ts";
import type { Callable, Context, Value } from "./context.ts";
import { convert, toInteger, truthOf } from "./conversions.ts";
import { sizeType } from "./expressions.ts";
import { changeExternals } from "./externals.ts";
import { currentFrame } from "./jumps.ts";
import { stringBytes } from "./lvalues.ts";
import { nonlocalCall } from "./nonlocal.ts";
import { allocate, newBlock, pointerAt, startOf } from "./places.ts";
import { promisedOf, standardCall } from "./standard-calls.ts";
import { basicType, INT, integerType, pointerTo, type Type, VOID, wordBits } from "./types.ts";
import { arbitrary, byCases, letEscape } from "./values.ts";

const HALTING = words(
  "exit _exit _Exit quick_exit abort __assert_fail __VERIFIER_error reach_error __builtin_trap __builtin_abort",
);
const OUTPUT = words("printf fprintf puts fputs putchar putc fputc fflush perror");
/** Functions that do more to a run than return, and built-ins that do not evaluate all their arguments. */
const IRREGULAR = new RegExp(
  `^_*(?:builtin_)?(?:${[
    "(?:sig)?(?:set|long)jmp|(?:set|swap)context|v?fork|exec[lv]p?e?|syscall|pthread_\\w+|thrd_\\w+",
    "raise|(?:tg?)?kill|killpg|pause|u?alarm|setitimer",
    "sem_(?:timed|clock)?wait|semop|semtimedop|mtx_\\w+|cnd_\\w+|call_once|futex|flock|lockf|flockfile",
    "sig(?:suspend|wait|waitinfo|pause|queue)|wait(?:pid|id|[34])?|msg(?:rcv|snd)|mq_(?:receive|send)|aio_suspend",
    "pipe2?|socketpair|mkfifo(?:at)?|eventfd|signalfd|timerfd_create|timer_settime|p?(?:select|poll)|epoll_p?wait|accept4?",
    "clone|daemon|fexecve|reboot|setrlimit|longjmp_chk",
    "choose_expr|constant_p|classify_type|(?:dynamic_)?object_size",
  ].join("|")})$`,
);
/** Functions of the C library that may end the run. A file may also mean one of its own by such a name. */
const MAY_HALT =
  /^(?:v?errx?|error(?:_at_line)?|__assert(?:_perror_fail)?|__(?:stack_)?chk_fail|__builtin_unreachable)$/;
/** Functions of the C library that call none of the program's. */
const NO_CALLBACK =
  /^(?:mem(?:set|cpy|move|cmp|chr)|str(?:n?(?:cpy|cat|cmp|len|dup)|r?chr|str|to(?:u?ll?|d))|realloc|ato[il]|sn?printf|[fs]?scanf|fgets)$/;
const NOTHING: Value = { kind: "opaque", type: VOID };

/** Of the functions that only a header declares, those whose result can be used. */
const RESULT_TYPES = new Map(
  Object.entries({
    int: "rand atoi getchar getc fgetc scanf fscanf sscanf strcmp strncmp memcmp isdigit isalpha isspace toupper tolower",
    long: "random atol time",
    "unsigned long": "strlen",
    double: "sqrt pow fabs floor ceil exp log sin cos",
  }).flatMap(([type, names]) => names.split(" ").map((name) => [name, type])),
);

const INPUT_TYPES = new Map(
  Object.entries({
    bool: "_Bool",
    _Bool: "_Bool",
    char: "char",
    uchar: "unsigned char",
    short: "short",
    ushort: "unsigned short",
    int: "int",
    uint: "unsigned",
    unsigned: "unsigned",
    long: "long",
    ulong: "unsigned long",
    size_t: "unsigned long",
    longlong: "long long",
    ulonglong: "unsigned long long",
    float: "float",
    double: "double",
  }),
);

function input(c: Context, node: Syntax, suffix: string, declared: Type | undefined): Value {
  const named = INPUT_TYPES.get(suffix);
  const type = named ? basicType(named, c.dialect.model) : suffix === "pointer" ? pointerTo(VOID) : undefined;
  return arbitrary(c, declared ?? type ?? unsupported(node, `an input of the type ${suffix}`));
}

/** Allocation never fails, as in the competitions. */
function allocation(c: Context, storage: Block["storage"], factors: readonly Value[]): Value {
  const size = factors.reduce((bytes, factor) => multiply(bytes, toInteger(c, factor, sizeType(c)).term), constant(1));
  const block = newBlock(c, { name: `memory${c.flow.position.line}`, size, storage, zeroed: factors.length > 1 });
  allocate(c, block);
  if (storage === "alloca") currentFrame(c).allocas.push(block);
  return pointerAt(startOf(block), VOID);
}

function magnitude(c: Context, value: Value, bits: number): Value {
  const { type, term } = toInteger(c, value, integerType(bits, true));
  return byCases(c, type, { min: 0n }, [
    { when: ge(term, 0), term },
    { when: lt(term, 0), term: negate(term) },
  ]);
}

/** By SV-COMP's rules a false assumption loops for ever. Elsewhere the run is over. */
function assume(c: Context, condition: Formula): void {
  if (c.dialect.machine && !c.threads) {
    const stuck = c.flow.location();
    c.flow.link(c.flow.here, stuck, { guard: not(condition) });
    c.flow.link(stuck, stuck, { effect: { kind: "loop" } });
    c.markHead(stuck, c.flow.position, "__VERIFIER_assume");
  }
  c.flow.step({ guard: condition, effect: { kind: "halt" } });
}

function modelled(c: Context, node: Syntax, name: string, values: readonly Value[]): Value | undefined {
  const argument = (index: number) => values[index] ?? malformed(node, `${name} needs more arguments`);
  switch (name.replace(/^__builtin_/, "")) {
    case "__VERIFIER_assume":
      assume(c, truthOf(c, argument(0)));
      return NOTHING;
    case "__VERIFIER_assert":
    case "assert":
      c.flow.step({ guard: truthOf(c, argument(0)), effect: { kind: "halt" } });
      return NOTHING;
    case "malloc":
      return allocation(c, "heap", [argument(0)]);
    case "calloc":
      return allocation(c, "heap", [argument(0), argument(1)]);
    case "alloca":
      return allocation(c, "alloca", [argument(0)]);
    case "free": {
      const address = convert(c, argument(0), pointerTo(VOID));
      if (address.kind === "pointer") c.flow.perform({ kind: "free", address });
      return NOTHING;
    }
    case "abs":
      return magnitude(c, argument(0), INT.bits);
    case "labs":
      return magnitude(c, argument(0), wordBits(c.dialect.model));
    case "llabs":
      return magnitude(c, argument(0), 64);
    default:
      return name === "__builtin_expect" ? convert(c, argument(0), basicType("long", c.dialect.model)) : undefined;
  }
}

/** Headers spell in capitals the macros that may evaluate an argument twice, or never. */
function mayRepeatEffect(call: Syntax, name: string): boolean {
  return !/[a-z]/.test(name) && descendants(part(call, "arguments")).some(hasEffect);
}

/** Whether a call that prints may be given `%n`. */
function mayCount(call: Syntax): boolean {
  const format = part(call, "arguments")
    .children.map(stringBytes)
    .find((bytes) => bytes !== undefined);
  return /printf$/.test(call.token.text) && (!format || /%[^a-gi-km-suvxA-Z%]*n/.test(String.fromCharCode(...format)));
}

/** A function with no body returns, and changes only what its arguments point to and the library's variables. */
function unknownCall(
  c: Context,
  node: Syntax,
  name: string,
  known: Callable | undefined,
  values: readonly Value[],
): Value {
  const approximates = `the function ${name}, which has no body`;
  if (OUTPUT.has(name)) {
    // `%n` writes through a pointer.
    for (const value of c.threads && !mayCount(node) ? [] : values) letEscape(c, value);
    return arbitrary(c, known?.type.result ?? INT, approximates);
  }
  // One that cannot return could also loop for ever, or jump.
  const ends = known?.noreturn && c.followsLibrary && !IRREGULAR.test(name) && !MAY_HALT.test(name);
  if (ends) {
    c.assumes.add("functions with no body that cannot return end the run");
    if (values.some(({ kind }) => kind === "pointer")) c.callbacks.passed ??= node;
  }
  if (ends || MAY_HALT.test(name)) {
    c.nonlocal.mayExit = true;
    c.flow.step({ guard: known?.noreturn ? FALSE : TRUE, effect: { kind: "halt" }, approximates });
    return arbitrary(c, known?.type.result ?? INT, approximates);
  }
  if (known?.noreturn || IRREGULAR.test(name)) unsupported(node, `a call of ${name}`);
  if (!known && c.program.headers !== "none" && mayRepeatEffect(node, name)) {
    unsupported(node, `a side effect in an argument of ${name}, which may be a macro`);
  }
  c.assumes.add("functions with no body return");
  const passesMemory = values.some((value) => value.kind !== "integer" && value.type.kind !== "floating");
  if (passesMemory) {
    if (!NO_CALLBACK.test(name)) c.callbacks.passed ??= node;
    if (c.threads && values.some(({ type }) => type.kind === "pointer" && type.target.kind === "function"))
      unsupported(node, `a function that is given to ${name}`);
    c.assumes.add(MEMORY_SAFETY);
  }
  for (const value of values) letEscape(c, value);
  changeExternals(c, approximates);
  if (passesMemory || !known) c.flow.step({ approximates });
  if (known || c.program.headers === "none") return arbitrary(c, known?.type.result ?? INT, approximates);
  const listed = RESULT_TYPES.get(name);
  return listed
    ? arbitrary(c, basicType(listed, c.dialect.model), approximates)
    : { kind: "opaque", type: { kind: "unknown", name: `of ${name}` } };
}

/** A call of a function that the file does not define. */
export function callLibrary(
  c: Context,
  node: Syntax,
  name: string,
  known: Callable | undefined,
  values: readonly Value[],
): Value {
  const threaded = c.threads?.call(node, name, values);
  if (threaded) return threaded;
  const standard = c.followsLibrary && (nonlocalCall(c, node, name, values) ?? standardCall(c, node, name, values));
  if (standard) return standard;
  if (HALTING.has(name)) {
    c.flow.step({ guard: FALSE, effect: { kind: "halt" } });
    return arbitrary(c, known?.type.result ?? INT);
  }
  const suffix = /^__VERIFIER_nondet_(.+)$/.exec(name)?.[1];
  if (suffix) return input(c, node, suffix, known?.type.result);
  const exact = modelled(c, node, name, values);
  if (exact || !c.followsLibrary) return exact ?? unknownCall(c, node, name, known, values);
  const promised = promisedOf(c, name, values);
  return promised(unknownCall(c, node, name, known, values));
}

/** Whether the program calls a function of the libraries of threads, locks and atomic objects. */
export function usesThreads(root: Syntax): boolean {
  return descendants(root).some((node) => {
    const callee = node.type === "call_expression" ? optional(node, "function") : undefined;
    const { token, entity } = callee ? unparenthesised(callee) : node;
    const isOwn =
      entity &&
      (entity.kind !== "function" || entity.declarations.some(({ node }) => node.type === "function_definition"));
    return (
      callee !== undefined &&
      !isOwn &&
      /^(?:pthread|sem|thrd|mtx|cnd|tss|__atomic|__c11_atomic|__sync)_/.test(token.text)
    );
  });
}

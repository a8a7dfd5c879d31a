/** The part of z3-solver's Emscripten module that we call. Its version is pinned, for this is not its public API. */
interface Emscripten {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, text: number): number;
  UTF8ToString(pointer: number): string;
}

interface FunctionTable {
  readonly length: number;
  get(index: number): unknown;
}

interface Instance {
  readonly exports: { readonly __indirect_function_table: FunctionTable };
}

declare const WebAssembly: {
  Instance: new (module: CompiledZ3, imports: object) => Instance;
};

/** Z3's WebAssembly module. Compile it once and send it to each worker: they then share its machine code. */
export type CompiledZ3 = object;

/** Z3's JavaScript half: what `z3-solver/build/z3-built.js` exports. */
export type Z3Glue = (hooks: object) => Promise<Emscripten>;

/** One Z3 context that reads SMT-LIB commands. */
export interface Z3Context {
  evaluate(commands: string): string;
  close(): void;
}

export interface Z3 {
  newContext(): Z3Context;
}

/** Z3 looks a function up on each C++ call that may throw. The table never changes, and a cache saves 40% of a query. */
function cacheLookups(table: FunctionTable): void {
  const lookUp = table.get.bind(table);
  const cache = new Array<unknown>(table.length).fill(undefined);
  table.get = (index) => (cache[index] ??= lookUp(index));
}

function newContext(em: Emscripten): Z3Context {
  const config = em._Z3_mk_config();
  const context = em._Z3_mk_context(config);
  em._Z3_del_config(config);
  em._set_noop_error_handler(context);
  return {
    // The asynchronous binding reuses the stack that holds its text, and has answered `sat` for `unsat`.
    // A long text overflows that stack too. So the call is synchronous, and the text is on the heap.
    evaluate(commands) {
      const bytes = new TextEncoder().encode(`${commands}\0`);
      const pointer = em._malloc(bytes.length) >>> 0;
      if (pointer === 0) throw new Error("Z3 is out of memory");
      em.HEAPU8.set(bytes, pointer);
      const reply = em.UTF8ToString(em._Z3_eval_smtlib2_string(context, pointer));
      em._free(pointer);
      return reply;
    },
    close: () => em._Z3_del_context(context),
  };
}

/** Starts an instance of Z3 in this thread. It starts no thread of its own, so it needs no shutdown. */
export async function instantiateZ3(module: CompiledZ3, glue: Z3Glue): Promise<Z3> {
  const em = await glue({
    print: () => {},
    printErr: () => {},
    instantiateWasm(imports: object, receive: (instance: Instance, module: CompiledZ3) => unknown) {
      const instance = new WebAssembly.Instance(module, imports);
      cacheLookups(instance.exports.__indirect_function_table);
      return receive(instance, module);
    },
  });
  return { newContext: () => newContext(em) };
}

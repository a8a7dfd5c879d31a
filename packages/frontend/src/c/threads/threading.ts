import type { Formula } from "@proofspace/logic";
import { memo } from "@proofspace/logic";
import type { Position } from "@proofspace/program";
import type { Address, Block } from "../graph/edges.ts";
import type { Context, Register, Value } from "../lower/context.ts";
import { store } from "../lower/places.ts";
import type { Type } from "../lower/types.ts";
import { literal, register } from "../lower/values.ts";
import type { Syntax } from "../text/syntax.ts";
import { copyObject } from "./copies.ts";
import { lowerSites } from "./library/creation.ts";
import { meaningOf } from "./library/index.ts";
import { atomically, Call, unmodelledIf } from "./library/sections.ts";
import type { Model } from "./model/model.ts";
import { type Stretch, shuffle } from "./orders.ts";

/** `main`, or one call that creates threads, after inlining. */
export interface Site {
  readonly id: number;
  readonly name: string;
  readonly definition?: Syntax;
  readonly result?: Type;
  readonly parent?: Site;
  readonly position: Position;
  readonly entry: number;
  /** The variable that counts the threads created so far. */
  readonly created: string;
  /** Has a cell at the offset k for the argument, the result and the state of its kth thread. */
  readonly table: Block;
}

/** What the translation keeps of a program with threads, and all that `lower/` does differently there. */
export class Threading {
  readonly sites: Site[] = [];
  /** The site whose code is being lowered. */
  current = 0;
  /** The code that sets up the thread-local variables of that site, and how to forget them before the next. */
  prologue: Context["prologue"];
  readonly forgetters: (() => void)[] = [];
  private readonly own = new Map<string, Register>();
  keys: Block | undefined;
  /** The first memory order that is weaker than sequential consistency. */
  weakOrder: { readonly name: string; readonly position: Position } | undefined;
  /** Whether `main` asks for its own handle, so that another thread could join it. */
  namesMain = false;

  constructor(
    private readonly c: Context,
    readonly property: Model["property"],
  ) {
    this.prologue = c.prologue;
  }

  /** Undefined if the function means what it does in a sequential program. */
  call(node: Syntax, name: string, values: readonly Value[]): Value | undefined {
    return meaningOf(name)?.(new Call(this.c, this, node, name, values));
  }

  /** A variable that the library keeps for each thread, from 0. */
  ownVariable(name: string, type: Type): Register {
    return memo(this.own, `${this.current} ${name}`, () => {
      const holder = register(this.c, type, name);
      this.prologue.push(this.c.flow.aside(() => store(this.c, holder, literal(0))));
      return holder;
    });
  }

  atomically(body: () => Value): Value {
    return atomically(this.c, body);
  }

  unmodelledIf(condition: Formula, construct: string): void {
    unmodelledIf(this.c, condition, construct);
  }

  copy(type: Type, into: Address, from: Address | undefined): void {
    copyObject(this.c, type, into, from);
  }

  shuffle(node: Syntax, operands: readonly Stretch[]): void {
    shuffle(this.c, node, operands);
  }

  lowerSites(): void {
    lowerSites(this.c, this);
  }
}

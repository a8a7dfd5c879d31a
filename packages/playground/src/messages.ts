import type { Ending, News, ProveJob, SimulationView } from "@proofspace/api/portable";
import type { CompiledZ3 } from "@proofspace/logic";

export interface Text {
  readonly name: string;
  readonly text: string;
  /** Of a C file: `assertions`, or else termination. */
  readonly property?: string;
}

export type ToCoordinator = { readonly job: ProveJob & { readonly source: Text } } | { readonly z3: CompiledZ3 };
export type FromCoordinator = News | Ending;

export interface Walk {
  readonly threads: number;
  readonly start: number;
  readonly path: readonly (readonly [number, number])[];
}

/** The short jobs that the page gives to its reader's thread, with what each returns. */
export interface Services {
  /** Gives nothing if the text is a program. */
  read(source: Text): Promise<Ending | undefined>;
  step(source: Text, walk: Walk, z3: CompiledZ3): Promise<SimulationView | Ending>;
  draw(dot: string): Promise<string>;
}

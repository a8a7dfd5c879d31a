import type { Position } from "@proofspace/program";

/** A position in a program that may have several files and headers. */
export interface SourcePosition extends Position {
  /** For text that a header gives, its name and the line in it. The position is that of the `#include`. */
  readonly within?: string;
}

/** The input is malformed, or beyond a stated limit. */
export class InputError extends Error {
  constructor(
    cause: string,
    readonly position: SourcePosition,
  ) {
    super(cause);
  }
}

/** The input is valid, but uses a construct that no reader models. The answer is MAYBE. */
export class Unsupported extends Error {
  constructor(
    construct: string,
    readonly position: SourcePosition,
  ) {
    super(construct);
  }
}

/** A C file needs more than the built-in preprocessor knows. */
export class NeedsPreprocessor extends Unsupported {}

export interface ReadOptions {
  /** For C: whether unsigned and narrow types wrap, as they do by default. */
  readonly integers?: "c" | "mathematical";
  /** For C, SV-COMP's reading on this data model: inputs fit their types, and every conversion wraps. */
  readonly machine?: "ILP32" | "LP64";
  /** For C, a coarser reading, in which a size that is computed may be any value. Some stored certificates number its steps. */
  readonly anySizes?: boolean;
}

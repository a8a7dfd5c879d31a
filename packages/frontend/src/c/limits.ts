/** Past these a file is refused. */
export const MAX_TOKENS = 4_000_000;
export const MAX_NESTING = 600;
export const MAX_INCLUDES = 200;

/** Past these a valid program is not modelled. */
export const MAX_EDGES = 1_000_000;
export const MAX_INLINED_NESTING = 1000;
export const MAX_CONSTANT_BITS = 4096n;

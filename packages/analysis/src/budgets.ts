// The numbers that bound this search. Work is counted as `Solver` counts it, in units of about a microsecond.

/** Sums and differences of two grow with the square of the variables, so beyond this many none is guessed. */
export const MAX_PAIRED_VARIABLES = 6;

/** The most cubes that cover one formula, unless the caller says otherwise. */
export const CUBE_LIMIT = 16;

/** A term that differs from more constants than this is in the default of a switch, which is not worth cutting up. */
export const MAX_HOLES = 3;

/** After this many disjunctions had no room, the rest are not tried. */
export const MAX_MISSES = 4;

/** Limits on the edges that `hull` adds, which keep facts short and readable. */
export const MAX_DIRECTIONS = 24;
export const MAX_DIRECTION_COEFFICIENT = 12n;
export const MAX_DIRECTION_VARIABLES = 4;

/** The most constraints that eliminating one variable may make. Past it, that variable's constraints are dropped. */
export const MAX_COMBINATIONS = 24;

/** A run that squares a value would soon fill the memory. */
export const MAX_SIMULATED_VALUE = 1n << 256n;

/** What it costs to try an edge on numbers. */
export const WORK_PER_EDGE = 4;

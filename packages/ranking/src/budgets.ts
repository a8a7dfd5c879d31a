// The numbers that bound this search. Work is counted as `Solver` counts it, in units of about a microsecond.

/** Z3 does not count the growth of its rationals as work. With more multipliers, a query has overrun by minutes. */
export const MAX_MULTIPLIERS = 300;

/** A formula that the solver cannot refute with this much work is taken to be possible. */
export const POSSIBILITY_WORK = 100_000;

/** Facts of a closed region are guessed from this many runs, each long enough to leave its first phase behind. */
export const SAMPLE_RUNS = 4;
export const SAMPLE_STEPS = 150;

/** Each fact that keeps a guard true may need another, without end. These bound the chain, its guesses and each query. */
export const MAX_SUPPORT_DEPTH = 4;
export const MAX_GUESSES = 12;
export const MONOTONE_QUERY_WORK = 40_000;

/** Z3 does not count its work on polynomials of a high degree, so no budget would stop it. */
export const MAX_DEGREE = 4;
export const MAX_FACTOR_LENGTH = 120;

/** The most terms whose signs are tried, each on its own. */
export const MAX_DRIFTS = 2;

/** Up to this many unknowns, a rank is made as simple as it can be. */
export const FEW_UNKNOWNS = 60;

/** On larger problems Z3 seldom finds a nested rank within the budget. */
export const MAX_NESTED_CUBES = 24;

/** Each cube brings several disjunctions, so this is for lassos and small loops. */
export const MAX_SUPPORTED_CUBES = 8;

/** The most queries spent on ruling out more edges, and on dropping variables, once there is a rank. */
export const IMPROVEMENTS = 4;

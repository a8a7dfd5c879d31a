// The numbers that bound this search. Work is counted as `Solver` counts it, in units of about a microsecond.

// Algorithm 1

/** A lasso that comes back is tried harder, up to the effort of the dearest plug-ins. */
export const MAX_LASSO_EFFORT = 3;

/** What one plug-in may spend on a lasso. Most lassos have a linear rank, which takes far less. */
export const rankingWorkAt = (effort: number): number => 100_000 * 3 ** effort;

/** All that one lasso may take: room for each plug-in, and for the triples. */
export const lassoWorkAt = (effort: number): number => 10 * rankingWorkAt(effort);

/** The search ends after this many rounds in a row that teach it nothing. */
export const MAX_FRUITLESS_ROUNDS = 8;

/** The most combinations of convex cases that one path is split into. */
export const MAX_PATH_CASES = 16;

/** A variable with a larger value than this is taken for a counter, whose values would never end. */
export const MAX_TRACKED_VALUE = 8n;

// The Büchi rule

/** The most unknowns of a path that are varied to tell an equation from a coincidence. */
export const MAX_VARIED_UNKNOWNS = 16;

/** After sequential pruning the Büchi rule succeeds soon or not at all. */
export const BRIEF_ROUNDS = 12;

/** The most work of one round of sampling. The abstraction is held whole, so this bounds its memory too. */
export const SAMPLING_WORK = 20_000_000;
export const BRIEF_SAMPLING_WORK = 1_000_000;

/** Each split doubles the goal. */
export const MAX_GOAL_SPLITS = 3;

/** Lassos of a round. More would mostly repeat each other's proofs. */
export const BUCHI_BATCH = 8;

/** A proof is complete before it is trimmed, so that gets little work. */
export const BUCHI_TRIMMING_WORK = 150_000;

// The rule for every thread count

/** How many lassos are looked at for each that a batch may hold. */
export const LASSO_CHOICE = 4;

/** Lassos of a round for every thread count. More would mostly repeat each other's proofs. */
export const LASSO_BATCH = 4;

/** The lassos of more threads are too many to sample. */
export const MAX_LASSO_THREADS = 4;

/** The factor by which each pass multiplies the work of the probes that are still open. The last is bounded by memory. */
export const PASSES = [1, 4, 12, 36];

/** The differences within a family grow with the square of its size, and the sums of two with the cube. */
export const MAX_PACK = 8;

// Further readings of a C file

/** The work that each engine has on the first reading before another is made. Most programs need no other. */
export const FIRST_READING_WORK = 250_000;

/** The same if the first reading is exact. Another can then only help by unfolding a large machine. */
export const EXACT_READING_WORK = 1_500_000;

/** A machine with fewer steps than this is not worth unfolding. */
export const LARGE_MACHINE_STEPS = 60;

/** Nothing else is started while a reading of long runs is made, which takes seconds. So quick proofs by shapes go first. */
export const LONG_READING_WORK = 250_000;

/** The efforts at which the readings are tried in turn. */
export const REREADING_EFFORTS = [1, 3];

/** A YES that assumes memory safety is there already, so a better one is not worth a long wait. */
export const SAFETY_EFFORT = 1;

/** The rounds of the search for an endless run that a reading of short runs gets, and one of long runs. */
export const SHORT_RUN_ROUNDS = 3;
export const LONG_RUN_ROUNDS = 12;

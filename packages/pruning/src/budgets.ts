// The numbers that bound this search. Work is counted as `Solver` counts it, in units of about a microsecond.

/** A stuck goal is tried again with three times the work, up to this effort. One more would outlast a run. */
export const MAX_EFFORT = 4;

/** The work that one plug-in or analysis may do. A list of tactics counts its limits in these. */
export const budgetAt = (effort: number): number => 60_000 * 3 ** effort;

/** The goals of a round are shared among this many tasks. It is fixed, so that no proof depends on the pool's size. */
export const TASKS_PER_ROUND = 2;

/** The greatest modulus whose residues are all told apart. Of a greater one, only 0 is. */
export const MAX_MODULUS = 12n;

/** However a cell is reached, it is widened after this many growths by one edge. */
export const MAX_GROWTHS = 8;

/** The most cases into which one step divides an edge. */
export const MAX_EDGE_CASES = 8;

/** The most recurring edges that dividing may leave, since a rank has multipliers for each. */
export const dividedEdgesAt = (effort: number): number => 40 * 2 ** effort;

/** How many nodes before a loop the analysis looks at. What matters to a loop is mostly set just before it. */
export const horizonAt = (effort: number): number => 12 * 4 ** effort;

/** With no more variables than this, forgetting some is not worth a step of the proof. */
export const FEW_VARIABLES = 8;

/** The most nonlinearity that joining may put into one edge. Each step of it can square the size of a term. */
export const MAX_JOINED_NONLINEAR = 4;

/** The most comparisons and choices that joining may put into one edge. Its cost is cubic in them. */
export const MAX_JOINED_SIZE = 100;

/** Up to this many variables, the sums and differences of every two are worth bounding. */
export const OCTAGON_VARIABLES = 6;

/** A variable that is bounded in this many ways is the state of a machine, which is unfolded first. */
export const MANY_STATES = 24;

/** The work spent on shortening one proof. Whatever has been dropped by then stays dropped. */
export const TRIMMING_WORK = 25_000;

/** A loop with this many edges is first tried on its counters alone, if it has no more of them than this. */
export const LARGE_LOOP = 40;
export const MAX_COUNTERS = 6;

/** An equation over k monomials takes at least k samples at each node to find, and as many more to trust. */
export const MAX_MONOMIALS = 40;
export const POLYNOMIAL_RUNS = 200;
export const POLYNOMIAL_RUN_LENGTH = 24;

/** An inductive equation mostly follows by algebra, at once. Z3 may search for ever for a model of any other. */
export const POLYNOMIAL_QUERY_WORK = 30_000;

// Beside an environment

/** A settled fact may have this many cases. */
export const MAX_SETTLED_CASES = 4;

/** How many copies a node may get, on average. */
export const COPIES = 12;

/** All of a fixed number of threads are tracked only if their product has no more nodes than this. */
export const MAX_PRODUCT = 5_000;

/** The work spent on dropping the invariants that a proof can do without, which also shortens its check. */
export const INVARIANT_TRIMMING_WORK = 1_500_000;

/** A graph this small is left as it is written, so that its proof speaks of every line. */
export const FEW_LOCATIONS = 8;

/** The most paths that may run through a bypassed location. Each is an arc for every step into it. */
export const MAX_JOINED_PATHS = 6;

/** Kinds of a fixed count are tracked whole only if that multiplies the nodes by no more than this. */
export const MAX_WHOLE = 400;

// A fixed number of threads

/**
 * A variable with more `values` than this is left unknown. Few values come first, since a counter that grows for ever
 * multiplies the states until it is noticed.
 */
export const ENUMERATIONS = [
  { values: 40, work: 1_500_000 },
  { values: 300, work: 12_000_000 },
  { values: 20, work: 6_000_000 },
  { values: 5_000, work: 30_000_000 },
] as const;
export const WORK_PER_STEP = 3;
export const WORK_PER_EVALUATION = 25;

/** What enumeration leaves is pruned only if it has no more edges than this. */
export const MAX_LEFT_EDGES = 3_000;

// Invariants

/** A thread with no more locals than this has facts of them all at every place, dead ones too. */
export const FEW_LOCALS = 4;

/** The moduli of the congruences that are guessed. */
export const MODULI = [2n, 3n, 5n];

/** So many cost later queries less than it costs to ask whether they are needed. */
export const FEW_DISJUNCTIONS = 8;

/** What it takes to state the facts of one place, or of a pair. */
export const WORK_PER_SITE = 300;

/** The work of finding invariants, by richness. Nothing is kept if it runs out, so it is ample. */
export const INFERENCE_WORK = [5_000_000, 10_000_000, 20_000_000] as const;

/** A fact that no sample refutes costs a query, which is worth a hundred samples. */
export const RUNS_PER_PLACE = [2, 3, 5] as const;
export const MOST_RUNS = 100;
export const WORK_PER_SAMPLE = 60;

/** Sample runs take these counts in turn. Few threads meet most often, and more refute bounds that hold only of few. */
export const THREAD_COUNTS = [2, 3, 5, 1, 4, 7];

/** A fixed count above this is not sampled, and its facts come from counter-models alone. */
export const MOST_SAMPLED_THREADS = 14;

/** A sample run lets each thread go round its graph a few times. So does a run from a counterexample to induction. */
export const STEPS_PER_THREAD = 25;
export const SEQUEL_LAPS = 2;

/** A thread at a slow place moves on one turn in this many, so that others overtake it. */
export const LINGERING = 12;

/** Random values may miss a guard. What samples miss, the solver finds later. */
export const TRIES_PER_CHOICE = 6;

/** Each test can double the places of its location. */
export const MAX_TESTS_AT_A_LOCATION = 3;

/** A split may multiply the places by this much, since queries grow with their square. */
export const MAX_SPLIT_GROWTH = 2.5;

/** Each tally is one more variable in every case of every fact. */
export const MAX_TALLIES = 10;

/** The work that may go into guessing the relations of a reading. */
export const RELATIONS_WORK = 3_000_000;

/** How often the states at a loop's head, or a case of a relation, may grow before they are widened. */
export const RELATION_DELAY = 3;

/** A relation with more cases than this is given as their hull. */
export const MAX_RELATION_CASES = 4;

/** Up to this many variables, the sum and difference of every two is bounded in a relation. */
export const RELATION_PAIRS = 10;

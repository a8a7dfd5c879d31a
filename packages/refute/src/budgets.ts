// The numbers that bound this search. Work is counted as `Solver` counts it, in units of about a microsecond.

// Concrete runs of a fixed number of threads

/** For each effort, how many thread counts that are still open get a turn. */
export const TURNS = [4, 8, 8, 8, 8];

/** When the count is open, no more threads than this are tried: faults that need more are rare, and dear to reach. */
export const MAX_OPEN_THREADS = 32;

/** A random run starts afresh after this many states, so that one corner cannot take all the work. */
export const RUN_LENGTH = 400;

/** Each way to violate a sentence is a search of its own, and there may be exponentially many. */
export const MOST_VIOLATIONS = 32;

/** Each way to share the threads among the kinds is a search of its own. */
export const MOST_SHARES = 36;

/** Most faults are shallow, so a probe starts small. Its work grows by `PROBE_GROWTH` with each effort. */
export const PROBE_WORK = 15_000;
export const PROBE_GROWTH = 2.5;

/** With less work than this, too few states are known to look for a cycle. */
export const FIRST_LOOK = 500;

/** What a probe keeps for the plug-ins, which tell whether a loop whose values grow goes on for ever. */
export const DIVERGENCE_WORK = 100_000;

/** A state holds every thread, and a sentence is spelt out for all of them. Past these, a probe would not get started. */
export const MAX_STATED_THREADS = 1000;
export const LARGEST_FORMULA = 50_000;
export const WORK_PER_SPELT = 10;

/** Cycles of one component tend to fail for the same reason. */
export const TRIES_PER_COMPONENT = 6;

/** How many rounds a loop must survive before the plug-ins are asked about it. */
export const TRIAL_ROUNDS = 24;

/** A choice that is harder than this to solve for is not worth one step of one run. */
export const CHOICE_QUERY_WORK = 20_000;

/** The warning of a vacuous YES comes after the answer, and must not hold it up. */
export const VACUITY_THREADS = 3;
export const VACUITY_QUERY_WORK = 100_000;

/** So does that of a stuck thread. A deadlock needs every thread in place, which takes a longer search than one blocked step. */
export const BLOCKING_EFFORT = { nat: 0, await: 1, assume: 1 };

/** Of an array that starts with arbitrary values, only the first cells differ from the rest. Each multiplies the starts. */
export const MOST_VARIED_CELLS = 32;

/** A step that no sample takes is mostly impossible, so few stems to it are given to the solver. */
export const STEMS_PER_MISS = 3;

/** Each residue that is told apart multiplies the states. */
export const LONGEST_PERIOD = 12n;

// Endless runs

/** The work of a round doubles up to a limit. Past it, a new seed finds more than a longer search. */
export const FIRST_ROUND_WORK = 50_000;
export const MAX_ROUND_WORK = 600_000;

/** Symbolic runs seldom get round a loop with this many edges, so every other round they go on with numbers. */
export const LARGE_LOOP = 30;

/** What it takes to make one such run to its full length, and to check it. */
export const RESUMED_WORK = 3_000_000;

/** The steps of a run beyond one for each edge, so that it can go round a loop several times. */
export const MIN_RUN_LENGTH = 20;

/** What the plug-ins may spend, from round to round. Dear ones leave less work for the search itself. */
export const ROUND_EFFORTS = [0, 1, 1, 0, 2, 1];

/** For one thread no other engine looks for an endless run, so this one goes on for about as long as a run may take. */
export const ROUNDS_ALONE = 64;

/** With any number of threads, other engines look at one thread too, and this one is only for what they cannot do. */
export const ROUNDS_AMONG_OTHERS = 2;

/** Only short cycles that a run repeats several times are worth folding into one step. */
export const MAX_FOLDED_PERIOD = 6;
export const MIN_FOLDED_ROUNDS = 4;

/** The terms of a joined edge grow with its steps. */
export const MAX_JOINED_STEPS = 40;

/** What it costs to slice a step, and to join it. */
export const WORK_PER_GRAPH_STEP = 30;
export const WORK_PER_JOINED_STEP = 5;

/** A run that ends in a longer cycle is given to the plug-ins as a graph instead. */
export const MAX_FINAL_PERIOD = 12;

/** A simulated run is kept whole. Longer stems are left to acceleration. */
export const MAX_RUN_LENGTH = 20_000;

/** One in how many steps of a run's first half resamples the policy. */
export const RESAMPLING_PERIODS = [1000, 1, 4, 16];

/** What a plug-in may spend on a candidate loop at the lowest effort. Most candidates end, so it is little. */
export const CANDIDATE_WORK = 150_000;

/** A trace that is harder than this to satisfy is dropped, for there are many others. */
export const TRACE_QUERY_WORK = 60_000;

/** What it costs to extend a symbolic trace. */
export const WORK_PER_TRACE_STEP = 40;

/** Each tested term that may show an edge to be transient costs a pass over the graph. */
export const MAX_TRANSIENT_TERMS = 12;

/** A walk looks back for a few short cycles only, since each costs queries at every step. */
export const MAX_CYCLES = 4;
export const MAX_CYCLE_LENGTH = 40;

/** Each acceleration of an accelerated cycle can raise the degree of its terms. */
export const MAX_NESTING = 4;

/** An acceleration may miss some rounds, so one in this many laps that follow it is pursued all the same. */
export const PERSISTENCE = 8;

/** Whether a cycle can be taken twice is asked often, and a wrong guess costs little. */
export const REPETITION_QUERY_WORK = 20_000;

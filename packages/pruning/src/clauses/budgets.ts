// The numbers that bound the search for clauses. Work is in the solver's units, of about a microsecond.

/**
 * Each attempt starts afresh, once the other engines have done so much work: `cells` for any number of threads with
 * arrays, where only a counterexample can come sooner, and else `others`. A larger vocabulary makes each query dearer.
 * The work is also the seed. How long an attempt takes depends much on its first guesses, so one that runs out is repeated.
 */
export const ATTEMPTS = [
  { richness: 0, arity: 2, work: 300_000, cells: 0, others: 600_000 },
  { richness: 0, arity: 2, work: 14_000_000, cells: 200_000, others: 5_000_000 },
  { richness: 0, arity: 2, work: 21_000_000, cells: 0, others: 0 },
  { richness: 1, arity: 2, work: 20_000_000, cells: 0, others: 10_000_000 },
  { richness: 1, arity: 3, work: 60_000_000, cells: 0, others: 20_000_000 },
] as const;

/** With fewer, a clause can hold just because there is no room between two identities and the ends. */
export const SAMPLED_THREADS = 5;
/** Where `init` asks for more threads than those. */
export const MOST_THREADS = 8;
/** First states for each count, if `init` leaves values open. */
export const STARTS_PER_COUNT = 8;
export const RUN_LENGTH = 40;
/** Half of the runs start from one of so many of the newest states, near which more is likely to be new. */
export const RECENT_STATES = 200;
/** Random values for a step's choices, before it counts as impossible. */
export const CHOICE_TRIES = 24;
/** Steps in one batch of samples. Sampling goes on until a batch shows few new views, or for `MOST_BATCHES`. */
export const BATCH = 2_000;
export const MOST_BATCHES = 20;
/** Wrong guesses are the main cost, so each earns more samples, for as long as those show much that is new. */
export const BATCHES_PER_DROP = 3;
/** First states of a limit program in its first batch. Later batches have fewer. */
export const LIMIT_STARTS = 400;
export const WORK_PER_STEP = 2;

/** Numbers that each term is compared with. */
export const MAX_CONSTANTS = 6;
export const MAX_LITERALS = 4;
/** Branches of one search for hitting sets, and the sets that are then widened. */
export const MAX_BRANCHES = 400;
export const CANDIDATES_PER_VIEW = 4;
/** The longest clause, as `costOf` counts, that is guessed of a query's own threads before any other is looked at. */
export const CENTRAL_COST = 5;
/** Models of one query, after which it is given up. */
export const MAX_MODELS = 200;
/** Instances that one model may add. More would bury the few that matter. */
export const INSTANCES_PER_MODEL = 8;
/** A clause whose induction takes more work than this in one query is given up, as another is likely to do. */
export const QUERY_WORK = 600_000;

/** A limit program that ends this many rounds in a sample is taken to end them for ever. */
export const MAX_ROUNDS = 5;
/** Runs of a limit program by which leaders are chosen. */
export const TRIAL_RUNS = 400;
/** Steps for each thread and place: enough for `MAX_ROUNDS` rounds of a lock with a scan. */
export const TRIAL_LENGTH = 12;
/** How many choices of leaders are tried, and the work that each gets first. It triples with each turn. */
export const MAX_WATCHES = 12;
export const FIRST_TURN = 700_000;
/** A term that is a rank at all is shown to be bounded by a few clauses. */
export const RANK_WORK = 1_000_000;
export const MAX_FATES = 60;

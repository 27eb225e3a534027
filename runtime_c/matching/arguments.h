/* What a search of a candidate space is given. */
#include "matching/sets.h"

/* call->numbers */
enum {
    SS_PATTERN_SIZE,
    SS_CANDIDATES,  /* how many graph vertices are candidates of some pattern vertex */
    SS_RELATIONS,
    SS_REQUIRED,    /* the first so many relations are edges, and the rest anti-edges */
    SS_TECHNIQUES,
    SS_MEMO_BYTES, /* for all threads together */
    SS_POLL_NODES,  /* a thread looks for idle threads and pauses once in so many nodes */
    SS_EAGER_BLOCKS, /* a pattern vertex with no more blocks of candidates starts with a domain */
    SS_PROBE_FAILURES, /* that the first task of a probe may spend */
};

/* The bits of SS_TECHNIQUES, named as for --disable. */
enum {
    SS_ADAPTIVE = 1 << 0,
    SS_LOOKAHEAD = 1 << 1,
    SS_ALLDIFF = 1 << 2,
    SS_BACKJUMP = 1 << 3,
    SS_LEAVES = 1 << 4,
    SS_PARTS = 1 << 5,
    SS_MEMO = 1 << 6,
    SS_EQUIVALENCE = 1 << 7,
};

/* call->arrays. The first are sets of pattern vertices, one for each pattern vertex. */
enum {
    SS_JOINED,   /* by an edge */
    SS_REPELLED, /* by an anti-edge that some pair of their candidates breaks */
    SS_RIVALS,   /* that share a candidate with it */
    SS_ABOVE,    /* whose images must be numbered above its own, to break symmetry */
    SS_BELOW,
    SS_TWINS,    /* that an automorphism swaps with it, moving nothing else */
    SS_TARGETS,  /* for each relation, the other ends of its edges or anti-edges */
    SS_CANDIDATE_BITS,
    SS_CANDIDATE_COUNTS,
    SS_EQUIVALENT, /* whether swapping a candidate with the one before changes nothing */
    SS_NAMES,      /* what a row says for each candidate */
    SS_RANKS,      /* each pattern vertex's place in the fixed order, which also breaks ties */
    SS_WEIGHTS,    /* how often a probe failed at each */
    SS_GUIDE,      /* the candidate to try first for each, or -1 */
    SS_ROWS,       /* from here on, the offsets and the blocks of each relation */
};

/* call->sums */
enum { SS_TOTAL, SS_FAILURES, SS_REFUTATIONS, SS_NODES };

typedef struct {
    int size, relations, required, techniques;
    uint32_t candidates, blocks;
    const set_t *joined, *repelled, *rivals, *above, *below, *twins, *targets;
    const uint32_t *candidate_bits, *candidate_counts, *ranks;
    const uint8_t *equivalent;
    const int64_t *names, *guide;
    const void *const *rows;
} space_t;

static space_t space_of(const ss_call *call) {
    const int64_t *numbers = call->numbers;
    const void *const *arrays = call->arrays;
    return (space_t){
        .size = numbers[SS_PATTERN_SIZE],
        .relations = numbers[SS_RELATIONS],
        .required = numbers[SS_REQUIRED],
        .techniques = numbers[SS_TECHNIQUES],
        .candidates = numbers[SS_CANDIDATES],
        .blocks = (numbers[SS_CANDIDATES] + 31) / 32,
        .joined = arrays[SS_JOINED],
        .repelled = arrays[SS_REPELLED],
        .rivals = arrays[SS_RIVALS],
        .above = arrays[SS_ABOVE],
        .below = arrays[SS_BELOW],
        .twins = arrays[SS_TWINS],
        .targets = arrays[SS_TARGETS],
        .candidate_bits = arrays[SS_CANDIDATE_BITS],
        .candidate_counts = arrays[SS_CANDIDATE_COUNTS],
        .ranks = arrays[SS_RANKS],
        .equivalent = arrays[SS_EQUIVALENT],
        .names = arrays[SS_NAMES],
        .guide = arrays[SS_GUIDE],
        .rows = arrays + SS_ROWS,
    };
}

SS_INLINE const uint32_t *candidates_of(const space_t *space, int u) {
    return space->candidate_bits + (size_t)u * space->blocks;
}

SS_INLINE bool is_candidate(const space_t *space, int u, vertex_t x) {
    return candidates_of(space, u)[x / 32] & bit_of(x);
}

SS_INLINE set_t ordered_with(const space_t *space, int u) {
    return space->above[u] | space->below[u];
}

/* The places that are left to each pattern vertex within one hard search, and what follows from
 * them in polynomial time: that a cycle cannot close, or that some vertices lack room. */

typedef struct {
    uint64_t *set[MAX_VERTICES];
    int64_t size[MAX_VERTICES];
    members_t changed;   /* those whose neighbours have not caught up */
    members_t unvisited; /* those that have not yet narrowed their neighbours */
    uint64_t *spare;     /* the free memory after the sets */
} choices;

/* Scanning a word or a neighbour is so much cheaper than a step of the search. */
enum { SCANS_PER_STEP = 4 };

static void copy_choices(search *state, choices *copy, uint64_t *const *sets, uint64_t *room) {
    EACH_MEMBER(v, state->pattern->everyone) {
        int64_t words = state->pattern->words[v];
        for (int64_t word = 0; word < words; word++) room[word] = set_word(sets[v], word);
        copy->set[v] = room;
        copy->size[v] = set_size(room, words);
        room += words;
        state->steps -= words / SCANS_PER_STEP;
    }
    copy->spare = room;
}

/* The set must not be empty. This is its vertex of the highest degree. */
SS_INLINE vertex_t first_place(const uint64_t *set) {
    int64_t word = 0;
    while (!set[word]) word++;
    return (vertex_t)(64 * word + __builtin_ctzll(set[word]));
}

static void pin(const candidate *pattern, choices *left, int v, vertex_t place) {
    memset(left->set[v], 0, pattern->words[v] * sizeof(uint64_t));
    left->set[v][place / 64] = (uint64_t)1 << place % 64;
    left->size[v] = 1;
    left->changed |= MEMBER(v);
}

/* Those to whom this place in v's class is still open. */
static members_t contenders(const candidate *pattern, const choices *left, int v, vertex_t place) {
    members_t found = 0;
    EACH_MEMBER(w, pattern->everyone)
        if (pattern->shape.label[w] == pattern->shape.label[v] && set_holds(left->set[w], place))
            found |= MEMBER(w);
    return found;
}

/* A small loss from a large set is passed on only once: it may be of the hubs, on which all else
 * hangs, but a run of such losses rarely decides anything. False if no place is left. */
SS_INLINE bool shrink(choices *left, int v, int64_t size) {
    int64_t slight = left->unvisited & MEMBER(v) ? 0 : size / 16;
    if (left->size[v] - size > slight) left->changed |= MEMBER(v);
    return (left->size[v] = size) > 0;
}

static bool deny(choices *left, members_t vertices, vertex_t place) {
    EACH_MEMBER(v, vertices) {
        left->set[v][place / 64] &= ~((uint64_t)1 << place % 64);
        if (!shrink(left, v, left->size[v] - 1)) return false;
    }
    return true;
}

/* Both keep the places of the half-edge's far end that are adjacent to v's. Each gives
 * the number of its scans. */
static int64_t keep_reached(const search *state, choices *left, int v, half_edge along) {
    int64_t words = state->pattern->words[along.to], scans = 0;
    uint64_t *reached = memset(left->spare, 0, words * sizeof *reached);
    for (int64_t word = 0; word < state->pattern->words[v]; word++)
        EACH_MEMBER(bit, left->set[v][word]) {
            span row = neighbours_in(&state->job->index, along.first_word, 64 * word + bit);
            for (scans += row.end - row.first; row.first < row.end; row.first++)
                reached[*row.first / 64] |= (uint64_t)1 << *row.first % 64;
        }
    set_keep(left->set[along.to], reached, words);
    return scans;
}

static int64_t keep_reaching(const search *state, choices *left, int v, half_edge along) {
    int64_t back = state->pattern->half_edges[along.back].first_word, scans = 0;
    for (int64_t word = 0; word < state->pattern->words[along.to]; word++)
        EACH_MEMBER(bit, left->set[along.to][word]) {
            span row = neighbours_in(&state->job->index, back, 64 * word + bit);
            const vertex_t *target = row.first;
            while (target < row.end && !set_holds(left->set[v], *target)) target++;
            if (target == row.end) left->set[along.to][word] &= ~((uint64_t)1 << bit);
            scans += target - row.first + SCANS_PER_STEP;
        }
    return scans;
}

/* Arc consistency, from the smallest sets outwards, while `steps` stays above `reserve`. */
static bool propagate(search *state, choices *left, int64_t reserve) {
    const candidate *pattern = state->pattern;
    while (left->changed && state->steps > reserve && !ss_stopped(state->job->call)) {
        int v = smallest(left->size, left->changed);
        left->changed &= ~MEMBER(v);
        left->unvisited &= ~MEMBER(v);
        if (left->size[v] == 1) {
            vertex_t place = first_place(left->set[v]);
            if (!deny(left, contenders(pattern, left, v, place) & ~MEMBER(v), place)) return false;
        }
        EACH_HALF_EDGE(a, pattern, v) {
            half_edge along = pattern->half_edges[a];
            int64_t words = pattern->words[along.to];
            int64_t scans = 2 * left->size[v] < left->size[along.to]
                                ? keep_reached(state, left, v, along)
                                : keep_reaching(state, left, v, along);
            state->steps -= 1 + (scans + words) / SCANS_PER_STEP;
            if (!shrink(left, along.to, set_size(left->set[along.to], words))) return false;
        }
    }
    return true;
}

typedef struct {
    const candidate *pattern;
    const choices *left;
    members_t matched, tried;
    vertex_t place[MAX_VERTICES];
} matching;

static bool augment_matching(matching *pairs, int v) {
    const candidate *pattern = pairs->pattern;
    pairs->tried |= MEMBER(v);
    for (int64_t word = 0; word < pattern->words[v]; word++)
        EACH_MEMBER(bit, pairs->left->set[v][word]) {
            vertex_t place = (vertex_t)(64 * word + bit);
            int holder = -1;
            EACH_MEMBER(w, pairs->matched)
                if (pairs->place[w] == place && pattern->shape.label[w] == pattern->shape.label[v])
                    holder = w;
            if (holder >= 0 && (pairs->tried & MEMBER(holder) || !augment_matching(pairs, holder)))
                continue;
            pairs->place[v] = place;
            return true;
        }
    return false;
}

/* Whether all can have different places. One with a place for every vertex is never in the way. */
static bool has_room(const candidate *pattern, const choices *left) {
    matching pairs = {.pattern = pattern, .left = left};
    EACH_MEMBER(v, pattern->everyone) {
        if (left->size[v] >= pattern->shape.vertices) continue;
        pairs.tried = 0;
        if (!augment_matching(&pairs, v)) return false;
        pairs.matched |= MEMBER(v);
    }
    return true;
}

/* The search for a witness: one mapping that takes a given pattern vertex to a given graph vertex.
 *
 * It branches on the most constrained vertex next to those that are `fixed`. A vertex whose
 * neighbours are all fixed constrains nothing, so it is never branched on: it floats in a bipartite
 * matching, and gives way to whoever needs its place. A failure comes with its conflict set, the
 * fixed vertices that caused it, and the search jumps back to the last of them (Prosser, 1993). */

/* Outcomes whose conflict set is empty, and which so unwind the whole search. */
#define WITNESSED MEMBER(63)
#define GAVE_UP MEMBER(62)

enum { PROBES = 8 };

typedef struct {
    const mining *job;
    const candidate *pattern;
    uint8_t *holders[MAX_VERTICES]; /* over each vertex's class: 1 + who is there, or 0 */
    uint64_t *const *allowed;       /* the set that each vertex must stay in */
    span reach[2 * MAX_EDGES];      /* the places that each half-edge to a fixed vertex allows */
    int64_t steps;                  /* that it may still take */
    bool randomised;                /* it tries places from a random one on, not the hubs first */
    members_t fixed;
    members_t explorers; /* the vertices that prefer places which are not yet confirmed */
    vertex_t image[MAX_VERTICES];
    uint32_t rng;
} search;

/* Of v's half-edges to fixed vertices, the one that leaves it the fewest places. */
SS_INLINE int tightest_half_edge(const search *state, int v) {
    int tightest = 0;
    int64_t fewest = INT64_MAX;
    EACH_HALF_EDGE(a, state->pattern, v) {
        if (!(state->fixed & MEMBER(state->pattern->half_edges[a].to))) continue;
        int64_t places = state->reach[a].end - state->reach[a].first;
        if (places < fewest) fewest = places, tightest = a;
    }
    return tightest;
}

/* Whether a place on the tightest half-edge suits the others, whoever may hold it. */
SS_INLINE bool suits(const search *state, int v, int tightest, vertex_t place) {
    if (!set_holds(state->allowed[v], place)) return false;
    EACH_HALF_EDGE(a, state->pattern, v)
        if (a != tightest && state->fixed & MEMBER(state->pattern->half_edges[a].to) &&
            !span_holds(state->reach[a], place))
            return false;
    return true;
}

SS_INLINE void put(search *state, int v, vertex_t place) {
    state->image[v] = place;
    state->holders[v][place] = (uint8_t)(v + 1);
}

SS_INLINE uint64_t random_below(search *state, uint64_t bound) {
    state->rng = state->rng * 1664525u + 1013904223u;
    return bound * state->rng >> 32;
}

/* A witness confirms more if it goes where none has been, so a vertex that explores first looks at
 * a few places, from a pseudo-random one on, for one that is free and not confirmed. */
SS_INLINE const vertex_t *unconfirmed_place(search *state, int v, int tightest) {
    if (!(state->explorers & MEMBER(v))) return NULL;
    span places = state->reach[tightest];
    uint64_t count = places.end - places.first;
    if (count > PROBES) {
        places.first += random_below(state, count - PROBES + 1);
        places.end = places.first + PROBES;
    }
    while (places.end > places.first) {
        vertex_t place = *--places.end;
        if (!set_holds(state->pattern->confirmed[v], place) && !state->holders[v][place] &&
            suits(state, v, tightest, place))
            return places.end;
    }
    return NULL;
}

/* Finds a place for a floating vertex, along an augmenting path if need be. `involved` gathers the
 * floating vertices that were tried, and the conflict set. */
static bool augment(search *state, int v, members_t *involved) {
    int tightest = tightest_half_edge(state, v);
    const vertex_t *fresh = unconfirmed_place(state, v, tightest);
    if (fresh) {
        put(state, v, *fresh);
        return true;
    }
    members_t rivals = 0;
    /* From the lowest degree up, which leaves the hubs to vertices that need them. */
    for (span places = state->reach[tightest]; places.end > places.first; state->steps--) {
        vertex_t place = *--places.end;
        if (!suits(state, v, tightest, place)) continue;
        if (!state->holders[v][place]) {
            put(state, v, place);
            return true;
        }
        rivals |= MEMBER(state->holders[v][place] - 1);
    }
    *involved |= MEMBER(v) | state->pattern->neighbours[v] | (rivals & state->fixed);
    EACH_MEMBER(rival, rivals) {
        vertex_t place = state->image[rival];
        if (!(*involved & MEMBER(rival)) && augment(state, rival, involved)) {
            put(state, v, place);
            return true;
        }
    }
    return false;
}

/* Prefers a vertex that closes more cycles, and then one with fewer places. */
SS_INLINE int most_constrained(const search *state, members_t open, int *tightest) {
    int best = 0;
    int64_t lowest = INT64_MAX;
    EACH_MEMBER(v, open) {
        int a = tightest_half_edge(state, v);
        int64_t anchors = member_count(state->pattern->neighbours[v] & state->fixed);
        int64_t score = (state->reach[a].end - state->reach[a].first) - (anchors << 32);
        if (score < lowest) lowest = score, best = v, *tightest = a;
    }
    return best;
}

static members_t try_place(search *state, int v, vertex_t place, members_t open);

/* `open` is the vertices next to fixed ones that have no place yet. */
static members_t branch(search *state, members_t open) {
    if (ss_stopped(state->job->call)) return GAVE_UP;
    int tightest = 0, v = most_constrained(state, open, &tightest);
    members_t conflicts = state->pattern->neighbours[v] & state->fixed;
    span places = state->reach[tightest];
    int64_t count = places.end - places.first;
    const vertex_t *place = unconfirmed_place(state, v, tightest);
    if (!place) place = places.first + (state->randomised ? random_below(state, count) : 0);
    for (; count--; place = place + 1 < places.end ? place + 1 : places.first) {
        if (--state->steps < 0) return GAVE_UP;
        if (!suits(state, v, tightest, *place)) continue;
        members_t outcome = try_place(state, v, *place, open);
        if (!(outcome & MEMBER(v))) return outcome;
        conflicts |= outcome;
    }
    return conflicts & ~MEMBER(v);
}

/* Goes on from a vertex that has just been fixed. After a witness, `image` still holds it. */
static members_t advance(search *state, int v, members_t open) {
    const candidate *pattern = state->pattern;
    const relation_index *index = &state->job->index;
    EACH_HALF_EDGE(a, pattern, v) {
        half_edge own = pattern->half_edges[a];
        if (!(state->fixed & MEMBER(own.to)))
            state->reach[own.back] = neighbours_in(index, own.first_word, state->image[v]);
    }
    members_t floated = 0, outcome = 0;
    EACH_MEMBER(w, pattern->neighbours[v] & ~state->fixed) {
        if (pattern->neighbours[w] & ~state->fixed) continue;
        members_t involved = 0;
        if (!augment(state, w, &involved)) {
            outcome = involved & state->fixed;
            break;
        }
        floated |= MEMBER(w);
    }
    open = (open | pattern->neighbours[v]) & ~state->fixed & ~floated;
    if (!outcome) outcome = open ? branch(state, open) : WITNESSED;
    EACH_MEMBER(w, floated) state->holders[w][state->image[w]] = 0;
    return outcome;
}

static members_t try_place(search *state, int v, vertex_t place, members_t open) {
    int holder = state->holders[v][place] - 1;
    if (holder >= 0 && state->fixed & MEMBER(holder)) return MEMBER(v) | MEMBER(holder);
    members_t involved = 0;
    put(state, v, place);
    state->fixed |= MEMBER(v);
    bool vacant = holder < 0 || augment(state, holder, &involved);
    members_t outcome = vacant ? advance(state, v, open) : involved & state->fixed;
    state->fixed &= ~MEMBER(v);
    state->holders[v][place] = vacant ? 0 : (uint8_t)(holder + 1);
    return outcome;
}

/* `holders` has a zero for each graph vertex, and every search leaves it so. */
static void begin_searches(search *state, const mining *job, const candidate *pattern,
                           uint8_t *holders, members_t explorers) {
    state->job = job;
    state->pattern = pattern;
    state->fixed = 0;
    state->explorers = explorers;
    state->allowed = pattern->possible;
    EACH_MEMBER(v, pattern->everyone)
        state->holders[v] = holders + job->index.class_start[pattern->shape.label[v]];
}

/* WITNESSED, GAVE_UP, or anything else if there is no witness. */
static members_t find_witness(search *state, int v, vertex_t place, int64_t steps) {
    state->steps = steps;
    return try_place(state, v, place, 0);
}

/* Many short searches. Even where witnesses abound, one wrong turn can hold up a long one. */
static members_t random_restarts(search *state, int v, vertex_t place, int64_t steps) {
    int64_t length = (int64_t)4 << (64 - __builtin_clzll(steps)) / 2; /* about 4 sqrt(steps) */
    members_t outcome = GAVE_UP;
    state->randomised = true;
    for (; steps > 0 && outcome == GAVE_UP && !ss_stopped(state->job->call); steps -= length)
        outcome = find_witness(state, v, place, length);
    state->randomised = false;
    return outcome;
}

/* The search for a witness: one mapping that takes a given pattern vertex to a given graph vertex.
 *
 * It branches on the most constrained vertex next to those that are `fixed`. A vertex whose
 * neighbours are all fixed constrains nothing, so it is never branched on: it floats in a bipartite
 * matching, and gives way to whoever needs its place. A failure comes with its culprits, the fixed
 * vertices that caused it, and the search jumps back to the last of them (Prosser, 1993). */

/* Outcomes that name no culprit, and so unwind the whole search. */
#define WITNESSED MEMBER(63)
#define GAVE_UP MEMBER(62)

enum { GLANCES = 8 };

typedef struct {
    const mining *job;
    const candidate *pattern;
    uint8_t *holders[MAX_VERTICES]; /* over each vertex's class: 1 + who is there, or 0 */
    uint64_t *const *allowed;        /* the set that each vertex must stay in */
    span reach[2 * MAX_EDGES];      /* where each arm to a fixed vertex lets its own vertex go */
    int64_t steps;                   /* that it may still take */
    bool wandering;                  /* it tries places from a random one on, not the hubs first */
    members_t fixed, explorers;
    vertex_t image[MAX_VERTICES];
    uint32_t dice;
} search;

/* Of v's arms to fixed vertices, the one that leaves it the fewest places. */
SS_INLINE int tightest_arm(const search *state, int v) {
    int tightest = 0;
    int64_t fewest = INT64_MAX;
    EACH_ARM(a, state->pattern, v) {
        if (!(state->fixed & MEMBER(state->pattern->arms[a].to))) continue;
        int64_t places = state->reach[a].end - state->reach[a].first;
        if (places < fewest) fewest = places, tightest = a;
    }
    return tightest;
}

/* Whether a place on the tightest arm suits the others, whoever may hold it. */
SS_INLINE bool suits(const search *state, int v, int tightest, vertex_t place) {
    if (!set_holds(state->allowed[v], place)) return false;
    EACH_ARM(a, state->pattern, v)
        if (a != tightest && state->fixed & MEMBER(state->pattern->arms[a].to) &&
            !span_holds(state->reach[a], place))
            return false;
    return true;
}

SS_INLINE void put(search *state, int v, vertex_t place) {
    state->image[v] = place;
    state->holders[v][place] = (uint8_t)(v + 1);
}

SS_INLINE uint64_t roll(search *state, uint64_t sides) {
    state->dice = state->dice * 1664525u + 1013904223u;
    return sides * state->dice >> 32;
}

/* A witness confirms more if it goes where none has been, so a vertex that explores first looks at
 * a few places, from a pseudo-random one on, for one that is free and not confirmed. */
SS_INLINE const vertex_t *fresh_place(search *state, int v, int tightest) {
    if (!(state->explorers & MEMBER(v))) return NULL;
    span places = state->reach[tightest];
    uint64_t count = places.end - places.first;
    if (count > GLANCES) {
        places.first += roll(state, count - GLANCES + 1);
        places.end = places.first + GLANCES;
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
 * floating vertices that were tried, and the culprits. */
static bool seat(search *state, int v, members_t *involved) {
    int tightest = tightest_arm(state, v);
    const vertex_t *fresh = fresh_place(state, v, tightest);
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
        if (!(*involved & MEMBER(rival)) && seat(state, rival, involved)) {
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
        int a = tightest_arm(state, v);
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
    members_t culprits = state->pattern->neighbours[v] & state->fixed;
    span places = state->reach[tightest];
    int64_t count = places.end - places.first;
    const vertex_t *place = fresh_place(state, v, tightest);
    if (!place) place = places.first + (state->wandering ? roll(state, count) : 0);
    for (; count--; place = place + 1 < places.end ? place + 1 : places.first) {
        if (--state->steps < 0) return GAVE_UP;
        if (!suits(state, v, tightest, *place)) continue;
        members_t outcome = try_place(state, v, *place, open);
        if (!(outcome & MEMBER(v))) return outcome;
        culprits |= outcome;
    }
    return culprits & ~MEMBER(v);
}

/* Goes on from a vertex that has just been fixed. After a witness, `image` still holds it. */
static members_t advance(search *state, int v, members_t open) {
    const candidate *pattern = state->pattern;
    EACH_ARM(a, pattern, v) {
        arm own = pattern->arms[a];
        if (!(state->fixed & MEMBER(own.to)))
            state->reach[own.back] = links_of(&state->job->index, own.first_word, state->image[v]);
    }
    members_t seated = 0, outcome = 0;
    EACH_MEMBER(w, pattern->neighbours[v] & ~state->fixed) {
        if (pattern->neighbours[w] & ~state->fixed) continue;
        members_t involved = 0;
        if (!seat(state, w, &involved)) {
            outcome = involved & state->fixed;
            break;
        }
        seated |= MEMBER(w);
    }
    open = (open | pattern->neighbours[v]) & ~state->fixed & ~seated;
    if (!outcome) outcome = open ? branch(state, open) : WITNESSED;
    EACH_MEMBER(w, seated) state->holders[w][state->image[w]] = 0;
    return outcome;
}

static members_t try_place(search *state, int v, vertex_t place, members_t open) {
    int holder = state->holders[v][place] - 1;
    if (holder >= 0 && state->fixed & MEMBER(holder)) return MEMBER(v) | MEMBER(holder);
    members_t involved = 0;
    put(state, v, place);
    state->fixed |= MEMBER(v);
    bool vacant = holder < 0 || seat(state, holder, &involved);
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
static members_t wander(search *state, int v, vertex_t place, int64_t steps) {
    int64_t length = (int64_t)4 << (64 - __builtin_clzll(steps)) / 2; /* about 4 sqrt(steps) */
    members_t outcome = GAVE_UP;
    state->wandering = true;
    for (; steps > 0 && outcome == GAVE_UP && !ss_stopped(state->job->call); steps -= length)
        outcome = find_witness(state, v, place, length);
    state->wandering = false;
    return outcome;
}

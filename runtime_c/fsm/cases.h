/* The search for a witness where plain backtracking has given up.
 *
 * That happens where walks abound and paths do not: in a small dense cluster, or behind a hub that
 * a walk may pass twice. So this splits into cases by who takes the nearest hub, if anyone does.
 * In each it propagates, counts the room that is left, and lets the plain search try again. */

#define REFUTED ((members_t)0)

/* The plain search, within the choices, for at most so many of the steps that are left. */
static members_t try_plainly(search *state, const choices *left, int root, int64_t steps) {
    int64_t others = state->steps - steps;
    state->allowed = left->set;
    members_t outcome = find_witness(state, root, first_place(left->set[root]), steps);
    state->allowed = state->pattern->possible;
    state->steps += others;
    return outcome == WITNESSED || outcome == GAVE_UP ? outcome : REFUTED;
}

/* The first plain search gets `patience` steps more than propagation took. */
static members_t split_cases(search *state, choices *left, int root, int64_t patience) {
    const candidate *pattern = state->pattern;
    for (;; patience = 0) {
        int64_t before = state->steps, reserve = before - before / 4;
        if (!propagate(state, left, reserve) || !has_room(pattern, left)) return REFUTED;
        members_t undecided = 0;
        EACH_MEMBER(v, pattern->everyone) undecided |= left->size[v] > 1 ? MEMBER(v) : 0;
        int64_t steps = undecided ? before - state->steps + patience : state->steps;
        members_t outcome = try_plainly(state, left, root, steps);
        if (outcome != GAVE_UP || !undecided) return outcome;

        int nearest = smallest(left->size, undecided);
        vertex_t hub = first_place(left->set[nearest]);
        members_t rivals = contenders(pattern, left, nearest, hub);
        EACH_MEMBER(v, rivals & undecided) {
            if (state->steps < 0 || ss_stopped(state->job->call)) return GAVE_UP;
            choices within = {.changed = left->changed};
            copy_choices(state, &within, left->set, left->spare);
            pin(pattern, &within, v, hub);
            if ((outcome = split_cases(state, &within, root, 0)) != REFUTED) return outcome;
        }
        if (!deny(left, rivals & undecided, hub)) return REFUTED;
    }
}

/* Like `find_witness`. For k vertices, `room` holds k + 1 copies of all their sets. */
static members_t find_by_cases(search *state, int v, vertex_t place, int64_t steps,
                               uint64_t *room) {
    choices left = {.unvisited = state->pattern->everyone};
    state->steps = steps;
    copy_choices(state, &left, state->pattern->possible, room);
    pin(state->pattern, &left, v, place);
    EACH_MEMBER(w, state->pattern->everyone)
        if (!left.size[w]) return REFUTED;
    return split_cases(state, &left, v, steps / 4);
}

enum { MIN_GROUP = 4 };

/* The bits of one word of a set that stand for the places [first, end). */
SS_INLINE uint64_t within_range(int64_t word, int64_t first, int64_t end) {
    int64_t below = first - 64 * word, above = 64 * (word + 1) - end;
    if (below >= 64 || above >= 64) return 0;
    return UINT64_MAX << (below > 0 ? below : 0) & UINT64_MAX >> (above > 0 ? above : 0);
}

/* Refutes many of v's unconfirmed places in [first, end) at once, by supposing that v takes one of
 * them and propagating. Places of like degree tend to fail for one reason, such as the few hubs
 * behind them all, so the range is halved while the steps last. Gives the number removed. */
static int64_t refute_range(search *state, candidate *pattern, int v, int64_t first, int64_t end,
                            int64_t steps, uint64_t *room) {
    choices left = {.changed = MEMBER(v), .unvisited = pattern->everyone};
    uint64_t *possible = pattern->possible[v];
    state->steps = steps;
    copy_choices(state, &left, pattern->possible, room);
    for (int64_t word = 0; word < pattern->words[v]; word++)
        left.set[v][word] &= within_range(word, first, end) & ~pattern->confirmed[v][word];
    int64_t group = left.size[v] = set_size(left.set[v], pattern->words[v]);
    if (group < MIN_GROUP) return 0;
    if (!propagate(state, &left, 0) || !has_room(pattern, &left)) {
        for (int64_t word = 0; word < pattern->words[v]; word++)
            possible[word] &= ~within_range(word, first, end) | pattern->confirmed[v][word];
        pattern->size[v] -= group;
        return group;
    }
    int64_t each = state->steps / 2, middle = (first + end) / 2;
    if (each <= steps - state->steps || ss_stopped(state->job->call)) return 0;
    int64_t removed = refute_range(state, pattern, v, middle, end, each, room);
    return removed + refute_range(state, pattern, v, first, middle, each, room);
}

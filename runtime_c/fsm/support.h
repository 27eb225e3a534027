/* The exact minimum-image support, with as few vertices decided as it takes.
 *
 * The smallest `possible` set bounds the support from above. That is the support as soon as every
 * domain has as many vertices confirmed, so only the smallest is ever decided in full. Searches are
 * cut short at first and given longer in each round: most hard vertices never need an answer. */

enum { FIRST_STEPS = 256, STEP_GROWTH = 16 };

/* Restores arc consistency after the `shrunk` orbits lost vertices. False if it is infrequent. */
static bool make_consistent(worker *self, candidate *pattern, members_t shrunk) {
    const mining *job = &self->team->job;
    members_t changed[MAX_VERTICES] = {0}, waiting = 0;
    while (support_bound(pattern) >= job->threshold && !ss_stopped(job->call)) {
        EACH_MEMBER(v, shrunk)
            EACH_MEMBER(w, pattern->neighbours[v]) {
                changed[pattern->orbit[w]] |= MEMBER(v);
                waiting |= MEMBER(pattern->orbit[w]);
            }
        if (!waiting) return true;
        int v = smallest(pattern->size, waiting);
        sweep_test test = {pattern, v, ARC_CONSISTENCY, .changed = changed[v]};
        int64_t removed = run_sweep(self, test, INT64_MAX);
        changed[v] = 0;
        waiting &= ~MEMBER(v);
        /* Round a cycle, small losses can go on for as many turns as the graph has vertices. */
        shrunk = removed > (is_tree(pattern) ? 0 : pattern->size[v] / 32) ? MEMBER(v) : 0;
    }
    return false;
}

SS_INLINE int64_t shortfall(const candidate *pattern, int v) {
    return support_bound(pattern) - set_size(pattern->confirmed[v], pattern->words[v]);
}

/* The vertices with too few confirmations. When there are none, the bound is the support. */
static members_t in_doubt(const candidate *pattern) {
    members_t doubtful = 0;
    EACH_MEMBER(v, pattern->everyone) {
        int leader = pattern->orbit[v];
        if (leader == (int)v ? shortfall(pattern, v) > 0 : doubtful >> leader & 1)
            doubtful |= MEMBER(v);
    }
    return doubtful;
}

/* The method for a round in which each search gets so many steps. */
static sweep_test round_of(candidate *pattern, int64_t steps) {
    sweep_test test = {.pattern = pattern, .steps = steps};
    int64_t words = 0;
    EACH_MEMBER(v, pattern->everyone) words += pattern->words[v];
    /* Each case begins with a copy of all the sets, which must leave it steps to search with. */
    test.method = steps == FIRST_STEPS ? FIRST_SEARCH
                  : steps > 4 * words  ? SEARCH_BY_CASES
                                       : LONGER_SEARCH;
    return test;
}

/* Before a later round, spends a little of what it would cost on refuting places in groups. */
static int64_t refute_groups(worker *self, const sweep_test *test) {
    candidate *pattern = test->pattern;
    int v = test->vertex;
    if (test->method == FIRST_SEARCH || test->steps > INT32_MAX) return 0;
    int64_t undecided = pattern->size[v] - set_size(pattern->confirmed[v], pattern->words[v]);
    begin_searches(&self->state, &self->team->job, pattern, self->holders, 0);
    return refute_range(&self->state, pattern, v, 0, 64 * pattern->words[v],
                        undecided * (test->steps / 16), self->choice_room);
}

/* One round of searches, over the smallest domains first. Gives the orbits that lost vertices. */
static members_t search_domains(worker *self, candidate *pattern, int64_t steps) {
    sweep_test test = round_of(pattern, steps);
    members_t shrunk = 0, waiting = pattern->leaders;
    while (waiting && support_bound(pattern) >= self->team->job.threshold) {
        int v = test.vertex = smallest(pattern->size, waiting);
        if (shortfall(pattern, v) > 0 && refute_groups(self, &test)) shrunk |= MEMBER(v);
        int64_t wanted = shortfall(pattern, v);
        if (wanted > 0 && support_bound(pattern) >= self->team->job.threshold) {
            test.explorers = test.method == FIRST_SEARCH ? in_doubt(pattern) : 0;
            if (run_sweep(self, test, wanted)) shrunk |= MEMBER(v);
        }
        waiting &= ~MEMBER(v);
    }
    return shrunk;
}

SS_INLINE int64_t more_steps(int64_t steps) {
    return steps < INT64_MAX / STEP_GROWTH ? steps * STEP_GROWTH : steps;
}

/* Gives 0 for a support below the threshold, and when the call is stopped. */
static int64_t find_support(worker *self, candidate *pattern) {
    if (!make_consistent(self, pattern, pattern->leaders)) return 0;
    if (consistency_is_enough(pattern)) return support_bound(pattern);
    for (int64_t steps = FIRST_STEPS;; steps = more_steps(steps)) {
        members_t shrunk = search_domains(self, pattern, steps);
        if (support_bound(pattern) >= self->team->job.threshold && !in_doubt(pattern))
            return support_bound(pattern);
        if (!make_consistent(self, pattern, shrunk)) return 0;
    }
}

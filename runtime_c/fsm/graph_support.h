/* The support in a collection: the number of graphs that hold a pattern.
 *
 * Each such graph has a vertex in every domain. So whatever rules a pattern out by the sizes of its
 * domains holds here too, and one witness for each graph, in the smallest domain, does the rest. */

SS_INLINE int64_t graph_words(const mining *job) { return (job->graph_count + 63) / 64; }

SS_INLINE void set_add(uint64_t *set, vertex_t v) { set[v / 64] |= (uint64_t)1 << v % 64; }

SS_INLINE const int32_t *graphs_of_places(const mining *job, const candidate *pattern, int v) {
    return job->graph_of + job->index.class_start[pattern->shape.label[v]];
}

/* How many graphs have a possible place for v. */
static int64_t graphs_reached(worker *self, const candidate *pattern, int v) {
    const mining *job = &self->team->job;
    const int32_t *graph_of = graphs_of_places(job, pattern, v);
    uint64_t *reached = self->graph_room + graph_words(job);
    memset(reached, 0, graph_words(job) * sizeof *reached);
    for (int64_t word = 0; word < pattern->words[v]; word++)
        EACH_MEMBER(bit, pattern->possible[v][word]) set_add(reached, graph_of[64 * word + bit]);
    return set_size(reached, graph_words(job));
}

/* One round of searches, in the graphs that have no witness yet. The places in the other graphs
 * need no answer, and are marked as confirmed. */
static void search_graphs(worker *self, const sweep_test *test, uint64_t *held) {
    const mining *job = &self->team->job;
    candidate *pattern = test->pattern;
    int v = test->vertex;
    const int32_t *graph_of = graphs_of_places(job, pattern, v);
    uint64_t *possible = pattern->possible[v], *settled = pattern->confirmed[v];
    begin_searches(&self->state, job, pattern, self->holders, 0);
    for (int64_t word = 0; word < pattern->words[v] && !ss_stopped(job->call); word++)
        EACH_MEMBER(bit, possible[word] & ~settled[word]) {
            vertex_t place = (vertex_t)(64 * word + bit);
            members_t outcome =
                set_holds(held, graph_of[place]) ? WITNESSED : decide(self, test, place);
            if (outcome == WITNESSED) {
                set_add(held, graph_of[place]);
                set_add(settled, place);
            } else if (outcome != GAVE_UP) {
                possible[word] &= ~((uint64_t)1 << bit);
                pattern->size[v]--;
            }
        }
}

/* Gives 0 for a support below the threshold, and when the call is stopped. It leaves the graphs
 * that hold the pattern in `graph_room`. */
static int64_t find_graph_support(worker *self, candidate *pattern) {
    const mining *job = &self->team->job;
    uint64_t *held = memset(self->graph_room, 0, graph_words(job) * sizeof *held);
    if (!make_consistent(self, pattern, pattern->leaders)) return 0;
    int v = smallest(pattern->size, pattern->leaders);
    for (int64_t steps = FIRST_STEPS; !ss_stopped(job->call); steps = more_steps(steps)) {
        int64_t bound = graphs_reached(self, pattern, v);
        if (bound < job->threshold) return 0;
        if (bound == set_size(held, graph_words(job))) return bound;
        sweep_test test = round_of(pattern, steps);
        test.vertex = v;
        refute_groups(self, &test);
        search_graphs(self, &test, held);
    }
    return 0;
}

/* The triangle index: for each edge, the neighbours that its two ends have in common.
 *
 * An edge is kept at its end of lower degree, whose few lesser neighbours are quick to search.
 * The list of the edge at place e is members[starts[e]] up to members[starts[e + 1]].
 */
typedef struct {
    const int64_t *starts;
    const vertex_t *members;
} ss_index;

SS_INLINE int64_t ss_index_place(ss_relation graph, vertex_t u, vertex_t v) {
    const vertex_t keeper = u > v ? u : v, other = u > v ? v : u;
    return graph.offsets[keeper] + ss_rank(ss_lesser_neighbours(graph, keeper), other);
}

/* The two vertices must be adjacent. */
SS_HELPER ss_list ss_common(ss_index index, ss_relation graph, vertex_t u, vertex_t v) {
    const int64_t *start = index.starts + ss_index_place(graph, u, v);
    return (ss_list){index.members + start[0], start[1] - start[0]};
}

/* Without `starts`, finds each list's size; with them, its members. */
SS_INLINE void ss_index_edges(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts,
                              const int64_t *starts) {
    const ss_relation graph = ss_relation_at(worker->arrays, 1);
    uint32_t *const out = worker->call->sums[0];
    for (vertex_t u = first; u < last && !ss_stopped(worker->call); u++) {
        const ss_list lower = ss_greater_neighbours(graph, u);
        ss_marks *const marks = ss_mark(&worker->marks[0], ss_neighbours(graph, u));
        for (uint32_t j = 0; j < lower.size; j++) {
            if (!(parts >> j % SS_PARTS & 1)) continue;
            ss_prefetch(graph, lower, j, false);
            const ss_list list = ss_neighbours(graph, lower.at[j]);
            const int64_t place = ss_index_place(graph, u, lower.at[j]);
            if (!starts) out[place] = ss_intersect_size(marks, list);
            else if (starts[place] < starts[place + 1]) {
                const ss_list common = ss_intersect(marks, list, worker->buffers[0]);
                memcpy(out + starts[place], common.at, common.size * sizeof *out);
            }
        }
    }
}

static void ss_size_lists(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    ss_index_edges(worker, first, last, parts, NULL);
}

static void ss_fill_lists(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    ss_index_edges(worker, first, last, parts, worker->arrays[4]);
}

int ss_size_index(ss_call *call) {
    return ss_sweep(call, &(ss_needs){.sweep = ss_size_lists, .marks = 1});
}

int ss_fill_index(ss_call *call) {
    return ss_sweep(call, &(ss_needs){.sweep = ss_fill_lists, .marks = 1, .buffers = 1});
}

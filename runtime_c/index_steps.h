/* The two steps that build the triangle index. Their inputs are the graph, and then `starts`. */

/* Without `starts`, finds each list's size; with them, its members. */
SS_INLINE void ss_index_edges(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts,
                              const int64_t *starts) {
    const ss_relation graph = ss_get_relation(worker, 0);
    uint32_t *const out = worker->call->sums[0];
    for (vertex_t u = first; u < last && !ss_stopped(worker->call); u++) {
        const ss_list greater = ss_greater_neighbours(graph, u);
        ss_marks *const marks = ss_mark(&worker->marks[0], ss_neighbours(graph, u));
        for (uint32_t j = 0; j < greater.size; j++) {
            if (!ss_is_own_turn(parts, j)) continue;
            ss_prefetch(graph, greater, j, SS_WHOLE);
            const ss_list list = ss_neighbours(graph, greater.at[j]);
            const int64_t place = ss_index_place(graph, u, greater.at[j]);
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
    ss_index_edges(worker, first, last, parts, ss_get_input(worker, 3));
}

int ss_size_index(ss_call *call) {
    return ss_sweep(call, &(ss_needs){.sweep = ss_size_lists, .marks = 1});
}

int ss_fill_index(ss_call *call) {
    return ss_sweep(call, &(ss_needs){.sweep = ss_fill_lists, .marks = 1, .buffers = 1});
}

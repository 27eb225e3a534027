/* v0-v1 v0-v3 v0-v4 v1-v2 v1-v3 v2-v4 v0<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    if (ss_neighbours(graph0, v0).size < 3) return;
    const ss_list set0 = ss_neighbours(graph0, v0);
    if (set0.size < 2) return;
    const ss_list set1 = ss_greater_neighbours(graph0, v0);
    ss_local_adjacency *const local_rows0 = ss_forget_rows(ss_get_local_adjacency(worker, 0));
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set0);
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set1, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        if (ss_neighbours(graph0, v1).size < 3) continue;
        const ss_list row0 = ss_local_row(local_rows0, marks0, graph0, v1, ss_get_buffer(worker, 0));
        const ss_list set2 = row0;
        if (!set2.size) continue;
        const ss_list set3 = ss_neighbours(graph0, v1);
        ss_marks *const marks1 = ss_mark(ss_get_marks(worker, 1), set2);
        for (uint32_t j2 = 0; j2 < set3.size; j2++) {
            const vertex_t v2 SS_UNUSED = set3.at[j2];
            if (ss_is_stopped(worker)) return;
            if (v2 == v0) continue;
            const bool taken0 = ss_holds(ss_neighbours(graph0, v0), v2);
            const ss_list row1 = ss_local_row(local_rows0, marks0, graph0, v2, ss_get_buffer(worker, 1));
            const ss_list set4 = row1;
            const uint32_t size0 = ss_intersect_size(marks1, row1);
            if (ss_choose_apart((set2.size - taken0), 1, (set4.size - 1), 1, size0)) ss_found(worker, 0);
        }
    }
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .local_adjacencies = 1,
        .marks = 2,
        .buffers = 2,
        .totals = 1,
    };
    return ss_sweep(call, &needs);
}

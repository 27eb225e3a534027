/* v0-v1 v0-v2 v0-v3 v1-v3 v1-v4 v2-v4 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 1);
    const ss_relation graph1 = ss_get_relation(worker, 4);
    const ss_relation graph2 = ss_get_relation(worker, 7);
    const ss_relation graph3 = ss_get_relation(worker, 10);
    const ss_relation graph4 = ss_get_relation(worker, 13);
    const ss_relation graph5 = ss_get_relation(worker, 16);
    count_t total0 = 0;
    if (!ss_is_among(ss_get_input(worker, 0), v0)) return;
    if (ss_neighbours(graph0, v0).size < 3) return;
    const ss_list set0 = ss_neighbours(graph1, v0);
    if (set0.size < 2) return;
    const ss_list set1 = ss_neighbours(graph2, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set0);
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph3, set1, j1, false);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        if (ss_neighbours(graph0, v1).size < 3) continue;
        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph3, v1));
        if (!size0) continue;
        count_t sum0 = 0;
        const ss_list set2 = ss_neighbours(graph4, v1);
        ss_marks *const marks1 = ss_mark(ss_get_marks(worker, 1), set2);
        for (uint32_t j2 = 0; j2 < set0.size; j2++) {
            ss_prefetch(graph5, set0, j2, false);
            const vertex_t v2 SS_UNUSED = set0.at[j2];
            if (ss_is_stopped(worker)) return;
            const bool taken0 = ss_holds(ss_neighbours(graph3, v1), v2);
            const uint32_t size1 = ss_intersect_size(marks1, ss_neighbours(graph5, v2));
            sum0 = ss_plus(sum0, ss_times((size0 - taken0), (size1 - 1)));
        }
        total0 = ss_plus(total0, sum0);
    }
    ss_keep_total(worker, 0, total0);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 2,
        .totals = 1,
    };
    return ss_sweep(call, &needs);
}

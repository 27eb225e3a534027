/* v0-v1 v0-v2 v0-v3 v1-v2 v1-v3 v0<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    if (ss_neighbours(graph0, v0).size < 3) return;
    const ss_list set0 = ss_neighbours(graph0, v0);
    if (set0.size < 2) return;
    const ss_list set1 = ss_greater_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set0);
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set1, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        if (ss_neighbours(graph0, v1).size < 3) continue;
        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph0, v1));
        total0 = ss_plus(total0, ss_choose(size0, 2));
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
        .marks = 1,
        .totals = 1,
    };
    return ss_sweep(call, &needs);
}

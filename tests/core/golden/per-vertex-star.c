/* v0-v1 v0-v2 v0-v3 v0-v4 v0-v5 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t *const output0 = ss_get_output(worker, 0);
    if (ss_neighbours(graph0, v0).size < 5) return;
    const ss_list set0 = ss_neighbours(graph0, v0);
    if (set0.size < 5) return;
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        ss_store(output0, v1, ss_choose((set0.size - 1), 4), ss_is_contended(worker));
    }
}

/* v0-v1 v0-v2 v0-v3 v0-v4 v0-v5
 * v0-v1 v0-v2 v0-v3 v0-v4 v0-v5 */
static inline void sweep0_1(ss_worker *worker, vertex_t v0, uint64_t parts) {
    if (!(parts & 1)) return;
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t *const output0 = ss_get_output(worker, 0);
    count_t total0 = 0;
    if (ss_neighbours(graph0, v0).size < 5) return;
    const ss_list set0 = ss_neighbours(graph0, v0);
    ss_store(output0, v0, ss_choose(set0.size, 5), ss_is_contended(worker));
    total0 = ss_plus(total0, ss_choose(set0.size, 5));
    ss_keep_total(worker, 0, total0);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
        sweep0_1(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = -1, .narrow = false, .scattered = true},
    };
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .totals = 1,
        .outputs = 1,
        .output = outputs,
    };
    return ss_sweep(call, &needs);
}

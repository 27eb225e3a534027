/* total0: v0-x v0<x
 * total1: x-v0 y-v0
 * total2: v0-x v0-y x-v1 y-v1 v0<x v0<y v0<v1
 * total2: x-v0 y-v0 v0<x v0<y */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    if (!(parts & 1)) return;
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    count_t total1 = 0;
    count_t total2 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph0, v0);
    count_t sum0 = 0;
    ss_accumulator sums0 = ss_open_accumulator(ss_get_narrow_accumulator(worker, 0), v0, ss_vertex_count(worker));
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set2 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        ss_accumulate_list(&sums0, set2, 1);
    }
    ss_settle(&sums0);
    for (size_t j1 = 0; j1 < ss_touched_count(&sums0); j1++) {
        const size_t v1 = ss_touched_key(&sums0, j1);
        const count_t weight0 = ss_lookup(&sums0, v1);
        sum0 += (count_t)weight0 * weight0;
    }
    total0 += (count_t)2 * set0.size;
    total1 += (count_t)set1.size * set1.size;
    total2 += (count_t)4 * sum0;
    total2 += (count_t)2 * set0.size * set0.size;
    ss_keep_total(worker, 0, total0);
    ss_keep_total(worker, 1, total1);
    ss_clear(&sums0);
    ss_keep_total(worker, 2, total2);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .narrow_accumulators = 1,
        .totals = 3,
    };
    return ss_sweep(call, &needs);
}

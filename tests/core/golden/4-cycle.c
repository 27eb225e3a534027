
/* total0: v0-x v0<x
 * total1: x-v0 y-v0
 * total2: v1-x v1-y x-v0 y-v0 v1<x v1<y v1<v0
 * total2: x-v0 y-v0 v0<x v0<y */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    if (!(parts & 1)) return;
    const ss_relation graph0 = ss_relation_at(worker->arrays, 1);
    count_t total0 = 0;
    count_t total1 = 0;
    count_t total2 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph0, v0);
    count_t sum0 = 0;
    ss_narrow_accumulator tally0 = worker->narrow_accumulators[0];
    SS_BETWEEN(tally0, 0, v0);
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        ss_prefetch(graph0, set1, j1, false);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_stopped(worker->call)) return;
        const ss_list set2 = ss_less_than(ss_lesser_neighbours(graph0, v1), v0);
        for (uint32_t j2 = 0; j2 < set2.size; j2++) {
            const vertex_t v2 SS_UNUSED = set2.at[j2];
            SS_ACCUMULATE(tally0, v2, 1);
        }
        SS_CHECK_DENSITY(tally0);
    }
    for (size_t j1 = 0; j1 < SS_KEY_COUNT(tally0); j1++) {
        const size_t v1 = SS_KEY(tally0, j1);
        const count_t weight0 = tally0.cells[v1];
        sum0 += (count_t)weight0 * weight0;
    }
    total0 += (count_t)2 * set0.size;
    total1 += (count_t)set1.size * set1.size;
    total2 += (count_t)4 * sum0;
    total2 += (count_t)2 * set0.size * set0.size;
    worker->totals[0] = ss_plus(worker->totals[0], total0);
    worker->totals[1] = ss_plus(worker->totals[1], total1);
    SS_CLEAR(tally0);
    worker->totals[2] = ss_plus(worker->totals[2], total2);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_stopped(worker->call); v0++) {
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

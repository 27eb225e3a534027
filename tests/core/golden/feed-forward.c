/* total0: v0<-v1 v0<-x v1<-x v0<v1 x<v1
 * total0: v0<-x v0<-v1 x<-v1 v0<v1 x<v1
 * total0: v0->v1 v0<-x v1<-x v0<v1 x<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    const ss_relation graph1 = ss_get_relation(worker, 3);
    count_t sum0 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set1);
    count_t sum1 = 0;
    count_t sum2 = 0;
    const ss_list set2 = ss_greater_neighbours(graph1, v0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_LESSER);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const uint32_t size0 = ss_intersect_size(marks0, ss_lesser_neighbours(graph0, v1));
        const uint32_t size1 = ss_intersect_size(marks0, ss_lesser_neighbours(graph1, v1));
        sum0 += size0;
        sum1 += size1;
    }
    for (uint32_t j1 = 0; j1 < set2.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set2, j1, SS_LESSER);
        const vertex_t v1 SS_UNUSED = set2.at[j1];
        if (ss_is_stopped(worker)) return;
        const uint32_t size2 = ss_intersect_size(marks0, ss_lesser_neighbours(graph0, v1));
        sum2 += size2;
    }
    total0 += sum0;
    total0 += sum1;
    total0 += sum2;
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

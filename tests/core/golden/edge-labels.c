/* total0: v0-x
 * total1: x-v0 y<-v0 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    if (!(parts & 1)) return;
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    const ss_relation graph1 = ss_get_relation(worker, 3);
    const ss_relation graph2 = ss_get_relation(worker, 6);
    count_t total1 = 0;
    const ss_list set0 = ss_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph1, v0);
    const ss_list set2 = ss_neighbours(graph2, v0);
    total0 += set0.size;
    total1 += (count_t)set1.size * set2.size;
    ss_keep_total(worker, 0, total0);
    ss_keep_total(worker, 1, total1);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .totals = 2,
    };
    return ss_sweep(call, &needs);
}

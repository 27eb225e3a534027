/* table1, table3: x-v0 x-v1 v0-v1 v0<v1
 * total0: v0-x v0<x
 * total1: x-v0 y-v0
 * total3: x-v1 y-v0 v0-v1 v0<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    uint32_t *const output0 = ss_get_output(worker, 0);
    count_t *const output1 = ss_get_output(worker, 1);
    count_t total0 = 0;
    count_t total1 = 0;
    count_t total3 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set1);
    count_t sum0 = 0;
    count_t sum1 = 0;
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph0, v1));
        const ss_list set2 = ss_neighbours(graph0, v1);
        const count_t ways0 = size0;
        ss_store_narrow(output0, ss_place(graph0, set0, j1), ways0, parts != SS_ALL_PARTS);
        sum0 += ways0;
        ss_store(output1, v1, ways0, ss_is_contended(worker));
        sum1 += set2.size;
    }
    ss_store(output1, v0, sum0, ss_is_contended(worker));
    if ((parts & 1)) total0 += (count_t)2 * set0.size;
    if ((parts & 1)) total1 += (count_t)set1.size * set1.size;
    total3 += (count_t)2 * sum1 * set1.size;
    ss_keep_total(worker, 0, total0);
    ss_keep_total(worker, 1, total1);
    ss_keep_total(worker, 2, total3);
}

/* total2: v0-v1 table1[v0,v1] v0<v1
 * total4: x-v0 table3[v0] */
static inline void sweep1_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    const uint32_t *const table1 = ss_get_input(worker, 3);
    count_t total2 = 0;
    const count_t *const table3 = ss_get_input(worker, 4);
    count_t total4 = 0;
    count_t sum0 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const count_t weight1 = table3[v0];
    const ss_list set1 = ss_neighbours(graph0, v0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight0 = table1[ss_place(graph0, set0, j1)];
        sum0 += weight0;
    }
    total2 += (count_t)2 * sum0;
    if ((parts & 1)) total4 += (count_t)weight1 * set1.size;
    ss_keep_total(worker, 0, total2);
    ss_keep_total(worker, 1, total4);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = 0, .narrow = true, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = true},
    };
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 1,
        .totals = 3,
        .outputs = 2,
        .output = outputs,
    };
    return ss_sweep(call, &needs);
}

static void sweep1_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep1_0(worker, v0, parts);
    }
}

int sweep1(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep1_roots,
        .totals = 2,
    };
    return ss_sweep(call, &needs);
}

/* table0, table2: x-v0 x-v1 v0-v1 v0<v1
 * total3: v0-v1 v0-x v0-y v1-v2 x-y x-v2 y-v2 v0<v2 x<y
 * total3: x-v0 y-v1 y-v0 v1-v0 y<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    uint32_t *const output0 = ss_get_output(worker, 0);
    count_t *const output1 = ss_get_output(worker, 1);
    const ss_index index0 = ss_get_index(worker, 3);
    count_t total3 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set1);
    count_t sum0 = 0;
    count_t sum1 = 0;
    ss_accumulator sums0 = ss_open_accumulator(ss_get_accumulator(worker, 0), v0, ss_vertex_count(worker));
    count_t sum3 = 0;
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph0, v1));
        const count_t ways0 = size0;
        ss_store_narrow(output0, ss_place(graph0, set0, j1), ways0, parts != SS_ALL_PARTS);
        sum0 += ways0;
        ss_store(output1, v1, ways0, ss_is_contended(worker));
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        ss_prefetch(graph0, set1, j1, SS_LESSER);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set3 = ss_intersect(marks0, ss_lesser_neighbours(graph0, v1), ss_get_buffer(worker, 0));
        ss_prefetch_common(index0, graph0, v1, set3);
        for (uint32_t j2 = 0; j2 < set3.size; j2++) {
            const vertex_t v2 SS_UNUSED = set3.at[j2];
            if (ss_is_stopped(worker)) return;
            const ss_list common0 = ss_common(index0, graph0, v1, v2);
            const ss_list set4 = ss_greater_than(common0, v0);
            ss_accumulate_list(&sums0, set4, 1);
        }
    }
    ss_settle(&sums0);
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set1, j1, SS_LESSER);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set5 = ss_intersect(marks0, ss_lesser_neighbours(graph0, v1), ss_get_buffer(worker, 0));
        sum3 += set5.size;
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set1, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        count_t sum2 = 0;
        const ss_list set2 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        for (uint32_t j2 = 0; j2 < set2.size; j2++) {
            const vertex_t v2 SS_UNUSED = set2.at[j2];
            const count_t weight0 = ss_lookup(&sums0, v2);
            sum2 += weight0;
        }
        sum1 += sum2;
    }
    ss_store(output1, v0, sum0, ss_is_contended(worker));
    total3 += (count_t)4 * sum1;
    total3 += (count_t)2 * set1.size * sum3;
    ss_clear(&sums0);
    ss_keep_total(worker, 0, total3);
}

/* total0: v0-v1 table0[v0,v1] v0<v1
 * total1: x-v0 table2[v0]
 * total2: v0-v1 table0[v0,v1] table0[v0,v1] v0<v1 */
static inline void sweep1_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    const uint32_t *const table0 = ss_get_input(worker, 3);
    count_t total0 = 0;
    const count_t *const table2 = ss_get_input(worker, 4);
    count_t total1 = 0;
    count_t total2 = 0;
    count_t sum0 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const count_t weight1 = table2[v0];
    const ss_list set1 = ss_neighbours(graph0, v0);
    count_t sum1 = 0;
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight0 = table0[ss_place(graph0, set0, j1)];
        sum0 += weight0;
        sum1 += (count_t)weight0 * weight0;
    }
    total0 += (count_t)2 * sum0;
    if ((parts & 1)) total1 += (count_t)weight1 * set1.size;
    total2 += (count_t)2 * sum1;
    ss_keep_total(worker, 0, total0);
    ss_keep_total(worker, 1, total1);
    ss_keep_total(worker, 2, total2);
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
        .accumulators = 1,
        .buffers = 1,
        .totals = 1,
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
        .totals = 3,
    };
    return ss_sweep(call, &needs);
}

/* table0: x-v0
 * table1: x-v0 y-v0
 * table4, table3: x-v0 x-v1 v0-v1 v0<v1
 * table5: x-v0 y-v0 z-v0
 * table7: x-v1 y-v1 v1-v0
 * table12: x-v1 x-v0 y-v1 y-v0 v0<x v0<y v0<v1
 * table12: v0-x v0-v1 x-v2 v2-v1 v0<x v0<v2 v0<v1
 * table12: v0-v1 v0-x v1-v2 x-v2 v0<v1 v0<x v0<v2
 * table12: x-v0 y-v0 v0<x v0<y
 * table12: x-v0 v0-v1 v0<x v0<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    uint32_t *const output0 = ss_get_output(worker, 0);
    count_t *const output1 = ss_get_output(worker, 1);
    uint32_t *const output2 = ss_get_output(worker, 2);
    count_t *const output3 = ss_get_output(worker, 3);
    count_t *const output4 = ss_get_output(worker, 4);
    count_t *const output5 = ss_get_output(worker, 5);
    count_t *const output6 = ss_get_output(worker, 6);
    const ss_list set0 = ss_neighbours(graph0, v0);
    const ss_list set1 = ss_greater_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set0);
    count_t sum0 = 0;
    count_t sum1 = 0;
    count_t sum2 = 0;
    ss_accumulator sums0 = ss_open_accumulator(ss_get_narrow_accumulator(worker, 0), v0, ss_vertex_count(worker));
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set1, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph0, v1));
        const count_t ways0 = size0;
        ss_store_narrow(output2, ss_place(graph0, set1, j1), ways0, parts != SS_ALL_PARTS);
        sum0 += ways0;
        ss_store(output3, v1, ways0, ss_is_contended(worker));
        ss_store(output6, v1, set1.size, ss_is_contended(worker));
    }
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const ss_list set2 = ss_neighbours(graph0, v1);
        sum1 += (count_t)set2.size * set2.size;
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        ss_prefetch(graph0, set1, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set3 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        ss_accumulate_list(&sums0, set3, 1);
    }
    ss_settle(&sums0);
    const ss_list keys0 = ss_keys(&sums0);
    for (uint32_t j1 = 0; j1 < keys0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = keys0.at[j1];
        const count_t weight0 = ss_lookup(&sums0, v1);
        sum2 += (count_t)weight0 * weight0;
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set1, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        count_t sum3 = 0;
        const ss_list set4 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        for (uint32_t j2 = 0; j2 < set4.size; j2++) {
            const vertex_t v2 SS_UNUSED = set4.at[j2];
            const count_t weight1 = ss_lookup(&sums0, v2);
            sum3 += weight1;
            ss_store(output6, v2, weight1, ss_is_contended(worker));
        }
        ss_store(output6, v1, (count_t)2 * sum3, ss_is_contended(worker));
    }
    if ((parts & 1)) ss_store_narrow(output0, v0, set0.size, parts != SS_ALL_PARTS);
    if ((parts & 1)) ss_store(output1, v0, (count_t)set0.size * set0.size, parts != SS_ALL_PARTS);
    ss_store(output3, v0, sum0, ss_is_contended(worker));
    if ((parts & 1)) ss_store(output4, v0, (count_t)set0.size * set0.size * set0.size, parts != SS_ALL_PARTS);
    ss_store(output5, v0, sum1, parts != SS_ALL_PARTS);
    ss_store(output6, v0, sum2, ss_is_contended(worker));
    if ((parts & 1)) ss_store(output6, v0, (count_t)set1.size * set1.size, ss_is_contended(worker));
    ss_clear(&sums0);
}

/* table18: x-v2 x-v1 x-v0 v2-v1 v2-v0 v1-v0 x<v2 v2<v1 v1<v0
 * table18: x-v2 x-v0 x-v1 v2-v0 v2-v1 v0-v1 x<v2 v2<v0 v1<v0 */
SS_INLINE void sweep0_1_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list locals, const int W) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t *const output0 = ss_get_output(worker, 7);
    count_t sum0 = 0;
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(locals.size);
    const uint64_t *const rows0 = ss_fill_matrix(worker, ss_get_matrix(worker, 0), locals, graph0, graph0, W);
    SS_EACH_BIT(i1, set0[w] & parts) {
        if (ss_is_stopped(worker)) return;
        uint64_t set1[W];
        SS_EACH_WORD set1[w] = SS_ROW(rows0, i1)[w] & SS_BITS_BELOW(i1);
        const count_t edges0 = ss_bits_edges(rows0, set1, set1, 0, W) / 2;
        uint64_t set2[W];
        SS_EACH_WORD set2[w] = SS_ROW(rows0, i1)[w];
        const count_t edges1 = ss_bits_edges(rows0, set2, set2, 0, W) / 2;
        const vertex_t v1 = ss_member(locals, i1);
        sum0 += edges0;
        ss_store(output0, v1, (count_t)6 * edges1, ss_is_contended(worker));
    }
    ss_store(output0, v0, (count_t)6 * sum0, ss_is_contended(worker));
}

static inline void sweep0_1(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_lesser_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 3) return;
    else if (locals.size <= 64) sweep0_1_in_bits(worker, v0, parts, locals, 1);
    else if (locals.size <= 128) sweep0_1_in_bits(worker, v0, parts, locals, 2);
    else sweep0_1_in_bits(worker, v0, parts, locals, 4 * ((locals.size + 255) / 256));
}

/* table2: v1-v0 table0[v1]
 * table9: table0[v0] table3[v0]
 * table10: v1-v0 table4[v1,v0] table0[v1]
 * table14: v1-v0 table3[v1]
 * table15: v1-v0 table4[v1,v0] table4[v1,v0]
 * table17: v0-v1 table4[v0,v1] v0-v2 v1-v2 v0<v1 */
static inline void sweep1_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    const uint32_t *const table0 = ss_get_input(worker, 3);
    count_t *const output0 = ss_get_output(worker, 0);
    const count_t *const table3 = ss_get_input(worker, 4);
    count_t *const output1 = ss_get_output(worker, 1);
    const uint32_t *const table4 = ss_get_input(worker, 5);
    count_t *const output2 = ss_get_output(worker, 2);
    count_t *const output3 = ss_get_output(worker, 3);
    count_t *const output4 = ss_get_output(worker, 4);
    count_t *const output5 = ss_get_output(worker, 5);
    count_t sum0 = 0;
    const ss_list set0 = ss_neighbours(graph0, v0);
    const count_t weight1 = table0[v0];
    const count_t weight2 = table3[v0];
    count_t sum1 = 0;
    count_t sum2 = 0;
    count_t sum3 = 0;
    const ss_list set1 = ss_greater_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight0 = table0[v1];
        const count_t weight3 = table4[ss_place(graph0, set0, j1)];
        const count_t weight4 = table3[v1];
        sum0 += weight0;
        sum1 += (count_t)weight0 * weight3;
        sum2 += weight4;
        sum3 += (count_t)weight3 * weight3;
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set1, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        const count_t weight5 = table4[ss_place(graph0, set1, j1)];
        const ss_list set2 = ss_intersect(marks0, ss_neighbours(graph0, v1), ss_get_buffer(worker, 0));
        for (uint32_t j2 = 0; j2 < set2.size; j2++) {
            const vertex_t v2 SS_UNUSED = set2.at[j2];
            ss_store(output5, v2, (count_t)2 * weight5, ss_is_contended(worker));
        }
    }
    ss_store(output0, v0, sum0, parts != SS_ALL_PARTS);
    if ((parts & 1)) ss_store(output1, v0, (count_t)weight1 * weight2, parts != SS_ALL_PARTS);
    ss_store(output2, v0, sum1, parts != SS_ALL_PARTS);
    ss_store(output3, v0, sum2, parts != SS_ALL_PARTS);
    ss_store(output4, v0, sum3, parts != SS_ALL_PARTS);
}

/* table6: table0[v0] table2[v0]
 * table8: v1-v0 table2[v1] */
static inline void sweep2_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const uint32_t *const table0 = ss_get_input(worker, 0);
    const count_t *const table2 = ss_get_input(worker, 1);
    count_t *const output0 = ss_get_output(worker, 0);
    const ss_relation graph0 = ss_get_relation(worker, 2);
    count_t *const output1 = ss_get_output(worker, 1);
    const count_t weight0 = table0[v0];
    const count_t weight1 = table2[v0];
    count_t sum0 = 0;
    const ss_list set0 = ss_neighbours(graph0, v0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight2 = table2[v1];
        sum0 += weight2;
    }
    if ((parts & 1)) ss_store(output0, v0, (count_t)weight0 * weight1, parts != SS_ALL_PARTS);
    ss_store(output1, v0, sum0, parts != SS_ALL_PARTS);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
        sweep0_1(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = -1, .narrow = true, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = 0, .narrow = true, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = true},
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = true},
        {.edges = -1, .narrow = false, .scattered = true},
    };
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 1,
        .narrow_accumulators = 1,
        .matrices = 1,
        .outputs = 8,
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
    static const ss_output outputs[] = {
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = true},
    };
    static const ss_needs needs = {
        .sweep = sweep1_roots,
        .marks = 1,
        .buffers = 1,
        .outputs = 6,
        .output = outputs,
    };
    return ss_sweep(call, &needs);
}

static void sweep2_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep2_0(worker, v0, parts);
    }
}

int sweep2(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = false},
    };
    static const ss_needs needs = {
        .sweep = sweep2_roots,
        .outputs = 2,
        .output = outputs,
    };
    return ss_sweep(call, &needs);
}

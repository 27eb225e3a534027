/* table0: v0-v1 v0<v1
 * table2: x-v0
 * table3, table11: x-v0 x-v1 v0-v1 v0<v1
 * table12: v0-x v0-v1 x-v2 v2-v1 v0<x v0<v2 v2<v1
 * table12: v0-x v0-v1 x-v2 v1-v2 v0<x v0<v1 v1<v2
 * table12: x-v2 x-v0 v2-v1 v0-v1 v0<x v0<v2 v0<v1
 * table12: x-v0 v0-v1 v0<x v0<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t *const output0 = ss_get_output(worker, 0);
    uint32_t *const output1 = ss_get_output(worker, 1);
    uint32_t *const output2 = ss_get_output(worker, 2);
    count_t *const output3 = ss_get_output(worker, 3);
    count_t *const output4 = ss_get_output(worker, 4);
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set1);
    count_t sum0 = 0;
    ss_accumulator sums0 = ss_open_accumulator(ss_get_narrow_accumulator(worker, 0), v0, ss_vertex_count(worker));
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph0, v1));
        ss_store(output0, ss_place(graph0, set0, j1), 1, parts != SS_ALL_PARTS);
        const count_t ways0 = size0;
        ss_store_narrow(output2, ss_place(graph0, set0, j1), ways0, parts != SS_ALL_PARTS);
        sum0 += ways0;
        ss_store(output3, v1, ways0, ss_is_contended(worker));
        ss_store(output4, ss_place(graph0, set0, j1), set0.size, ss_is_contended(worker));
    }
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set3 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        ss_accumulate_list(&sums0, set3, 1);
    }
    ss_settle(&sums0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_LESSER);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set2 = ss_greater_than(ss_lesser_neighbours(graph0, v1), v0);
        const ss_list set4 = ss_greater_neighbours(graph0, v1);
        count_t sum1 = 0;
        const ss_list set5 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        for (uint32_t j2 = 0; j2 < set2.size; j2++) {
            const vertex_t v2 SS_UNUSED = set2.at[j2];
            const count_t weight0 = ss_lookup(&sums0, v2);
            ss_store(output4, ss_place(graph0, set2, j2), weight0, ss_is_contended(worker));
        }
        for (uint32_t j2 = 0; j2 < set4.size; j2++) {
            const vertex_t v2 SS_UNUSED = set4.at[j2];
            const count_t weight1 = ss_lookup(&sums0, v2);
            ss_store(output4, ss_place(graph0, set4, j2), weight1, ss_is_contended(worker));
        }
        for (uint32_t j2 = 0; j2 < set5.size; j2++) {
            const vertex_t v2 SS_UNUSED = set5.at[j2];
            const count_t weight2 = ss_lookup(&sums0, v2);
            sum1 += weight2;
        }
        ss_store(output4, ss_place(graph0, set0, j1), sum1, ss_is_contended(worker));
    }
    if ((parts & 1)) ss_store_narrow(output1, v0, set1.size, parts != SS_ALL_PARTS);
    ss_store(output3, v0, sum0, ss_is_contended(worker));
    ss_clear(&sums0);
}

/* table15: x-v2 x-v1 x-v0 v2-v1 v2-v0 v1-v0 x<v2 v2<v0 v1<v0
 * table15: x-v0 x-v2 x-v1 v0-v2 v0-v1 v2-v1 x<v0 v2<v1 v1<v0 */
SS_INLINE void sweep0_1_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list locals, const int W) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t *const output0 = ss_get_output(worker, 5);
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(locals.size);
    const uint64_t *const rows0 = ss_fill_matrix(worker, ss_get_matrix(worker, 0), locals, graph0, graph0, W);
    SS_EACH_BIT(i1, set0[w] & parts) {
        if (ss_is_stopped(worker)) return;
        uint64_t set1[W];
        SS_EACH_WORD set1[w] = SS_ROW(rows0, i1)[w];
        const count_t edges0 = ss_bits_edges(rows0, set1, set1, 0, W) / 2;
        uint64_t set2[W];
        SS_EACH_WORD set2[w] = SS_ROW(rows0, i1)[w] & SS_BITS_BELOW(i1);
        const vertex_t v1 = ss_member(locals, i1);
        const int64_t first0 = ss_note_places(ss_get_places(worker, 0), graph0, ss_lesser_neighbours(graph0, v1));
        SS_EACH_BIT(i2, set2[w]) {
            uint64_t size0 = 0;
            SS_EACH_WORD size0 += __builtin_popcountll(set1[w] & SS_ROW(rows0, i2)[w]);
            const vertex_t v2 = ss_member(locals, i2);
            ss_store(output0, ss_noted_place(first0, ss_get_places(worker, 0), v2), (count_t)2 * size0, ss_is_contended(worker));
        }
        ss_store(output0, ss_place(graph0, locals, i1), (count_t)2 * edges0, ss_is_contended(worker));
    }
}

static inline void sweep0_1(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_lesser_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 3) return;
    else if (locals.size <= 64) sweep0_1_in_bits(worker, v0, parts, locals, 1);
    else if (locals.size <= 128) sweep0_1_in_bits(worker, v0, parts, locals, 2);
    else sweep0_1_in_bits(worker, v0, parts, locals, 4 * ((locals.size + 255) / 256));
}

/* table1: v1-v0 table2[v0]
 * table4: v1-v0 table2[v0] table2[v0]
 * table5: v0-v1 table2[v0] table2[v1] v0<v1
 * table7: v1-v0 table2[v1]
 * table8: v1-v0 table3[v1,v0] table2[v0]
 * table9: v2-v0 v2-v1 v0-v1 table2[v2] v0<v1
 * table10: v1-v0 table11[v0]
 * table13: v0-v1 table3[v0,v1] table3[v0,v1] v0<v1
 * table14: v2-v1 v2-v0 table3[v2,v0] v1-v0 v2<v1 v0<v1
 * table14: v2-v0 v2-v1 table3[v2,v1] v0-v1 v2<v1 v0<v1
 * table14: v1-v2 v1-v0 table3[v1,v0] v2-v0 v2<v1 v0<v1 */
static inline void sweep1_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const uint32_t *const table2 = ss_get_input(worker, 0);
    const ss_relation graph0 = ss_get_relation(worker, 1);
    uint32_t *const output0 = ss_get_output(worker, 0);
    count_t *const output1 = ss_get_output(worker, 1);
    count_t *const output2 = ss_get_output(worker, 2);
    count_t *const output3 = ss_get_output(worker, 3);
    const uint32_t *const table3 = ss_get_input(worker, 4);
    count_t *const output4 = ss_get_output(worker, 4);
    count_t *const output5 = ss_get_output(worker, 5);
    const count_t *const table11 = ss_get_input(worker, 5);
    count_t *const output6 = ss_get_output(worker, 6);
    count_t *const output7 = ss_get_output(worker, 7);
    count_t *const output8 = ss_get_output(worker, 8);
    count_t *const output9 = ss_get_output(worker, 9);
    const count_t weight0 = table2[v0];
    const ss_list set0 = ss_neighbours(graph0, v0);
    const ss_list set1 = ss_greater_neighbours(graph0, v0);
    count_t sum0 = 0;
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set0);
    const count_t weight5 = table11[v0];
    const int64_t first0 = ss_note_places(ss_get_places(worker, 0), graph0, ss_neighbours(graph0, v0));
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight2 = table2[v1];
        const count_t weight3 = table3[ss_place(graph0, set0, j1)];
        ss_store_narrow(output0, ss_place(graph0, set0, j1), weight0, parts != SS_ALL_PARTS);
        ss_store(output1, ss_place(graph0, set0, j1), (count_t)weight0 * weight0, parts != SS_ALL_PARTS);
        sum0 += weight2;
        ss_store(output4, ss_place(graph0, set0, j1), (count_t)weight0 * weight3, parts != SS_ALL_PARTS);
        ss_store(output6, ss_place(graph0, set0, j1), weight5, parts != SS_ALL_PARTS);
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set1, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        const count_t weight1 = table2[v1];
        count_t sum1 = 0;
        const ss_list set2 = ss_intersect(marks0, ss_neighbours(graph0, v1), ss_get_buffer(worker, 0));
        const count_t weight6 = table3[ss_place(graph0, set1, j1)];
        count_t sum2 = 0;
        const ss_list set3 = ss_intersect(marks0, ss_lesser_neighbours(graph0, v1), ss_get_buffer(worker, 1));
        count_t sum3 = 0;
        const int64_t first1 = ss_note_places(ss_get_places(worker, 1), graph0, ss_lesser_neighbours(graph0, v1));
        for (uint32_t j2 = 0; j2 < set2.size; j2++) {
            const vertex_t v2 SS_UNUSED = set2.at[j2];
            const count_t weight4 = table2[v2];
            sum1 += weight4;
        }
        for (uint32_t j2 = 0; j2 < set3.size; j2++) {
            const vertex_t v2 SS_UNUSED = set3.at[j2];
            const count_t weight7 = table3[ss_noted_place(first0, ss_get_places(worker, 0), v2)];
            const count_t weight8 = table3[ss_noted_place(first1, ss_get_places(worker, 1), v2)];
            sum2 += weight7;
            sum3 += weight8;
            ss_store(output8, ss_noted_place(first0, ss_get_places(worker, 0), v2), weight6, ss_is_contended(worker));
        }
        ss_store(output2, ss_place(graph0, set1, j1), (count_t)weight0 * weight1, parts != SS_ALL_PARTS);
        ss_store(output5, ss_place(graph0, set1, j1), sum1, parts != SS_ALL_PARTS);
        ss_store(output7, ss_place(graph0, set1, j1), (count_t)weight6 * weight6, parts != SS_ALL_PARTS);
        ss_store(output8, ss_place(graph0, set1, j1), sum2, ss_is_contended(worker));
        ss_store(output9, ss_place(graph0, set1, j1), sum3, parts != SS_ALL_PARTS);
    }
    ss_store(output3, v0, sum0, parts != SS_ALL_PARTS);
}

/* table6: v1-v0 table7[v0] */
static inline void sweep2_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const count_t *const table7 = ss_get_input(worker, 0);
    const ss_relation graph0 = ss_get_relation(worker, 1);
    count_t *const output0 = ss_get_output(worker, 0);
    const count_t weight0 = table7[v0];
    const ss_list set0 = ss_neighbours(graph0, v0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        ss_store(output0, ss_place(graph0, set0, j1), weight0, parts != SS_ALL_PARTS);
    }
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
        sweep0_1(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = 0, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = true, .scattered = false},
        {.edges = 0, .narrow = true, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = true},
        {.edges = 0, .narrow = false, .scattered = true},
        {.edges = 0, .narrow = false, .scattered = true},
    };
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 1,
        .narrow_accumulators = 1,
        .matrices = 1,
        .places = 1,
        .outputs = 6,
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
        {.edges = 1, .narrow = true, .scattered = false},
        {.edges = 1, .narrow = false, .scattered = false},
        {.edges = 1, .narrow = false, .scattered = false},
        {.edges = -1, .narrow = false, .scattered = false},
        {.edges = 1, .narrow = false, .scattered = false},
        {.edges = 1, .narrow = false, .scattered = false},
        {.edges = 1, .narrow = false, .scattered = false},
        {.edges = 1, .narrow = false, .scattered = false},
        {.edges = 1, .narrow = false, .scattered = true},
        {.edges = 1, .narrow = false, .scattered = false},
    };
    static const ss_needs needs = {
        .sweep = sweep1_roots,
        .marks = 1,
        .buffers = 2,
        .places = 2,
        .outputs = 10,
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
        {.edges = 1, .narrow = false, .scattered = false},
    };
    static const ss_needs needs = {
        .sweep = sweep2_roots,
        .outputs = 1,
        .output = outputs,
    };
    return ss_sweep(call, &needs);
}

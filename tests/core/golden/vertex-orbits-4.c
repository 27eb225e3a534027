
/* table0: x-v0
 * table1: x-v0 y-v0
 * table4: x-v0 x-v1 v0-v1 v0<v1
 * table5: x-v0 y-v0 z-v0
 * table7: x-v1 y-v1 v1-v0
 * table12: x-v1 x-v0 y-v1 y-v0 v0<x v0<y v0<v1
 * table12: v0-x v0-v1 x-v2 v2-v1 v0<x v0<v2 v0<v1
 * table12: v0-x v0-y x-v1 y-v1 v0<x v0<y v0<v1
 * table12: x-v0 y-v0 v0<x v0<y
 * table12: x-v1 v1-v0 v1<x v1<v0 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_relation_at(worker->arrays, 1);
    uint32_t *const output0 = worker->outputs[0];
    count_t *const output1 = worker->outputs[1];
    uint32_t *const output2 = worker->outputs[2];
    count_t *const output3 = worker->outputs[3];
    count_t *const output4 = worker->outputs[4];
    count_t *const output5 = worker->outputs[5];
    const ss_list set0 = ss_neighbours(graph0, v0);
    const ss_list set1 = ss_greater_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(&worker->marks[0], set0);
    count_t sum0 = 0;
    count_t sum1 = 0;
    ss_narrow_accumulator tally0 = worker->narrow_accumulators[0];
    SS_BETWEEN(tally0, v0, (size_t)worker->numbers[SS_VERTICES]);
    count_t sum3 = 0;
    const ss_list set5 = ss_lesser_neighbours(graph0, v0);
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        ss_prefetch(graph0, set1, j1, false);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_stopped(worker->call)) return;
        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph0, v1));
        ss_add_narrow(&output2[ss_place(graph0, set1, j1)], size0, parts != SS_ALL_PARTS);
    }
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        ss_prefetch(graph0, set0, j1, false);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const ss_list set2 = ss_neighbours(graph0, v1);
        sum0 += (count_t)set2.size * set2.size;
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        ss_prefetch(graph0, set1, j1, false);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_stopped(worker->call)) return;
        const ss_list set3 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        for (uint32_t j2 = 0; j2 < set3.size; j2++) {
            const vertex_t v2 SS_UNUSED = set3.at[j2];
            SS_ACCUMULATE(tally0, v2, 1);
        }
        SS_CHECK_DENSITY(tally0);
    }
    for (uint32_t j1 = 0; j1 < set5.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        ss_prefetch(graph0, set5, j1, true);
        const vertex_t v1 SS_UNUSED = set5.at[j1];
        const ss_list set6 = ss_greater_neighbours(graph0, v1);
        sum3 += set6.size;
    }
    const ss_list keys0 = SS_KEYS(tally0);
    for (uint32_t j1 = 0; j1 < keys0.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        const vertex_t v1 SS_UNUSED = keys0.at[j1];
        const count_t weight0 = tally0.cells[v1];
        sum1 += (count_t)weight0 * weight0;
        ss_add(&output5[v1], (count_t)weight0 * weight0, worker->contended);
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        ss_prefetch(graph0, set1, j1, false);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_stopped(worker->call)) return;
        count_t sum2 = 0;
        const ss_list set4 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        for (uint32_t j2 = 0; j2 < set4.size; j2++) {
            const vertex_t v2 SS_UNUSED = set4.at[j2];
            const count_t weight1 = tally0.cells[v2];
            sum2 += weight1;
        }
        ss_add(&output5[v1], (count_t)2 * sum2, worker->contended);
    }
    if (parts & 1) ss_add_narrow(&output0[v0], set0.size, parts != SS_ALL_PARTS);
    if (parts & 1) ss_add(&output1[v0], (count_t)set0.size * set0.size, parts != SS_ALL_PARTS);
    if (parts & 1) ss_add(&output3[v0], (count_t)set0.size * set0.size * set0.size, parts != SS_ALL_PARTS);
    ss_add(&output4[v0], sum0, parts != SS_ALL_PARTS);
    ss_add(&output5[v0], sum1, worker->contended);
    if (parts & 1) ss_add(&output5[v0], (count_t)set1.size * set1.size, worker->contended);
    ss_add(&output5[v0], sum3, worker->contended);
    SS_CLEAR(tally0);
}

/* table18: x-v1 x-v0 x-v2 v1-v0 v1-v2 v0-v2 x<v1 v1<v0 */
SS_INLINE void sweep0_1_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list universe, const int W) {
    const ss_relation graph0 = ss_relation_at(worker->arrays, 1);
    count_t *const output0 = worker->outputs[6];
    const uint32_t i0 = ss_rank(universe, v0);
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(universe.size) & SS_BITS_BELOW(i0);
    const uint64_t *const rows0 = ss_fill_matrix(worker->matrices[0], W, worker->numbering, universe, &graph0, &graph0);
    SS_EACH_BIT(i1, set0[w] & parts) {
        if (ss_stopped(worker->call)) return;
        uint64_t set1[W];
        SS_EACH_WORD set1[w] = SS_ROW(rows0, i1)[w];
        uint64_t set2[W];
        SS_EACH_WORD set2[w] = set0[w] & SS_ROW(rows0, i1)[w] & SS_BITS_BELOW(i1);
        SS_EACH_BIT(i2, set1[w]) {
            uint64_t size0 = 0;
            SS_EACH_WORD size0 += __builtin_popcountll(set2[w] & SS_ROW(rows0, i2)[w]);
            const vertex_t v2 = universe.at[i2];
            ss_add(&output0[v2], (count_t)6 * size0, worker->contended);
        }
    }
}

/* The same, for a hub whose bit matrix would not fit. */
static inline void sweep0_1_in_lists(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_relation_at(worker->arrays, 1);
    count_t *const output0 = worker->outputs[6];
    const ss_list set0 = ss_lesser_neighbours(graph0, v0);
    const ss_list set2 = ss_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(&worker->marks[0], set2);
    ss_local_adjacency *const cone0 = ss_forget_rows(&worker->local_adjacencies[0]);
    ss_marks *const marks1 = ss_mark(&worker->marks[1], set0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        ss_prefetch(graph0, set0, j1, false);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_stopped(worker->call)) return;
        const ss_list set1 = ss_intersect(marks0, ss_neighbours(graph0, v1), worker->buffers[0]);
        const ss_list row0 = ss_local_row(cone0, marks1, graph0, v1, worker->buffers[1]);
        const ss_list set3 = ss_less_than(row0, v1);
        ss_marks *const marks2 = ss_mark(&worker->marks[2], set3);
        for (uint32_t j2 = 0; j2 < set1.size; j2++) {
            const vertex_t v2 SS_UNUSED = set1.at[j2];
            if (ss_stopped(worker->call)) return;
            const ss_list row1 = ss_local_row(cone0, marks1, graph0, v2, worker->buffers[2]);
            const uint32_t size0 = ss_intersect_size(marks2, ss_less_than(row1, v1));
            ss_add(&output0[v2], (count_t)6 * size0, worker->contended);
        }
    }
}

static inline void sweep0_1(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list universe = ss_neighbours(ss_relation_at(worker->arrays, 1), v0);
    if (universe.size < 3) return;
    else if (universe.size > worker->numbers[SS_MATRIX_LIMIT]) sweep0_1_in_lists(worker, v0, parts);
    else if (universe.size <= 64) sweep0_1_in_bits(worker, v0, parts, universe, 1);
    else if (universe.size <= 128) sweep0_1_in_bits(worker, v0, parts, universe, 2);
    else sweep0_1_in_bits(worker, v0, parts, universe, 4 * ((universe.size + 255) / 256));
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_stopped(worker->call); v0++) {
        sweep0_0(worker, v0, parts);
        sweep0_1(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = 0, .bytes = sizeof(uint32_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 1, .bytes = sizeof(uint32_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = true},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = true},
    };
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 3,
        .narrow_accumulators = 1,
        .matrices = 1,
        .buffers = 3,
        .local_adjacencies = 1,
        .outputs = 7,
        .output = outputs,
    };
    return ss_sweep(call, &needs);
}

/* table2: v1-v0 table0[v1]
 * table3: v1-v0 table4[v1,v0]
 * table10: v1-v0 table4[v1,v0] table0[v1]
 * table15: v1-v0 table4[v1,v0] table4[v1,v0]
 * table17: v0-v1 table4[v0,v1] v0-v2 v1-v2 v0<v1 */
static inline void sweep1_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_relation_at(worker->arrays, 1);
    const uint32_t *const table0 = worker->arrays[4];
    count_t *const output0 = worker->outputs[0];
    const uint32_t *const table4 = worker->arrays[5];
    count_t *const output1 = worker->outputs[1];
    count_t *const output2 = worker->outputs[2];
    count_t *const output3 = worker->outputs[3];
    count_t *const output4 = worker->outputs[4];
    count_t sum0 = 0;
    const ss_list set0 = ss_neighbours(graph0, v0);
    count_t sum1 = 0;
    count_t sum2 = 0;
    count_t sum3 = 0;
    const ss_list set1 = ss_greater_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(&worker->marks[0], set0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight0 = table0[v1];
        const count_t weight1 = table4[ss_place(graph0, set0, j1)];
        sum0 += weight0;
        sum1 += weight1;
        sum2 += (count_t)weight0 * weight1;
        sum3 += (count_t)weight1 * weight1;
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        ss_prefetch(graph0, set1, j1, false);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_stopped(worker->call)) return;
        const count_t weight2 = table4[ss_place(graph0, set1, j1)];
        const ss_list set2 = ss_intersect(marks0, ss_neighbours(graph0, v1), worker->buffers[0]);
        for (uint32_t j2 = 0; j2 < set2.size; j2++) {
            const vertex_t v2 SS_UNUSED = set2.at[j2];
            ss_add(&output4[v2], (count_t)2 * weight2, worker->contended);
        }
    }
    ss_add(&output0[v0], sum0, parts != SS_ALL_PARTS);
    ss_add(&output1[v0], sum1, parts != SS_ALL_PARTS);
    ss_add(&output2[v0], sum2, parts != SS_ALL_PARTS);
    ss_add(&output3[v0], sum3, parts != SS_ALL_PARTS);
}

static void sweep1_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_stopped(worker->call); v0++) {
        sweep1_0(worker, v0, parts);
    }
}

int sweep1(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = true},
    };
    static const ss_needs needs = {
        .sweep = sweep1_roots,
        .marks = 1,
        .buffers = 1,
        .outputs = 5,
        .output = outputs,
    };
    return ss_sweep(call, &needs);
}

/* table6: table0[v0] table2[v0]
 * table8: v1-v0 table2[v1]
 * table9: table0[v0] table3[v0]
 * table14: v1-v0 table3[v1] */
static inline void sweep2_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const uint32_t *const table0 = worker->arrays[1];
    const count_t *const table2 = worker->arrays[2];
    count_t *const output0 = worker->outputs[0];
    const ss_relation graph0 = ss_relation_at(worker->arrays, 3);
    count_t *const output1 = worker->outputs[1];
    const count_t *const table3 = worker->arrays[6];
    count_t *const output2 = worker->outputs[2];
    count_t *const output3 = worker->outputs[3];
    const count_t weight0 = table0[v0];
    const count_t weight1 = table2[v0];
    count_t sum0 = 0;
    const ss_list set0 = ss_neighbours(graph0, v0);
    const count_t weight3 = table3[v0];
    count_t sum1 = 0;
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight2 = table2[v1];
        const count_t weight4 = table3[v1];
        sum0 += weight2;
        sum1 += weight4;
    }
    if (parts & 1) ss_add(&output0[v0], (count_t)weight0 * weight1, parts != SS_ALL_PARTS);
    ss_add(&output1[v0], sum0, parts != SS_ALL_PARTS);
    if (parts & 1) ss_add(&output2[v0], (count_t)weight0 * weight3, parts != SS_ALL_PARTS);
    ss_add(&output3[v0], sum1, parts != SS_ALL_PARTS);
}

static void sweep2_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_stopped(worker->call); v0++) {
        sweep2_0(worker, v0, parts);
    }
}

int sweep2(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
        {.edges = 0, .bytes = sizeof(count_t), .scattered = false},
    };
    static const ss_needs needs = {
        .sweep = sweep2_roots,
        .outputs = 4,
        .output = outputs,
    };
    return ss_sweep(call, &needs);
}

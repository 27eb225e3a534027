/* table0: x-v0 x-v1 v0-v1 v0<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    uint32_t *const output0 = ss_get_output(worker, 0);
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set1);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph0, v1));
        ss_store_narrow(output0, ss_place(graph0, set0, j1), size0, parts != SS_ALL_PARTS);
    }
}

/* total2: v1-x v1-y v1-v0 x-v2 x-v0 y-v2 y-v0 v2-v0 v1<x v1<y v1<v2
 * total2: x-v0 x-v1 y-v0 y-v1 v0-v1 v0<x v0<y */
SS_INLINE void sweep0_1_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list locals, const int W) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total2 = 0;
    count_t sum0 = 0;
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(locals.size);
    const uint64_t *const rows0 = ss_fill_matrix(worker, ss_get_matrix(worker, 0), locals, graph0, graph0, W);
    ss_local_adjacency *const local_rows0 = ss_forget_rows(ss_get_local_adjacency(worker, 0));
    count_t sum2 = 0;
    const vertex_t i0 = ss_rank(locals, v0);
    uint64_t set3[W];
    SS_EACH_WORD set3[w] = SS_BITS_BELOW(locals.size) & ~SS_BITS_BELOW(i0);
    SS_EACH_BIT(i1, set0[w] & parts) {
        if (ss_is_stopped(worker)) return;
        count_t sum1 = 0;
        ss_accumulator sums0 = ss_open_accumulator(ss_get_narrow_accumulator(worker, 0), 0, locals.size);
        uint64_t set1[W];
        SS_EACH_WORD set1[w] = SS_ROW(rows0, i1)[w] & ~SS_BITS_BELOW(i1 + 1);
        uint64_t size0 = 0;
        SS_EACH_WORD size0 += __builtin_popcountll(set3[w] & SS_ROW(rows0, i1)[w]);
        SS_EACH_BIT(i2, set1[w]) {
            const ss_list row0 = ss_listed_row(local_rows0, rows0, i2, ss_get_buffer(worker, 0), W);
            const ss_list set2 = ss_greater_than(row0, i1);
            ss_accumulate_list(&sums0, set2, 1);
        }
        ss_settle(&sums0);
        for (size_t j2 = 0; j2 < ss_touched_count(&sums0); j2++) {
            const size_t i2 = ss_touched_key(&sums0, j2);
            const count_t weight0 = ss_lookup(&sums0, i2);
            sum1 += (count_t)weight0 * weight0;
        }
        sum0 += sum1;
        sum2 += (count_t)size0 * size0;
        ss_clear(&sums0);
    }
    total2 += (count_t)4 * sum0;
    total2 += (count_t)2 * sum2;
    ss_keep_total(worker, 0, total2);
}

/* The same, for a hub whose bit matrix would not fit. */
static inline void sweep0_1_in_lists(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total2 = 0;
    count_t sum0 = 0;
    const ss_list set0 = ss_neighbours(graph0, v0);
    ss_local_adjacency *const local_rows0 = ss_forget_rows(ss_get_local_adjacency(worker, 0));
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set0);
    count_t sum2 = 0;
    const ss_list set3 = ss_greater_neighbours(graph0, v0);
    ss_marks *const marks1 = ss_mark(ss_get_marks(worker, 1), set3);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        count_t sum1 = 0;
        ss_accumulator sums0 = ss_open_accumulator(ss_get_narrow_accumulator(worker, 0), v1, ss_vertex_count(worker));
        const ss_list row0 = ss_local_row(local_rows0, marks0, graph0, v1, ss_get_buffer(worker, 1));
        const ss_list set1 = ss_greater_than(row0, v1);
        const uint32_t size0 = ss_intersect_size(marks1, ss_greater_than(ss_neighbours(graph0, v1), v0));
        for (uint32_t j2 = 0; j2 < set1.size; j2++) {
            const vertex_t v2 SS_UNUSED = set1.at[j2];
            if (ss_is_stopped(worker)) return;
            const ss_list row1 = ss_local_row(local_rows0, marks0, graph0, v2, ss_get_buffer(worker, 0));
            const ss_list set2 = ss_greater_than(row1, v1);
            ss_accumulate_list(&sums0, set2, 1);
        }
        ss_settle(&sums0);
        for (size_t j2 = 0; j2 < ss_touched_count(&sums0); j2++) {
            const size_t v2 = ss_touched_key(&sums0, j2);
            const count_t weight0 = ss_lookup(&sums0, v2);
            sum1 += (count_t)weight0 * weight0;
        }
        sum0 += sum1;
        sum2 += (count_t)size0 * size0;
        ss_clear(&sums0);
    }
    total2 += (count_t)4 * sum0;
    total2 += (count_t)2 * sum2;
    ss_keep_total(worker, 0, total2);
}

static inline void sweep0_1(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 2) return;
    else if (locals.size > ss_matrix_limit(worker)) sweep0_1_in_lists(worker, v0, parts);
    else if (locals.size <= 64) sweep0_1_in_bits(worker, v0, parts, locals, 1);
    else if (locals.size <= 128) sweep0_1_in_bits(worker, v0, parts, locals, 2);
    else if (locals.size <= 256) sweep0_1_in_bits(worker, v0, parts, locals, 4);
    else sweep0_1_in_bits(worker, v0, parts, locals, 4 * ((locals.size + 255) / 256));
}

/* total0: v0-v1 table0[v0,v1] v0<v1
 * total1: v0-v1 table0[v0,v1] table0[v0,v1] v0<v1 */
static inline void sweep1_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    const uint32_t *const table0 = ss_get_input(worker, 3);
    count_t total0 = 0;
    count_t total1 = 0;
    count_t sum0 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    count_t sum1 = 0;
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight0 = table0[ss_place(graph0, set0, j1)];
        sum0 += weight0;
        sum1 += (count_t)weight0 * weight0;
    }
    total0 += (count_t)2 * sum0;
    total1 += (count_t)2 * sum1;
    ss_keep_total(worker, 0, total0);
    ss_keep_total(worker, 1, total1);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
        sweep0_1(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_output outputs[] = {
        {.edges = 0, .narrow = true, .scattered = false},
    };
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 2,
        .narrow_accumulators = 1,
        .matrices = 1,
        .local_adjacencies = 1,
        .buffers = 2,
        .totals = 1,
        .outputs = 1,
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

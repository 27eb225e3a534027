/* table1: x-v0 x-v1 v0-v1 v0<v1
 * total0: v0-x v0<x
 * total1: x-v0 y-v0
 * total3: v0-x v0-y x-v1 y-v1 v0<x v0<y v0<v1
 * total3: x-v0 y-v0 v0<x v0<y */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    uint32_t *const output0 = ss_get_output(worker, 0);
    count_t total0 = 0;
    count_t total1 = 0;
    count_t total3 = 0;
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
        ss_store_narrow(output0, ss_place(graph0, set0, j1), size0, parts != SS_ALL_PARTS);
    }
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set2 = ss_greater_than(ss_neighbours(graph0, v1), v0);
        ss_accumulate_list(&sums0, set2, 1);
    }
    ss_settle(&sums0);
    const ss_list keys0 = ss_keys(&sums0);
    for (uint32_t j1 = 0; j1 < keys0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = keys0.at[j1];
        const count_t weight0 = ss_lookup(&sums0, v1);
        sum0 += (count_t)weight0 * weight0;
    }
    if ((parts & 1)) total0 += (count_t)2 * set0.size;
    if ((parts & 1)) total1 += (count_t)set1.size * set1.size;
    total3 += (count_t)4 * sum0;
    if ((parts & 1)) total3 += (count_t)2 * set0.size * set0.size;
    ss_keep_total(worker, 0, total0);
    ss_keep_total(worker, 1, total1);
    ss_clear(&sums0);
    ss_keep_total(worker, 2, total3);
}

/* total5: x-v2 x-v1 x-v0 v2-v1 v2-v0 v1-v0 x<v2 v2<v1 v1<v0 */
SS_INLINE void sweep0_1_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list locals, const int W) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total5 = 0;
    count_t sum0 = 0;
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(locals.size);
    const uint64_t *const rows0 = ss_fill_triangle(worker, ss_get_matrix(worker, 0), locals, graph0, W);
    SS_EACH_BIT(i1, set0[w] & parts) {
        if (ss_is_stopped(worker)) return;
        uint64_t set1[W];
        SS_EACH_WORD set1[w] = SS_ROW(rows0, i1)[w];
        const count_t edges0 = ss_bits_edges(rows0, set1, set1, 1, W);
        sum0 += edges0;
    }
    total5 += (count_t)24 * sum0;
    ss_keep_total(worker, 3, total5);
}

static inline void sweep0_1(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_lesser_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 3) return;
    else if (locals.size <= 64) sweep0_1_in_bits(worker, v0, parts, locals, 1);
    else if (locals.size <= 128) sweep0_1_in_bits(worker, v0, parts, locals, 2);
    else if (locals.size <= 256) sweep0_1_in_bits(worker, v0, parts, locals, 4);
    else sweep0_1_in_bits(worker, v0, parts, locals, 4 * ((locals.size + 255) / 256));
}

/* total2: v0-v1 table1[v0,v1] v0<v1
 * total4: v0-v1 table1[v0,v1] table1[v0,v1] v0<v1 */
static inline void sweep1_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    const uint32_t *const table1 = ss_get_input(worker, 3);
    count_t total2 = 0;
    count_t total4 = 0;
    count_t sum0 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    count_t sum1 = 0;
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        const count_t weight0 = table1[ss_place(graph0, set0, j1)];
        sum0 += weight0;
        sum1 += (count_t)weight0 * weight0;
    }
    total2 += (count_t)2 * sum0;
    total4 += (count_t)2 * sum1;
    ss_keep_total(worker, 0, total2);
    ss_keep_total(worker, 1, total4);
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
        .marks = 1,
        .narrow_accumulators = 1,
        .matrices = 1,
        .totals = 4,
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

/* total0: v0-x v0<x
 * total1: x-v0 y-v0
 * total2: x-v0 x-v1 v0-v1 x<v0 v0<v1
 * total3: v1-x v1-y x-v0 y-v0 v1<x v1<y v1<v0
 * total3: x-v0 y-v0 v0<x v0<y
 * total4: x-v0 x-v1 y-v0 y-v1 v0-v1 v0<v1 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    count_t total1 = 0;
    count_t total2 = 0;
    count_t total3 = 0;
    count_t total4 = 0;
    const ss_list set0 = ss_greater_neighbours(graph0, v0);
    const ss_list set1 = ss_neighbours(graph0, v0);
    count_t sum0 = 0;
    const ss_list set2 = ss_lesser_neighbours(graph0, v0);
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set2);
    count_t sum1 = 0;
    ss_accumulator sums0 = ss_open_accumulator(ss_get_narrow_accumulator(worker, 0), 0, v0);
    count_t sum2 = 0;
    ss_marks *const marks1 = ss_mark(ss_get_marks(worker, 1), set1);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, false);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const uint32_t size0 = ss_intersect_size(marks0, ss_less_than(ss_lesser_neighbours(graph0, v1), v0));
        const uint32_t size1 = ss_intersect_size(marks1, ss_neighbours(graph0, v1));
        sum0 += size0;
        sum2 += (count_t)size1 * size1;
    }
    for (uint32_t j1 = 0; j1 < set1.size; j1++) {
        ss_prefetch(graph0, set1, j1, false);
        const vertex_t v1 SS_UNUSED = set1.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set3 = ss_less_than(ss_lesser_neighbours(graph0, v1), v0);
        for (uint32_t j2 = 0; j2 < set3.size; j2++) {
            const vertex_t v2 SS_UNUSED = set3.at[j2];
            ss_accumulate(&sums0, v2, 1);
        }
        ss_check_density(&sums0);
    }
    const ss_list keys0 = ss_keys(&sums0);
    for (uint32_t j1 = 0; j1 < keys0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = keys0.at[j1];
        const count_t weight0 = ss_lookup(&sums0, v1);
        sum1 += (count_t)weight0 * weight0;
    }
    if ((parts & 1)) total0 += (count_t)2 * set0.size;
    if ((parts & 1)) total1 += (count_t)set1.size * set1.size;
    total2 += (count_t)6 * sum0;
    total3 += (count_t)4 * sum1;
    if ((parts & 1)) total3 += (count_t)2 * set0.size * set0.size;
    total4 += (count_t)2 * sum2;
    ss_keep_total(worker, 0, total0);
    ss_keep_total(worker, 1, total1);
    ss_keep_total(worker, 2, total2);
    ss_clear(&sums0);
    ss_keep_total(worker, 3, total3);
    ss_keep_total(worker, 4, total4);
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
    ss_keep_total(worker, 5, total5);
}

static inline void sweep0_1(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_lesser_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 3) return;
    else if (locals.size <= 64) sweep0_1_in_bits(worker, v0, parts, locals, 1);
    else if (locals.size <= 128) sweep0_1_in_bits(worker, v0, parts, locals, 2);
    else if (locals.size <= 256) sweep0_1_in_bits(worker, v0, parts, locals, 4);
    else sweep0_1_in_bits(worker, v0, parts, locals, 4 * ((locals.size + 255) / 256));
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
        sweep0_1(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 2,
        .narrow_accumulators = 1,
        .matrices = 1,
        .totals = 6,
    };
    return ss_sweep(call, &needs);
}

/* v0-v1 v0-v2 v0-v3 v1-v2 v1-v3 v2-v3 v1<v0 v2<v1 v3<v2 */
SS_INLINE void sweep0_0_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list locals, const int W) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(locals.size);
    uint64_t size0 = 0;
    SS_EACH_WORD size0 += __builtin_popcountll(set0[w]);
    if (size0 < 3) return;
    const uint64_t *const rows0 = ss_fill_triangle(worker, ss_get_matrix(worker, 0), locals, graph0, W);
    SS_EACH_BIT(i1, set0[w] & parts) {
        if (ss_is_stopped(worker)) return;
        uint64_t set1[W];
        SS_EACH_WORD set1[w] = SS_ROW(rows0, i1)[w];
        uint64_t size1 = 0;
        SS_EACH_WORD size1 += __builtin_popcountll(set1[w]);
        if (size1 < 2) continue;
        const count_t edges0 = ss_bits_edges(rows0, set1, set1, 1, W);
        total0 += edges0;
    }
    ss_keep_total(worker, 0, total0);
}

static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_lesser_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 3) return;
    else if (locals.size <= 64) sweep0_0_in_bits(worker, v0, parts, locals, 1);
    else if (locals.size <= 128) sweep0_0_in_bits(worker, v0, parts, locals, 2);
    else if (locals.size <= 256) sweep0_0_in_bits(worker, v0, parts, locals, 4);
    else sweep0_0_in_bits(worker, v0, parts, locals, 4 * ((locals.size + 255) / 256));
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .matrices = 1,
        .totals = 1,
    };
    return ss_sweep(call, &needs);
}

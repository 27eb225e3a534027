/* v0-v1 v0-v2 v0-v3 v0-v4 v0-v5 v0-v6 v0-v7 v0-v8 v0-v9 v0-v10 v0-v11 v1-v2 v1-v3 v1-v4 v1-v5
 *     v1-v6 v1-v7 v1-v8 v1-v9 v1-v10 v1-v11 v2-v3 v2-v4 v2-v5 v2-v6 v2-v7 v2-v8 v2-v9 v2-v10 v2-v11
 *     v3-v4 v3-v5 v3-v6 v3-v7 v3-v8 v3-v9 v3-v10 v3-v11 v4-v5 v4-v6 v4-v7 v4-v8 v4-v9 v4-v10 v4-v11
 *     v5-v6 v5-v7 v5-v8 v5-v9 v5-v10 v5-v11 v6-v7 v6-v8 v6-v9 v6-v10 v6-v11 v7-v8 v7-v9 v7-v10
 *     v7-v11 v8-v9 v8-v10 v8-v11 v9-v10 v9-v11 v10-v11 v1<v0 v2<v0 v3<v0 v4<v0 v5<v0 v6<v0 v7<v0
 *     v8<v0 v9<v0 v10<v0 v11<v0 */
SS_INLINE void sweep0_0_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list locals, const int W) {
    if (!(parts & 1)) return;
    const ss_relation graph0 = ss_get_relation(worker, 0);
    const uint64_t *const rows0 = ss_fill_matrix(worker, ss_get_matrix(worker, 0), locals, graph0, graph0, W);
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(locals.size);
    if (ss_has_clique(worker, rows0, set0, 11, W)) ss_found(worker, 0);
}

static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_lesser_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 11) return;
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

/* v0-v1 v0-v2 v0-v3 v0-v4 v1-v2 v1-v3 v1-v4 v2-v3 v2-v4 v3-v4 v1<v0 v2<v1 v3<v2 v4<v3 */
SS_INLINE void sweep0_0_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list locals, const int W) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    const int64_t *const ids0 = ss_get_input(worker, 3);
    const int64_t column0 = ss_get_number(worker, 0);
    const int64_t column1 = ss_get_number(worker, 1);
    const int64_t column2 = ss_get_number(worker, 2);
    const int64_t column3 = ss_get_number(worker, 3);
    const int64_t column4 = ss_get_number(worker, 4);
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(locals.size);
    uint64_t size0 = 0;
    SS_EACH_WORD size0 += __builtin_popcountll(set0[w]);
    if (size0 < 4) return;
    const uint64_t *const rows0 = ss_fill_triangle(worker, ss_get_matrix(worker, 0), locals, graph0, W);
    const int64_t id0 = ids0[v0];
    SS_EACH_BIT(i1, set0[w] & parts) {
        if (ss_is_stopped(worker)) return;
        uint64_t set1[W];
        SS_EACH_WORD set1[w] = SS_ROW(rows0, i1)[w];
        uint64_t size1 = 0;
        SS_EACH_WORD size1 += __builtin_popcountll(set1[w]);
        if (size1 < 3) continue;
        const vertex_t v1 = ss_member(locals, i1);
        const int64_t id1 = ids0[v1];
        SS_EACH_BIT(i2, set1[w]) {
            if (ss_is_stopped(worker)) return;
            uint64_t set2[W];
            SS_EACH_WORD set2[w] = set1[w] & SS_ROW(rows0, i2)[w];
            uint64_t size2 = 0;
            SS_EACH_WORD size2 += __builtin_popcountll(set2[w]);
            if (size2 < 2) continue;
            const vertex_t v2 = ss_member(locals, i2);
            const int64_t id2 = ids0[v2];
            SS_EACH_BIT(i3, set2[w]) {
                uint64_t set3[W];
                SS_EACH_WORD set3[w] = set2[w] & SS_ROW(rows0, i3)[w];
                const vertex_t v3 = ss_member(locals, i3);
                const int64_t id3 = ids0[v3];
                SS_EACH_BIT(i4, set3[w]) {
                    const vertex_t v4 = ss_member(locals, i4);
                    const int64_t id4 = ids0[v4];
                    int64_t *const match = ss_next_match(worker, 5);
                    if (!match) return;
                    match[column0] = id0;
                    match[column1] = id1;
                    match[column2] = id2;
                    match[column3] = id3;
                    match[column4] = id4;
                }
            }
        }
    }
}

static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_lesser_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 4) return;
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
        .row_width = 5,
    };
    return ss_sweep(call, &needs);
}

/* v0-v1 v0-v2 v0-v3 v0-v4 v1-v2 v1-v3 v2-v4 v3-v4 v2<v1 v3<v2 v4<v1 */
SS_INLINE void sweep0_0_in_bits(ss_worker *worker, vertex_t v0 SS_UNUSED, uint64_t parts, ss_list locals, const int W) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    uint64_t set0[W];
    SS_EACH_WORD set0[w] = SS_BITS_BELOW(locals.size);
    uint64_t size0 = 0;
    SS_EACH_WORD size0 += __builtin_popcountll(set0[w]);
    if (size0 < 4) return;
    const uint64_t *const rows0 = ss_fill_matrix(worker, ss_get_matrix(worker, 0), locals, graph0, graph0, W);
    SS_EACH_BIT(i1, set0[w] & parts) {
        if (ss_is_stopped(worker)) return;
        uint64_t set1[W];
        SS_EACH_WORD set1[w] = SS_ROW(rows0, i1)[w] & SS_BITS_BELOW(i1);
        uint64_t size1 = 0;
        SS_EACH_WORD size1 += __builtin_popcountll(set1[w]);
        if (size1 < 2) continue;
        uint64_t set3[W];
        SS_EACH_WORD set3[w] = set0[w] & SS_BITS_BELOW(i1);
        SS_EACH_BIT(i2, set1[w]) {
            uint64_t set2[W];
            SS_EACH_WORD set2[w] = set3[w] & SS_ROW(rows0, i2)[w];
            uint64_t size2 = 0;
            SS_EACH_WORD size2 += __builtin_popcountll(set2[w]);
            if (!size2) continue;
            uint64_t set4[W];
            SS_EACH_WORD set4[w] = set1[w] & SS_BITS_BELOW(i2);
            const count_t edges0 = ss_bits_edges(rows0, set4, set2, 0, W);
            total0 += edges0;
        }
    }
    ss_keep_total(worker, 0, total0);
}

/* The same, for a hub whose bit matrix would not fit. */
static inline void sweep0_0_in_lists(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    const ss_list set0 = ss_neighbours(graph0, v0);
    if (set0.size < 4) return;
    ss_local_adjacency *const local_rows0 = ss_forget_rows(ss_get_local_adjacency(worker, 0));
    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set0);
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list row0 = ss_local_row(local_rows0, marks0, graph0, v1, ss_get_buffer(worker, 0));
        const ss_list set1 = ss_less_than(row0, v1);
        if (set1.size < 2) continue;
        for (uint32_t j2 = 0; j2 < set1.size; j2++) {
            const vertex_t v2 SS_UNUSED = set1.at[j2];
            if (ss_is_stopped(worker)) return;
            const ss_list row1 = ss_local_row(local_rows0, marks0, graph0, v2, ss_get_buffer(worker, 1));
            const ss_list set2 = ss_less_than(row1, v1);
            if (!set2.size) continue;
            uint64_t sum0 = 0;
            const ss_list set3 = ss_less_than(set1, v2);
            ss_marks *const marks1 = ss_mark(ss_get_marks(worker, 1), set2);
            for (uint32_t j3 = 0; j3 < set3.size; j3++) {
                const vertex_t v3 SS_UNUSED = set3.at[j3];
                if (ss_is_stopped(worker)) return;
                const ss_list row2 = ss_local_row(local_rows0, marks0, graph0, v3, ss_get_buffer(worker, 2));
                const uint32_t size0 = ss_intersect_size(marks1, ss_less_than(row2, v1));
                sum0 += size0;
            }
            total0 += sum0;
        }
    }
    ss_keep_total(worker, 0, total0);
}

static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_list locals = ss_neighbours(ss_get_relation(worker, 0), v0);
    if (locals.size < 4) return;
    else if (locals.size > ss_matrix_limit(worker)) sweep0_0_in_lists(worker, v0, parts);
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
        .local_adjacencies = 1,
        .marks = 2,
        .buffers = 3,
        .totals = 1,
    };
    return ss_sweep(call, &needs);
}

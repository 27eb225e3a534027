/* v0-v1 v0-v2 v1-v3 v2-v3 v1<v2 v2<v0 v3<v0 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    const int64_t *const ids0 = ss_get_input(worker, 3);
    const int64_t column0 = ss_get_number(worker, 0);
    const int64_t column1 = ss_get_number(worker, 1);
    const int64_t column2 = ss_get_number(worker, 2);
    const int64_t column3 = ss_get_number(worker, 3);
    if (ss_neighbours(graph0, v0).size < 2) return;
    const ss_list set0 = ss_neighbours(graph0, v0);
    if (set0.size < 2) return;
    const int64_t id0 = ids0[v0];
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set2 = ss_neighbours(graph0, v1);
        ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set2);
        const int64_t id1 = ids0[v1];
        for (uint32_t j2 = 0; j2 < set0.size; j2++) {
            ss_prefetch(graph0, set0, j2, SS_WHOLE);
            const vertex_t v2 SS_UNUSED = set0.at[j2];
            if (ss_is_stopped(worker)) return;
            if (v2 == v1) continue;
            const ss_list set1 = ss_intersect(marks0, ss_neighbours(graph0, v2), ss_get_buffer(worker, 0));
            const int64_t id2 = ids0[v2];
            for (uint32_t j3 = 0; j3 < set1.size; j3++) {
                const vertex_t v3 SS_UNUSED = set1.at[j3];
                if (v3 == v0) continue;
                if (v1 >= v0) continue;
                if (v1 >= v2) continue;
                if (v2 >= v0) continue;
                if (v3 >= v0) continue;
                const int64_t id3 = ids0[v3];
                int64_t *const match = ss_next_match(worker, 4);
                if (!match) return;
                match[column0] = id0;
                match[column1] = id1;
                match[column2] = id2;
                match[column3] = id3;
            }
        }
    }
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 1,
        .buffers = 1,
        .row_width = 4,
    };
    return ss_sweep(call, &needs);
}


/* v0-v1 v0-v2 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_relation_at(worker->arrays, 1);
    const int64_t *const ids = worker->arrays[4];
    const int64_t column0 = worker->numbers[SS_COLUMNS + 0];
    const int64_t column1 = worker->numbers[SS_COLUMNS + 1];
    const int64_t column2 = worker->numbers[SS_COLUMNS + 2];
    if (ss_neighbours(graph0, v0).size < 2) return;
    const ss_list set0 = ss_neighbours(graph0, v0);
    if (set0.size < 2) return;
    const int64_t id0 = ids[v0];
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!(parts >> j1 % SS_PARTS & 1)) continue;
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_stopped(worker->call)) return;
        const int64_t id1 = ids[v1];
        for (uint32_t j2 = 0; j2 < set0.size; j2++) {
            const vertex_t v2 SS_UNUSED = set0.at[j2];
            if (v2 == v1) continue;
            const int64_t id2 = ids[v2];
            int64_t *const match = ss_row(worker->call, &worker->rows, 3);
            if (!match) return;
            match[column0] = id0;
            match[column1] = id1;
            match[column2] = id2;
        }
    }
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_stopped(worker->call); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .row_width = 3,
    };
    return ss_sweep(call, &needs);
}

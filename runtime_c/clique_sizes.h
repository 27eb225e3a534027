/* Pivoting with no target size. Each leaf stands for the cliques that have its `held` vertices and
 * any of its `spare` pivots, and is entered in the counters, a square table, at (held, spare). */
SS_INLINE bool ss_leaves_step(ss_cliques *search, const uint64_t *from, int held, int spare,
                              const int W,
                              bool (*recur)(ss_cliques *, const uint64_t *, int, int)) {
    ss_worker *worker = search->worker;
    uint64_t set[W], next[W];
    SS_EACH_WORD set[w] = from[w];
    for (; !ss_stopped(worker->call); spare++) {
        const uint32_t size = ss_bits_size(set, W);
        const ss_degrees degrees = ss_survey(search->rows, set, W);
        if (!size || degrees.least == size - 1) {
            ++worker->counters[held * (worker->numbers[SS_MATRIX_LIMIT] + 2) + spare + size];
            return true;
        }
        set[degrees.pivot / 64] ^= (uint64_t)1 << degrees.pivot % 64;
        SS_EACH_BIT(i, set[w] & ~SS_ROW(search->rows, degrees.pivot)[w]) {
            set[w] ^= (uint64_t)1 << i % 64;
            for (int x = 0; x < W; x++) next[x] = set[x] & SS_ROW(search->rows, i)[x];
            recur(search, next, held + 1, spare);
        }
    }
    return false;
}

SS_BY_WIDTH(bool, ss_enter_leaves, ss_leaves_step)

static void ss_sweep_leaves(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    const ss_relation graph = ss_get_relation(worker, 0);
    for (vertex_t root = first; root < last && parts & 1; root++) {
        const ss_list locals = ss_lesser_neighbours(graph, root);
        const int W = ss_width(locals.size);
        uint64_t all[W];
        SS_EACH_WORD all[w] = SS_BITS_BELOW(locals.size);
        const uint64_t *rows = ss_fill_matrix(worker, worker->matrices[0], locals, graph, graph, W);
        ss_enter_leaves(worker, rows, all, 1, W);
    }
}

int ss_clique_sizes(ss_call *call) {
    const int side = call->numbers[SS_MATRIX_LIMIT] + 2;
    return ss_sweep(call,
                    &(ss_needs){.sweep = ss_sweep_leaves, .matrices = 1, .counters = side * side});
}

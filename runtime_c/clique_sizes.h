/* Pivoting with no target size. Each leaf stands for the cliques that have its `held` vertices and
 * any of its `spare` pivots, and is entered in the counters, a square table, at (held, spare). */

/* A cell is this many digits, each in a counter with room for 2^48 additions. */
enum { SS_LEAF_DIGITS = 4, SS_LEAF_DIGIT_BITS = 16 };

SS_INLINE void ss_enter_leaf(ss_worker *worker, size_t held, size_t spare, uint64_t times) {
    uint64_t *digit = worker->counters + SS_LEAF_DIGITS * (held * (worker->numbers[SS_MATRIX_LIMIT] + 2) + spare);
    for (; times; times >>= SS_LEAF_DIGIT_BITS) *digit++ += times % (1 << SS_LEAF_DIGIT_BITS);
}

SS_INLINE bool ss_leaves_step(ss_cliques *search, const uint64_t *from, int held, int spare,
                              const int W,
                              bool (*recur)(ss_cliques *, const uint64_t *, int, int)) {
    const uint64_t *rows = search->rows;
    uint64_t set[W], next[W];
    SS_EACH_WORD set[w] = from[w];
    while (!ss_stopped(search->worker->call)) {
        const uint32_t size = ss_bits_size(set, W);
        const ss_degrees degrees = ss_survey(rows, set, W);
        if (!size || degrees.least == size - 1)
            return ss_enter_leaf(search->worker, held, spare + size, 1), true;
        if (ss_is_dense(degrees, size) && size <= SS_MAX_DENSE) {
            uint64_t counts[SS_MAX_DENSE + 1];
            ss_dense_cliques(rows, set, 0, size, counts, W);
            for (uint32_t j = 0; j <= size; j++) ss_enter_leaf(search->worker, held + j, spare, counts[j]);
            return true;
        }
        if (ss_is_dense(degrees, size) && degrees.most < size - 1) {
            ss_take_member(rows, set, degrees.poorest, next, W);
            recur(search, next, held + 1, spare);
            continue;
        }
        set[degrees.pivot / 64] ^= (uint64_t)1 << degrees.pivot % 64;
        SS_EACH_BIT(i, set[w] & ~SS_ROW(rows, degrees.pivot)[w]) {
            ss_take_member(rows, set, i, next, W);
            recur(search, next, held + 1, spare);
        }
        spare++;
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
    const ss_needs needs = {.sweep = ss_sweep_leaves, .matrices = 1, .counters = SS_LEAF_DIGITS * side * side};
    return ss_sweep(call, &needs);
}

/* Cliques in a symmetric bit matrix, without visiting them. */

/* gcc would otherwise unroll the recursion for a constant size, and take half a minute. */
#ifdef __clang__
#define SS_ONE_COPY __attribute__((noinline))
#else
#define SS_ONE_COPY __attribute__((noipa))
#endif

/* Makes `step` a recursive function for each width, and `name` the one that picks among them. */
#define SS_AT_WIDTH(result, name, step, W)                                                         \
    SS_STATIC SS_ONE_COPY result name(ss_cliques *search, const uint64_t *set, int need,           \
                                      int spare) {                                                 \
        return step(search, set, need, spare, W, name);                                            \
    }
#define SS_BY_WIDTH(result, name, step)                                                            \
    SS_AT_WIDTH(result, name##_1, step, 1)                                                         \
    SS_AT_WIDTH(result, name##_2, step, 2)                                                         \
    SS_AT_WIDTH(result, name##_4, step, 4)                                                         \
    SS_AT_WIDTH(result, name##_any, step, 4 * (search->words / 4))                                 \
    SS_INLINE result name(ss_worker *worker, const uint64_t *rows, const uint64_t *set, int need,  \
                          int W) {                                                                 \
        ss_cliques search = {worker, rows, W};                                                     \
        return (W == 1   ? name##_1                                                                \
                : W == 2 ? name##_2                                                                \
                : W == 4 ? name##_4                                                                \
                         : name##_any)(&search, set, need, 0);                                     \
    }

typedef struct {
    ss_worker *worker;
    const uint64_t *rows;
    int words;
} ss_cliques;

typedef struct {
    uint32_t pivot, most;    /* the member with the most neighbours in the set, and how many */
    uint32_t poorest, least; /* the one with the fewest */
    uint32_t sum;
} ss_degrees;

SS_INLINE ss_degrees ss_survey(const uint64_t *rows, const uint64_t *set, const int W) {
    uint32_t best = 0, worst = UINT32_MAX, sum = 0;
    SS_EACH_BIT(i, set[w]) {
        uint32_t degree = 0;
        for (int x = 0; x < W; x++) degree += __builtin_popcountll(SS_ROW(rows, i)[x] & set[x]);
        uint32_t key = degree << 16 | i;
        best = key > best ? key : best, worst = key < worst ? key : worst, sum += degree;
    }
    return (ss_degrees){best & 0xffff, best >> 16, worst & 0xffff, worst >> 16, sum};
}

/* Whether a set is so full of edges that dense_cliques.h is quicker than pivoting. */
SS_INLINE bool ss_is_dense(ss_degrees degrees, uint64_t size) {
    return size >= 16 && 2 * (uint64_t)degrees.sum >= size * (size - 1);
}

SS_INLINE wide_t ss_binomial(ss_worker *worker, uint32_t n, int k) {
    wide_t *known = &worker->binomials[(size_t)n * (worker->largest_clique + 1) + k];
    return *known ? *known : (*known = ss_choose_large(n, k));
}

/* Takes a member out of a set, and finds its neighbours among the rest. */
SS_INLINE void ss_take_member(const uint64_t *rows, uint64_t *set, uint32_t i, uint64_t *neighbours,
                              const int W) {
    set[i / 64] ^= (uint64_t)1 << i % 64;
    SS_EACH_WORD neighbours[w] = set[w] & SS_ROW(rows, i)[w];
}

/* What ss_pivot_step counts, for a dense set. */
SS_STATIC __attribute__((noinline)) wide_t ss_finish_dense(ss_cliques *search, const uint64_t *set,
                                                           int need, int spare) {
    const int least = need > spare ? need - spare : 0, most = need < SS_MAX_DENSE ? need : SS_MAX_DENSE;
    uint64_t counts[SS_MAX_DENSE + 1];
    ss_dense_cliques(search->rows, set, least, most, counts, search->words);
    wide_t total = 0;
    for (int j = least; j <= most; j++)
        total = ss_plus(total, ss_times(counts[j], ss_binomial(search->worker, spare, need - j)));
    return total;
}

/* Pivoting (Jain and Seshadhri, 2020). Counts the ways to choose `need` vertices from a clique of
 * `set` and from `spare` pivots, which are adjacent to all of it and to each other. A clique either
 * lies among a pivot's neighbours, with or without the pivot, or has a first vertex that does not.
 * A dense set is instead cut down, from its poorest member, until it fits in one word. */
SS_INLINE wide_t ss_pivot_step(ss_cliques *search, const uint64_t *from, int need, int spare,
                               const int W,
                               wide_t (*recur)(ss_cliques *, const uint64_t *, int, int)) {
    const uint64_t *rows = search->rows;
    uint64_t set[W], next[W];
    wide_t total = 0;
    SS_EACH_WORD set[w] = from[w];
    for (;;) {
        const int size = ss_bits_size(set, W);
        if (size + spare < need || ss_stopped(search->worker->call)) return total;
        if (size <= 1) return ss_plus(total, ss_binomial(search->worker, size + spare, need));
        const ss_degrees degrees = ss_survey(rows, set, W);
        if ((int)degrees.least == size - 1)
            return ss_plus(total, ss_binomial(search->worker, size + spare, need));
        if ((int)degrees.most + 1 + spare < need) return total;
        if (need > 3 && ss_is_dense(degrees, size)) {
            if (size <= SS_MAX_DENSE) return ss_plus(total, ss_finish_dense(search, set, need, spare));
            if ((int)degrees.most < size - 1) {
                ss_take_member(rows, set, degrees.poorest, next, W);
                total = ss_plus(total, recur(search, next, need - 1, spare));
                continue;
            }
        }
        const uint64_t *pivot_row = SS_ROW(rows, degrees.pivot);
        set[degrees.pivot / 64] ^= (uint64_t)1 << degrees.pivot % 64;
        SS_EACH_BIT(i, set[w] & ~pivot_row[w]) {
            ss_take_member(rows, set, i, next, W);
            const uint64_t members = ss_bits_size(next, W);
            if (members + spare + 1 < (uint64_t)need) continue;
            if (need > 3) total = ss_plus(total, recur(search, next, need - 1, spare));
            else
                total += ss_bits_edges(rows, next, next, false, W) / 2 + members * spare +
                         (uint64_t)spare * (spare - 1) / 2;
        }
        spare++;
    }
}

SS_BY_WIDTH(wide_t, ss_pivot, ss_pivot_step)

/* The number of cliques of `need` vertices, three or more, in `set`. */
SS_INLINE wide_t ss_count_cliques(ss_worker *worker, const uint64_t *rows, const uint64_t *set,
                                  int need, int W) {
    return ss_pivot(worker, rows, set, need, W);
}

/* Drops the members with too few neighbours in the set, until all have enough: the core bound. */
SS_INLINE void ss_peel(const uint64_t *rows, uint64_t *set, int least, const int W) {
    for (bool changed = true; changed;) {
        changed = false;
        SS_EACH_BIT(i, set[w]) {
            int degree = 0;
            for (int x = 0; x < W; x++) degree += __builtin_popcountll(SS_ROW(rows, i)[x] & set[x]);
            if (degree < least) set[w] ^= (uint64_t)1 << i % 64, changed = true;
        }
    }
}

/* The colouring bound (Tomita and Seki, 2003): a clique of `need` vertices has one outside any
 * need - 1 independent sets, so only the members that greedy colouring leaves over are tried. */
SS_INLINE bool ss_colour_step(ss_cliques *search, const uint64_t *from, int need, int depth,
                              const int W,
                              bool (*recur)(ss_cliques *, const uint64_t *, int, int)) {
    const uint64_t *rows = search->rows;
    if ((int)ss_bits_size(from, W) < need || ss_stopped(search->worker->call)) return false;
    if (need <= 1) return true;
    uint64_t set[W], left[W], next[W];
    SS_EACH_WORD set[w] = from[w];
    if (!depth) ss_peel(rows, set, need - 1, W);
    SS_EACH_WORD left[w] = set[w];
    for (int colour = 1; colour < need; colour++) {
        SS_EACH_WORD next[w] = left[w];
        SS_EACH_WORD while (next[w]) {
            const uint64_t bit = next[w] & -next[w],
                           *row = SS_ROW(rows, 64 * w + __builtin_ctzll(bit));
            left[w] ^= bit, next[w] ^= bit;
            for (int x = w; x < W; x++) next[x] &= ~row[x];
        }
    }
    SS_EACH_BIT(i, left[w]) {
        ss_take_member(rows, set, i, next, W);
        if (recur(search, next, need - 1, depth + 1)) return true;
    }
    return false;
}

SS_BY_WIDTH(bool, ss_colour, ss_colour_step)

/* Whether `set` holds a clique of `need` vertices. */
SS_INLINE bool ss_has_clique(ss_worker *worker, const uint64_t *rows, const uint64_t *set, int need,
                             int W) {
    return ss_colour(worker, rows, set, need, W);
}

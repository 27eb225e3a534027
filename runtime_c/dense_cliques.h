/* Cliques in a dense set of up to 64 vertices, by the edges that it lacks.
 *
 * Their numbers by size are the coefficients of a polynomial, and none exceeds C(64, 32) < 2^61.
 * Where every missing edge lies within one of two parts, it is the product of the parts'. Taking
 * out the vertex that lacks the most edges soon makes it so.
 */

enum { SS_MAX_DENSE = 64 };

/* Adds a * b to a polynomial, as far as x^most. */
SS_INLINE void ss_add_short_product(uint64_t *sum, const uint64_t *a, const uint64_t *b, int most) {
    for (int i = 0; i <= most && a[i]; i++)
        for (int j = 0; i + j <= most; j++) sum[i + j] += a[i] * b[j];
}

/* The members of the set that no path of missing edges joins to v. */
SS_INLINE uint64_t ss_other_parts(const uint64_t *lacks, uint64_t set, int v) {
    uint64_t others = set & ~lacks[v] & ~((uint64_t)1 << v), before;
    do {
        before = others;
        for (uint64_t left = others; left; left &= left - 1)
            others &= lacks[__builtin_ctzll(left)] & set & ~others ? ~(left & -left) : ~(uint64_t)0;
    } while (others && others != before);
    return others;
}

/* The triples of a set in which no two vertices are adjacent. */
SS_INLINE uint64_t ss_empty_triples(const uint64_t *lacks, uint64_t set) {
    uint64_t triples = 0;
    for (; set; set &= set - 1)
        for (uint64_t pairs = lacks[__builtin_ctzll(set)] & set; pairs; pairs &= pairs - 1)
            triples += __builtin_popcountll(lacks[__builtin_ctzll(pairs)] & pairs);
    return triples;
}

/* Adds the number of cliques of each size up to `most`, which is three or more, to `sum`. Those of
 * fewer than `least` vertices may be left out. `lacks` has each vertex's missing edges. */
SS_STATIC __attribute__((noinline)) void ss_add_cliques(const uint64_t *lacks, uint64_t set,
                                                        int least, int most, uint64_t *sum) {
    for (int size; (size = __builtin_popcountll(set)) >= least;) {
        uint64_t full = 0; /* the members that lack nothing */
        uint32_t poorest = 0, ends = 0, wedges = 0;
        for (uint64_t left = set; left; left &= left - 1) {
            const uint32_t v = __builtin_ctzll(left), lacking = __builtin_popcountll(lacks[v] & set);
            const uint32_t key = lacking << 8 | v;
            poorest = key > poorest ? key : poorest, full |= (uint64_t)!lacking << v;
            ends += lacking, wedges += lacking * (lacking - 1) / 2;
        }
        if (most == 3 || size <= 3) {
            sum[0] += 1, sum[1] += size, sum[2] += (size * (size - 1) - ends) / 2;
            sum[3] += size * (size - 1) * (size - 2) / 6 + wedges - ends / 2 * (size - 2) -
                      ss_empty_triples(lacks, set ^ full);
            return;
        }
        const int v = poorest & 0xff, top = most < size ? most : size;
        /* With two missing edges at each member there are seldom parts, and small cliques do without. */
        const bool may_part = ends && (most > 5 || ends < 2u * __builtin_popcountll(set ^ full));
        const uint64_t others = may_part ? ss_other_parts(lacks, set ^ full, v) : 0;
        if (!(others | full)) {
            set ^= (uint64_t)1 << v;
            ss_add_cliques(lacks, set & ~lacks[v], least - 1, most - 1, sum + 1);
            continue;
        }
        const uint64_t own = set ^ full ^ others;
        uint64_t first[top + 1], second[top + 1];
        for (int j = 0; j <= top; j++) first[j] = second[j] = 0;
        ss_add_cliques(lacks, own, others ? 0 : least - __builtin_popcountll(full), top, first);
        for (; full; full &= full - 1)
            for (int j = top; j; j--) first[j] += first[j - 1];
        if (!others)
            for (int j = 0; j <= top; j++) sum[j] += first[j];
        else {
            ss_add_cliques(lacks, others, 0, top, second);
            ss_add_short_product(sum, second, first, top);
        }
        return;
    }
}

/* The cliques of a set in a bit matrix, by size: right from `least` up to `most`, as above. */
SS_INLINE void ss_dense_cliques(const uint64_t *rows, const uint64_t *set, int least, int most,
                                uint64_t counts[SS_MAX_DENSE + 1], const int W) {
    uint64_t lacks[SS_MAX_DENSE], all = 0;
    if (W == 1) {
        all = *set;
        SS_EACH_BIT(i, all) lacks[i] = ~rows[i] ^ (uint64_t)1 << i;
    } else {
        uint8_t places[64 * W];
        int size = 0;
        SS_EACH_BIT(i, set[w]) all |= (uint64_t)1 << size, places[i] = size++;
        SS_EACH_BIT(i, set[w]) {
            uint64_t row = 0;
            SS_EACH_BIT(j, set[w] & ~SS_ROW(rows, i)[w]) row |= (uint64_t)1 << places[j];
            lacks[places[i]] = row ^ (uint64_t)1 << places[i];
        }
    }
    memset(counts, 0, (most + 1) * sizeof *counts);
    ss_add_cliques(lacks, all, least, most, counts);
}

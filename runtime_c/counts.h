/* Exact arithmetic on counts, and the tables that hold them. The kernel defines count_t. */

/* A result that does not fit sticks at SS_TOO_MANY, which ends the run with an error. */
#define SS_TOO_MANY (~(wide_t)0)

SS_INLINE wide_t ss_plus(wide_t a, wide_t b) { return a + b < a ? SS_TOO_MANY : a + b; }

SS_INLINE wide_t ss_times(wide_t a, wide_t b) {
    wide_t product;
    return __builtin_mul_overflow(a, b, &product) ? SS_TOO_MANY : product;
}

SS_STATIC __attribute__((noinline)) wide_t ss_choose_large(uint32_t n, uint32_t k) {
    if (k > n - k) k = n - k; /* so that no step exceeds the result */
    wide_t ways = 1;
    for (uint32_t i = 1; i <= k && ways != SS_TOO_MANY; i++)
        ways = ss_plus(ss_times(ways / i, n - i + 1), (uint64_t)(ways % i) * (n - i + 1) / i);
    return ways;
}

SS_INLINE wide_t ss_choose(uint32_t n, uint32_t k) {
    if (k == 2) return (uint64_t)n * (n - 1) / 2;
    if (n < k) return 0;
    if (k > 2 && (32 - __builtin_clz(n)) * k > 64) return ss_choose_large(n, k);
    uint64_t ways = 1;
    for (uint32_t i = 1; i <= k; i++) ways = ways * (n - i + 1) / i;
    return ways;
}

/* The ways to choose j of one set and k others of another, by how many the first takes of those in
 * common. */
SS_INLINE wide_t ss_choose_apart(uint32_t first, uint32_t j, uint32_t second, uint32_t k,
                                 uint32_t common) {
    if (j == 1 && k == 1) return (uint64_t)first * second - common;
    wide_t ways = 0;
    for (uint32_t taken = 0; taken <= j && taken <= common; taken++) {
        wide_t own = ss_times(ss_choose(common, taken), ss_choose(first - common, j - taken));
        ways = ss_plus(ways, ss_times(own, ss_choose(second - taken, k)));
    }
    return ways;
}

/* One thread's count for each vertex in [low, high), and the vertices whose count is not zero.
 * Once those are many, it is quicker to stop noting them and to go through the whole range. */
#define SS_ACCUMULATOR_OF(type)                                                                          \
    struct {                                                                                       \
        type *cells;                                                                               \
        vertex_t *keys;                                                                            \
        size_t size, low, high;                                                                    \
        bool dense;                                                                                \
    }
typedef SS_ACCUMULATOR_OF(uint32_t) ss_narrow_accumulator;
typedef SS_ACCUMULATOR_OF(count_t) ss_accumulator;

#define SS_BETWEEN(accumulator, first, end) (accumulator.low = (first), accumulator.high = (end))
#define SS_CHECK_DENSITY(accumulator)                                                                    \
    (accumulator.dense = accumulator.size * 64 > (accumulator.high - accumulator.low) * sizeof *accumulator.cells)

#define SS_ACCUMULATE(accumulator, key, value)                                                                \
    do {                                                                                           \
        const count_t added_ = (value), old_ = accumulator.cells[key];                                   \
        accumulator.cells[key] = old_ + added_;                                                          \
        if (!accumulator.dense) accumulator.keys[accumulator.size] = key, accumulator.size += !old_ & !!added_;            \
    } while (0)

/* A loop over all keys, which may meet vertices whose count is zero too. */
#define SS_KEY_COUNT(accumulator) (accumulator.dense ? accumulator.high - accumulator.low : accumulator.size)
#define SS_KEY(accumulator, j) (accumulator.dense ? accumulator.low + (j) : accumulator.keys[j])

SS_STATIC size_t ss_find_keys(const void *cells, size_t bytes, size_t low, size_t high,
                              vertex_t *keys) {
    size_t size = 0, v = low;
#ifdef SS_AVX512
    const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    for (; bytes == sizeof(uint32_t) && v + 16 <= high; v += 16) {
        __m512i block = _mm512_loadu_si512((const uint32_t *)cells + v);
        __mmask16 held = _mm512_test_epi32_mask(block, block);
        _mm512_storeu_si512(keys + size, _mm512_maskz_compress_epi32(
                                             held, _mm512_add_epi32(lanes, _mm512_set1_epi32(v))));
        size += __builtin_popcount(held);
    }
#endif
    for (; v < high; v++) {
        keys[size] = v;
        size += bytes == sizeof(uint32_t) ? !!((const uint32_t *)cells)[v]
                                          : !!((const count_t *)cells)[v];
    }
    return size;
}

/* The keys as a list, which is in no order. */
#define SS_KEYS(accumulator)                                                                             \
    ((ss_list){accumulator.keys, accumulator.dense ? ss_find_keys(accumulator.cells, sizeof *accumulator.cells, accumulator.low, \
                                                      accumulator.high, accumulator.keys)                      \
                                       : accumulator.size})

#define SS_CLEAR(accumulator)                                                                            \
    do {                                                                                           \
        if (accumulator.dense)                                                                           \
            memset(accumulator.cells + accumulator.low, 0, (accumulator.high - accumulator.low) * sizeof *accumulator.cells);    \
        else                                                                                       \
            for (size_t j_ = 0; j_ < accumulator.size; j_++) accumulator.cells[accumulator.keys[j_]] = 0;            \
    } while (0)

/* Adds to an entry of a table, atomically if other threads may too. */
SS_INLINE void ss_add_narrow(uint32_t *cell, uint32_t value, bool contended) {
    if (contended) __atomic_fetch_add(cell, value, __ATOMIC_RELAXED);
    else *cell += value;
}

SS_INLINE void ss_add(count_t *cell, count_t value, bool contended) {
    if (!contended) {
        *cell += value;
        return;
    }
    typedef uint64_t __attribute__((may_alias)) half_t;
    half_t *halves = (half_t *)cell;
    uint64_t low = value, carry = __atomic_add_fetch(halves, low, __ATOMIC_RELAXED) < low;
    if (sizeof value > sizeof low)
        __atomic_fetch_add(halves + 1, (uint64_t)((wide_t)value >> 64) + carry, __ATOMIC_RELAXED);
}

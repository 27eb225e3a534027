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

/* The binomial coefficient. */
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

/* A sparse accumulator: one thread's count for each key in [low, high), and the keys whose count is
 * not zero. Once those are many, it is quicker to stop noting them and to go through the range. */
typedef struct {
    void *cells;
    vertex_t *keys;
    size_t bytes; /* in a cell; a kernel's compiler knows it */
    size_t size, low, high;
    bool dense;
} ss_accumulator;

/* Starts an accumulator whose cells are all zero. */
SS_INLINE ss_accumulator ss_open_accumulator(ss_accumulator sums, size_t low, size_t high) {
    return (ss_accumulator){sums.cells, sums.keys, sums.bytes, 0, low, high, false};
}

/* Stops noting the keys, once they are many. */
SS_INLINE void ss_check_density(ss_accumulator *sums) {
    sums->dense = sums->size * 64 > (sums->high - sums->low) * sums->bytes;
}

SS_INLINE count_t ss_lookup(const ss_accumulator *sums, size_t key) {
    if (sums->bytes == sizeof(uint32_t)) return ((const uint32_t *)sums->cells)[key];
    return ((const count_t *)sums->cells)[key];
}

SS_INLINE void ss_set_cell(ss_accumulator *sums, size_t key, count_t value) {
    if (sums->bytes == sizeof(uint32_t)) ((uint32_t *)sums->cells)[key] = value;
    else ((count_t *)sums->cells)[key] = value;
}

SS_INLINE void ss_accumulate(ss_accumulator *sums, vertex_t key, count_t value) {
    const count_t old = ss_lookup(sums, key);
    ss_set_cell(sums, key, old + value);
    if (!sums->dense) sums->keys[sums->size] = key, sums->size += !old & !!value;
}

/* For a loop over all keys, which may meet some whose count is zero too. */
SS_INLINE size_t ss_touched_count(const ss_accumulator *sums) {
    return sums->dense ? sums->high - sums->low : sums->size;
}

SS_INLINE size_t ss_touched_key(const ss_accumulator *sums, size_t j) {
    return sums->dense ? sums->low + j : sums->keys[j];
}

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
SS_INLINE ss_list ss_keys(const ss_accumulator *sums) {
    if (!sums->dense) return (ss_list){sums->keys, sums->size};
    return (ss_list){sums->keys,
                     ss_find_keys(sums->cells, sums->bytes, sums->low, sums->high, sums->keys)};
}

/* Sets every cell back to zero. */
SS_INLINE void ss_clear(ss_accumulator *sums) {
    if (sums->dense)
        memset((char *)sums->cells + sums->low * sums->bytes, 0,
               (sums->high - sums->low) * sums->bytes);
    else
        for (size_t j = 0; j < sums->size; j++) ss_set_cell(sums, sums->keys[j], 0);
}

/* Adds to an entry of a table, atomically if other threads may too. */
SS_INLINE void ss_store_narrow(uint32_t *table, size_t entry, uint32_t value, bool atomic) {
    if (atomic) __atomic_fetch_add(table + entry, value, __ATOMIC_RELAXED);
    else table[entry] += value;
}

/* Adds to an entry of a table, atomically if other threads may too. */
SS_INLINE void ss_store(count_t *table, size_t entry, count_t value, bool atomic) {
    if (!atomic) {
        table[entry] += value;
        return;
    }
    typedef uint64_t __attribute__((may_alias)) half;
    half *halves = (half *)(table + entry);
    uint64_t low = value, carry = __atomic_add_fetch(halves, low, __ATOMIC_RELAXED) < low;
    if (sizeof value > sizeof low)
        __atomic_fetch_add(halves + 1, (uint64_t)((wide_t)value >> 64) + carry, __ATOMIC_RELAXED);
}

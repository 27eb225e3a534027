/* What holds counts: accumulators, and the tables that threads share. The kernel defines count_t. */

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

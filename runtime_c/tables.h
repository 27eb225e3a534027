/* What holds counts: accumulators, and the tables that threads share. The kernel defines count_t. */

/* Additions that are put off, so that one long loop makes them. A loop for each short list would
 * end in a mispredicted branch, and on a large graph would wait for each list's cells in turn. */
enum { SS_BACKLOG = 512, SS_LONG_LIST = 128, SS_COPIED = 16 };
typedef struct {
    vertex_t keys[SS_BACKLOG + SS_LONG_LIST + 2 * SS_COPIED];
    count_t amounts[SS_BACKLOG + SS_LONG_LIST + SS_COPIED];
} ss_backlog;

/* A sparse accumulator: one thread's count for each key in [low, high), and the keys whose count is
 * not zero. Once those are many, it is quicker to stop noting them and to go through the range. */
typedef struct {
    void *cells;
    vertex_t *keys;
    ss_backlog *backlog;
    size_t bytes; /* in a cell; a kernel's compiler knows it */
    size_t size, low, high;
    size_t waiting; /* in the backlog */
    bool dense;
} ss_accumulator;

/* Starts an accumulator whose cells are all zero. */
SS_INLINE ss_accumulator ss_open_accumulator(ss_accumulator sums, size_t low, size_t high) {
    return (ss_accumulator){sums.cells, sums.keys, sums.backlog, sums.bytes, 0, low, high, 0, false};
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

/* Adds amounts[j * step] for the j-th of some keys, or to narrow cells 1. Notes the new keys from
 * `noted` on, unless that is NULL, and gives their number. */
SS_INLINE size_t ss_add_each(void *cells, size_t bytes, vertex_t *noted, ss_list keys,
                             const count_t *amounts, size_t step) {
    ss_accumulator sums = {cells, noted, .bytes = bytes, .dense = !noted};
#pragma GCC unroll 4
    for (size_t j = 0; j < keys.size; j++)
        ss_accumulate(&sums, keys.at[j], bytes == sizeof(uint32_t) ? 1 : amounts[j * step]);
    return sums.size;
}

SS_STATIC __attribute__((noinline)) size_t ss_add_ones(void *cells, vertex_t *noted, ss_list keys) {
    if (!noted) return ss_add_each(cells, sizeof(uint32_t), NULL, keys, NULL, 0);
    return ss_add_each(cells, sizeof(uint32_t), noted, keys, NULL, 0);
}

SS_STATIC __attribute__((noinline)) size_t ss_add_amounts(void *cells, vertex_t *noted, ss_list keys,
                                                          const count_t *restrict amounts,
                                                          size_t step) {
    if (!noted) return ss_add_each(cells, sizeof(count_t), NULL, keys, amounts, step);
    return ss_add_each(cells, sizeof(count_t), noted, keys, amounts, step);
}

SS_INLINE void ss_add_now(ss_accumulator *sums, ss_list keys, const count_t *amounts, size_t step) {
    vertex_t *const noted = sums->dense ? NULL : sums->keys + sums->size;
    sums->size += sums->bytes == sizeof(uint32_t)
                      ? ss_add_ones(sums->cells, noted, keys)
                      : ss_add_amounts(sums->cells, noted, keys, amounts, step);
    ss_check_density(sums);
}

/* Makes the additions that were put off. It must come before the accumulator is read. */
SS_INLINE void ss_settle(ss_accumulator *sums) {
    if (!sums->waiting) return;
    ss_add_now(sums, (ss_list){sums->backlog->keys, sums->waiting}, sums->backlog->amounts, 1);
    sums->waiting = 0;
}

/* Copies SS_COPIED vertices, but reads no more than `count`. */
SS_INLINE void ss_copy_some(vertex_t *to, const vertex_t *from, int32_t count) {
#if defined(SS_AVX512)
    const __mmask16 live = _bzhi_u32(0xffff, count < 0 ? 0 : count);
    _mm512_storeu_si512(to, _mm512_maskz_loadu_epi32(live, from));
#elif defined(SS_AVX2)
    ((ss_eight *)to)[0] = ss_load_some(from, count);
    ((ss_eight *)to)[1] = ss_load_some(from + 8, count - 8);
#else
    for (int32_t j = 0; j < count && j < SS_COPIED; j++) to[j] = from[j];
#endif
}

/* Adds an amount for each member of a list, now or when settled. To narrow cells it must be 1. */
SS_INLINE void ss_accumulate_list(ss_accumulator *sums, ss_list list, count_t amount) {
    if (list.size > SS_LONG_LIST) {
        ss_add_now(sums, list, (const count_t[]){amount}, 0);
        return;
    }
    vertex_t *const keys = sums->backlog->keys + sums->waiting;
    count_t *const amounts = sums->backlog->amounts + sums->waiting;
    int32_t j = 0;
    do {
        ss_copy_some(keys + j, list.at + j, (int32_t)list.size - j);
        j += SS_COPIED;
        if (sums->bytes == sizeof(uint32_t)) {
            ss_copy_some(keys + j, list.at + j, (int32_t)list.size - j);
            j += SS_COPIED;
        } else {
#pragma GCC unroll 16
            for (int i = -SS_COPIED; i < 0; i++) amounts[j + i] = amount;
        }
    } while (j < (int32_t)list.size);
    if (__builtin_expect(sums->high - sums->low > SS_NEAR_VERTICES, 0))
        for (uint32_t i = 0; i < list.size; i++)
            __builtin_prefetch((char *)sums->cells + list.at[i] * sums->bytes);
    if ((sums->waiting += list.size) >= SS_BACKLOG) ss_settle(sums);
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
    for (; v + 16 <= high; v += 16) {
        const char *const at = (const char *)cells + v * bytes;
        const __m512i block = _mm512_loadu_si512(at);
        __mmask16 held;
        if (bytes == sizeof(uint32_t)) held = _mm512_test_epi32_mask(block, block);
        else if (bytes == sizeof(uint64_t)) {
            const __m512i next = _mm512_loadu_si512(at + 64);
            held = _mm512_test_epi64_mask(block, block) | _mm512_test_epi64_mask(next, next) << 8;
        } else break;
        _mm512_storeu_si512(keys + size, _mm512_maskz_compress_epi32(
                                             held, _mm512_add_epi32(lanes, _mm512_set1_epi32(v))));
        size += __builtin_popcount(held);
    }
#elif defined(SS_AVX2)
    typedef int64_t four __attribute__((vector_size(32), aligned(1), may_alias));
    typedef double lanes __attribute__((vector_size(32)));
    for (; bytes == sizeof(uint32_t) && v + 8 <= high; v += 8) {
        const unsigned empty = ss_lanes(*(const ss_eight *)((const uint32_t *)cells + v) == 0);
        size += ss_write_places(keys + size, empty ^ 255, v);
    }
    for (; bytes == sizeof(uint64_t) && v + 8 <= high; v += 8) {
        const four *const at = (const four *)((const uint64_t *)cells + v);
        const unsigned empty = __builtin_ia32_movmskpd256((lanes)(at[0] == 0)) |
                               __builtin_ia32_movmskpd256((lanes)(at[1] == 0)) << 4;
        size += ss_write_places(keys + size, empty ^ 255, v);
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

/* The root's local graph, as a bit matrix.
 *
 * The local vertices are a list of the root's neighbours. The i-th is bit i of a set, and has row
 * i, so the bits are in the vertices' own order. A set is W words; W is a constant where that
 * matters.
 */
#define SS_EACH_WORD for (int w = 0; w < W; w++)
#define SS_EACH_BIT(i, word_w)                                                                     \
    SS_EACH_WORD for (uint64_t i##_left = (word_w), i SS_UNUSED;                                   \
                      i##_left && (i = 64 * w + __builtin_ctzll(i##_left), true);                  \
                      i##_left &= i##_left - 1)
#define SS_ROW(rows, i) ((rows) + (size_t)(i) * W)

/* Eight runs of ones, each followed by zeros and one bit longer than the last. A window on one of
 * them is any set of the first so many bits, and costs a load where arithmetic costs five steps. */
typedef struct {
    uint8_t *bytes;
    size_t half; /* of a run and its zeros */
} ss_prefixes;

SS_STATIC void ss_write_prefixes(ss_prefixes prefixes) {
    for (int extra = 0; extra < 8; extra++) {
        uint8_t *run = prefixes.bytes + 2 * extra * prefixes.half;
        memset(run, 0xff, prefixes.half), run[prefixes.half] = (1 << extra) - 1;
    }
}

/* Word w of the set of the bits below `bound`. */
SS_INLINE uint64_t ss_bits_below(ss_prefixes prefixes, size_t bound, int w, const int W) {
    if (W == 1) return bound < 64 ? ((uint64_t)1 << bound) - 1 : ~(uint64_t)0;
    uint64_t word;
    memcpy(&word, prefixes.bytes + (2 * (bound % 8) + 1) * prefixes.half - bound / 8 + 8 * w, 8);
    return word;
}

SS_INLINE uint32_t ss_bits_size(const uint64_t *set, const int W) {
    uint32_t size = 0;
    SS_EACH_WORD size += __builtin_popcountll(set[w]);
    return size;
}

/* The sum, over the members i of `from`, of how many members of `to` are in row i. The rows of a
 * triangular matrix are read only as far as the diagonal. */
SS_INLINE uint64_t ss_bits_edges(const uint64_t *rows, const uint64_t *from, const uint64_t *to,
                                 const bool triangular, const int W) {
#if defined(SS_AVX512) && defined(__AVX512VPOPCNTDQ__)
    if (W == 1) {
        __m512i sums = _mm512_setzero_si512(), targets = _mm512_set1_epi64(*to);
        for (int i = 0; i < 64; i += 8) {
            __m512i kept =
                _mm512_maskz_and_epi64(*from >> i, targets, _mm512_loadu_si512(rows + i));
            sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64(kept));
        }
        return _mm512_reduce_add_epi64(sums);
    }
    if (W == 2) {
        __m128i sums = _mm_setzero_si128(), targets = _mm_set_epi64x(to[1], to[0]);
        SS_EACH_BIT(i, from[w])
            sums = _mm_add_epi64(
                sums, _mm_popcnt_epi64(targets & _mm_loadu_si128((const void *)SS_ROW(rows, i))));
        return sums[0] + sums[1];
    }
    __m256i sums = _mm256_setzero_si256();
    SS_EACH_BIT(i, from[w])
        for (int quad = 0; quad < (triangular ? w + 1 : W); quad += 4) {
            __m256i row = _mm256_loadu_si256((const void *)(SS_ROW(rows, i) + quad));
            sums = _mm256_add_epi64(
                sums, _mm256_popcnt_epi64(row & _mm256_loadu_si256((const void *)(to + quad))));
        }
    return sums[0] + sums[1] + sums[2] + sums[3];
#else
    uint64_t edges = 0;
    if (W <= 4) {
#pragma GCC unroll 4
        SS_EACH_WORD for (uint64_t left = from[w]; left; left &= left - 1) {
            const uint64_t *row = SS_ROW(rows, 64 * w + __builtin_ctzll(left));
            for (int x = 0; x < (triangular ? w + 1 : W); x++)
                edges += __builtin_popcountll(row[x] & to[x]);
        }
        return edges;
    }
    /* Wide sets are mostly sparse, so the loops go over a list of members and the words in use. */
    uint16_t members[64 * W + SS_BATCH], words[W], starts[W];
    uint32_t size = 0, used = 0;
    SS_EACH_WORD {
        words[used] = w, starts[used] = triangular ? size : 0, used += to[w] != 0;
        const uint32_t end = size + __builtin_popcountll(from[w]);
        uint64_t left = from[w];
        do /* the last few may be no members, and are overwritten */
            SS_IN_BATCH members[size++] = 64 * w + __builtin_ctzll(left | 1ull << 63), left &= left - 1;
        while (size < end);
        size = end;
    }
    for (uint32_t k = 0; k < used; k++) {
        const uint64_t *column = rows + words[k], targets = to[words[k]];
        for (uint32_t j = starts[k]; j < size; j++)
            edges += __builtin_popcountll(*SS_ROW(column, members[j]) & targets);
    }
    return edges;
#endif
}

/* The members of a set, in order. */
SS_INLINE ss_list ss_list_of_bits(const uint64_t *set, int W, vertex_t *out) {
    uint32_t size = 0;
    SS_EACH_BIT(i, set[w]) out[size++] = i;
    return (ss_list){out, size};
}

SS_STATIC __attribute__((noinline)) ss_list ss_list_row(ss_local_adjacency *adjacency,
                                                        const uint64_t *rows, vertex_t i,
                                                        vertex_t *spare, int W) {
    vertex_t *const room = ss_room_for_row(adjacency, 64 * W, spare);
    return ss_keep_row(adjacency, i, ss_list_of_bits(SS_ROW(rows, i), W, room), spare);
}

/* A row as a list, which spares a loop over it the empty words of a wide matrix. */
SS_INLINE ss_list ss_listed_row(ss_local_adjacency *adjacency, const uint64_t *rows, vertex_t i,
                                vertex_t *spare, int W) {
    if (ss_has_row(adjacency, i)) return ss_kept_row(adjacency, i);
    return ss_list_row(adjacency, rows, i, spare, W);
}

/* The words in a set over so many local vertices: 1, 2, or a multiple of 4. */
SS_INLINE int ss_width(uint32_t size) {
    return size <= 64 ? 1 : size <= 128 ? 2 : 4 * (int)((size + 255) / 256);
}

/* What one thread needs to fill a matrix. The first three arrays are zero between uses. */
enum { SS_FIRST_SLOT = 64, SS_MAX_SLOTS = UINT16_MAX - SS_FIRST_SLOT, SS_SIEVE = 1 << 14 };
typedef struct {
    uint16_t *slots; /* by vertex: SS_FIRST_SLOT + its place among the local vertices, or 0 */
    uint8_t *seen;   /* by slot; strangers land on slot 0, which spares a branch */
    uint8_t *sieve;  /* for a graph that is far: by vertex modulo SS_SIEVE, whether one is local */
    vertex_t *sifted;
} ss_numbering;

/* The members that may be local. The sieve is in the cache, which the slots of a large graph are not. */
SS_STATIC __attribute__((noinline)) ss_list ss_sift(const uint8_t *sieve, ss_list list, vertex_t *out) {
    size_t size = 0, j = 0;
    for (; j + SS_BATCH <= list.size; j += SS_BATCH) {
        uint32_t members[SS_BATCH], hits[SS_BATCH];
        SS_IN_BATCH members[k] = list.at[j + k], hits[k] = sieve[members[k] % SS_SIEVE];
        SS_IN_BATCH out[size] = members[k], size += hits[k];
    }
    for (; j < list.size; j++) out[size] = list.at[j], size += sieve[list.at[j] % SS_SIEVE];
    return (ss_list){out, size};
}

/* Turns 64 flags into a word, and clears them. */
SS_INLINE uint64_t ss_take_flags(uint8_t *flags) {
    uint64_t word = 0;
#if defined(SS_AVX512)
    word = _mm512_movepi8_mask(_mm512_loadu_si512(flags));
#elif defined(SS_AVX2)
    typedef char bytes __attribute__((vector_size(32), aligned(1)));
    for (int half = 0; half < 64; half += 32)
        word |= (uint64_t)(uint32_t)__builtin_ia32_pmovmskb256(*(bytes *)(flags + half)) << half;
#else
    for (int i = 0; i < 64; i += 8) {
        uint64_t eight;
        memcpy(&eight, flags + i, 8);
        word |= (eight & 0x8080808080808080u) * 0x0002040810204081u >> 56 << i;
    }
#endif
    memset(flags, 0, 64);
    return word;
}

/* The first words of a row, from a list whose members have no later bits. They stay in registers:
 * slot 64 * (w + 1) + i is bit i of word w. */
SS_INLINE void ss_gather_bits(uint64_t *row, int words, const uint16_t *slots, ss_list list) {
#pragma GCC unroll 4
    for (size_t j = 0; j < list.size; j++) {
        const uint64_t slot = slots[list.at[j]];
        row[0] |= (words == 1 ? slot >> 6 : slot >> 6 & 1) << slot % 64;
        if (words > 1) row[1] |= slot >> 7 << slot % 64;
    }
}

/* Flags the slot of each member of a list. */
SS_INLINE void ss_flag_slots(ss_numbering numbering, ss_list list) {
    size_t j = 0;
    for (; j + 2 * SS_BATCH <= list.size; j += 2 * SS_BATCH) {
        size_t first[SS_BATCH], second[SS_BATCH];
        SS_IN_BATCH first[k] = numbering.slots[list.at[j + k]];
        SS_IN_BATCH second[k] = numbering.slots[list.at[j + SS_BATCH + k]];
        SS_IN_BATCH numbering.seen[first[k]] = numbering.seen[second[k]] = 0x80;
    }
    for (; j < list.size; j++) numbering.seen[numbering.slots[list.at[j]]] = 0x80;
}

/* Finds each member's lesser neighbours, which are few, and enters them in its row or its column. */
SS_STATIC void ss_enter_edges(uint64_t *rows, int W, ss_numbering numbering, ss_list locals,
                              ss_relation graph, bool in_columns) {
    ss_prefetch(graph, locals, 0, SS_LESSER);
    for (uint32_t i = 1; i < locals.size; i++) {
        ss_prefetch(graph, locals, i, SS_LESSER);
        ss_list list = ss_lesser_neighbours(graph, locals.at[i]);
        if (graph.far) list = ss_sift(numbering.sieve, list, numbering.sifted);
        uint64_t gathered[2] = {0};
        if (i <= 64) ss_gather_bits(gathered, 1, numbering.slots, list);
        else if (i <= 128) ss_gather_bits(gathered, 2, numbering.slots, list);
        else ss_flag_slots(numbering, list);
        for (uint32_t w = 0; 64 * w < i; w++) {
            uint64_t word = i <= 128 ? gathered[w] : ss_take_flags(numbering.seen + 64 * (w + 1));
            if (!in_columns) SS_ROW(rows, i)[w] |= word;
            else
                for (; word; word &= word - 1)
                    SS_ROW(rows, 64 * w + __builtin_ctzll(word))[i / 64] |= (uint64_t)1 << i % 64;
        }
    }
}

/* Transposes a square of 64 bits in place, by swapping ever smaller blocks. */
SS_INLINE void ss_transpose(uint64_t square[64]) {
    uint64_t low_halves = UINT32_MAX;
#pragma GCC unroll 6
    for (int half = 32; half; half /= 2, low_halves ^= low_halves << half)
        for (int first = 0; first < 64; first += 2 * half)
            for (int i = first; i < first + half; i++) {
                const uint64_t swapped = (square[i] >> half ^ square[i + half]) & low_halves;
                square[i] ^= swapped << half, square[i + half] ^= swapped;
            }
}

/* Makes a triangular matrix symmetric, a square at a time: bit by bit only where it is sparse. */
SS_STATIC void ss_reflect(uint64_t *rows, int W, uint32_t size) {
    for (uint32_t top = 0; top < size; top += 64) {
        const uint32_t height = size - top < 64 ? size - top : 64;
        for (uint32_t left = 0; left <= top; left += 64) {
            uint64_t square[64], *const image = SS_ROW(rows, left) + top / 64;
            uint32_t bits = 0;
            for (uint32_t i = 0; i < height; i++)
                bits += __builtin_popcountll(square[i] = SS_ROW(rows, top + i)[left / 64]);
            if (bits < 64) {
                for (uint32_t i = 0; bits && i < height; i++)
                    for (uint64_t word = square[i]; word; word &= word - 1)
                        *SS_ROW(image, __builtin_ctzll(word)) |= (uint64_t)1 << i;
                continue;
            }
            memset(square + height, 0, (64 - height) * sizeof *square);
            ss_transpose(square);
            for (uint32_t i = 0; i < (left == top ? height : 64); i++) *SS_ROW(image, i) |= square[i];
        }
    }
}

/* Fills the matrix of a relation. Without `reverse`, only the bits below the diagonal. */
SS_STATIC const uint64_t *ss_fill_rows(uint64_t *rows, int W, ss_numbering numbering,
                                         ss_list locals, const ss_relation *graph,
                                         const ss_relation *reverse) {
    memset(rows, 0, (size_t)locals.size * W * sizeof *rows);
    for (uint32_t i = 0; i < locals.size; i++)
        numbering.slots[locals.at[i]] = SS_FIRST_SLOT + i;
    for (uint32_t i = 0; graph->far && i < locals.size; i++) numbering.sieve[locals.at[i] % SS_SIEVE] = 1;
    ss_enter_edges(rows, W, numbering, locals, *graph, false);
    if (reverse == graph) ss_reflect(rows, W, locals.size);
    else if (reverse) ss_enter_edges(rows, W, numbering, locals, *reverse, true);
    for (uint32_t i = 0; i < locals.size; i++) numbering.slots[locals.at[i]] = 0;
    for (uint32_t i = 0; graph->far && i < locals.size; i++) numbering.sieve[locals.at[i] % SS_SIEVE] = 0;
    return rows;
}

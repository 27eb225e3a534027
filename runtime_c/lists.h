/* Sorted lists of vertices: slices, intersections and differences.
 *
 * Vertices are numbered by falling degree, so a partial order is a slice of a list. The kernel
 * defines SS_USE_SIMD, SS_USE_MARKS and SS_USE_GALLOP; every choice gives the same results.
 */
#if !SS_USE_SIMD || defined(SS_PORTABLE)
#elif defined(__AVX512BW__) && defined(__AVX512VL__) && defined(__BMI2__)
#define SS_AVX512
#include <immintrin.h>
#elif defined(__AVX2__) && defined(__BMI2__)
#define SS_AVX2
#endif

#ifdef SS_AVX2
/* Eight vertices. The compiler's own vectors spare it half a second on reading immintrin.h. */
typedef int32_t ss_eight __attribute__((vector_size(32), aligned(1), may_alias));

/* A bit for each lane in which a comparison held. */
SS_INLINE unsigned ss_lanes(ss_eight held) {
    return __builtin_ia32_movmskps256((float __attribute__((vector_size(32))))held);
}

/* The first of so many vertices, with -1 in the lanes that are left over. */
SS_INLINE ss_eight ss_load_some(const vertex_t *at, int32_t count) {
    const ss_eight live = (ss_eight){0, 1, 2, 3, 4, 5, 6, 7} < count;
    return __builtin_ia32_maskloadd256((const void *)at, live) | ~live;
}

/* Writes `first` plus the number of each of the eight bits that is set, and some rubbish after
 * them. Gives how many are set. */
SS_INLINE size_t ss_write_places(vertex_t *out, unsigned bits, vertex_t first) {
    typedef uint32_t four __attribute__((vector_size(16), aligned(1), may_alias));
    static const four places[16] = {{0},    {0},       {1},       {0, 1},   {2}, {0, 2},
                                    {1, 2}, {0, 1, 2}, {3},       {0, 3},   {1, 3},
                                    {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    *(four *)out = places[bits % 16] + first;
    *(four *)(out + __builtin_popcount(bits % 16)) = places[bits / 16] + (first + 4);
    return __builtin_popcount(bits);
}
#endif

#define SS_UNUSED __attribute__((unused))

enum {
    SS_SPARE = 16, /* a buffer's room past its last member, for whole-vector stores */
    SS_SKEW = 16,  /* gallop once one list is this many times the other */
};

/* With more vertices, a graph's lists and a map over it are mostly outside the cache. */
#ifndef SS_NEAR_VERTICES
#define SS_NEAR_VERTICES (1 << 20)
#endif

/* Some CPUs hold a load back until the address of each earlier store is known. So a loop whose
 * stores depend on its loads does a batch of the loads first. */
enum { SS_BATCH = 4 };
#define SS_IN_BATCH _Pragma("GCC unroll 4") for (int k = 0; k < SS_BATCH; k++)

/* A set of vertices, in ascending order. */
typedef struct {
    const vertex_t *at;
    uint32_t size;
} ss_list;

/* The graph, or those of its edges that a pattern edge accepts, as adjacency lists. */
typedef struct {
    const int64_t *offsets;
    const vertex_t *neighbours;
    const uint32_t *lesser; /* how many of a vertex's neighbours are numbered below it */
    bool far;               /* whether it is too large for the cache */
} ss_relation;

SS_INLINE ss_list ss_neighbours(ss_relation graph, vertex_t v) {
    return (ss_list){graph.neighbours + graph.offsets[v], graph.offsets[v + 1] - graph.offsets[v]};
}

SS_INLINE vertex_t ss_member(ss_list list, uint32_t j) { return list.at[j]; }

SS_INLINE ss_list ss_after(ss_list list, uint32_t skipped) {
    return (ss_list){list.at + skipped, list.size - skipped};
}

/* The neighbours that are numbered below v, which are few. */
SS_INLINE ss_list ss_lesser_neighbours(ss_relation graph, vertex_t v) {
    return (ss_list){graph.neighbours + graph.offsets[v], graph.lesser[v]};
}

/* The neighbours that are numbered above v. */
SS_INLINE ss_list ss_greater_neighbours(ss_relation graph, vertex_t v) {
    return ss_after(ss_neighbours(graph, v), graph.lesser[v]);
}

/* The index of the edge to a list's j-th member, when the list is a slice of the relation. */
SS_INLINE int64_t ss_place(ss_relation graph, ss_list list, uint32_t j) {
    return list.at - graph.neighbours + j;
}

/* Notes where each member stands in a slice of the relation, and gives its first edge's index. */
SS_STATIC int64_t ss_note_places(uint32_t *places, ss_relation graph, ss_list list) {
    for (uint32_t j = 0; j < list.size; j++) places[list.at[j]] = j;
    return ss_place(graph, list, 0);
}

/* The index of the edge to v, from the vertex whose places were noted. */
SS_INLINE int64_t ss_noted_place(int64_t first, const uint32_t *places, vertex_t v) {
    return first + places[v];
}

/* gcc drops the call of a function that does nothing but prefetch. */
#define SS_KEEP_CALL __asm__ volatile("")

/* Which part of a vertex's list is read. */
enum { SS_WHOLE, SS_LESSER, SS_GREATER };

SS_INLINE void ss_fetch_ends(ss_relation graph, vertex_t v) {
    __builtin_prefetch(graph.offsets + v);
    __builtin_prefetch(graph.lesser + v);
}

/* From main memory, lists are asked for sooner, the first ones all at once, and no line in vain. */
SS_STATIC __attribute__((noinline)) void ss_prefetch_far(const int64_t *offsets,
                                                         const vertex_t *neighbours,
                                                         const uint32_t *lesser, ss_list list,
                                                         uint32_t j, int part) {
    enum { AHEAD = 8, LINES = 4, IN_LINE = 16 };
    const ss_relation graph = {offsets, neighbours, lesser, true};
    SS_KEEP_CALL;
    for (uint32_t i = j ? j + 2 * AHEAD : 0; i <= j + 2 * AHEAD && i < list.size; i++)
        ss_fetch_ends(graph, list.at[i]);
    for (uint32_t i = j ? j + AHEAD : 0; i <= j + AHEAD && i < list.size; i++) {
        const vertex_t v = list.at[i];
        const ss_list row = part == SS_LESSER    ? ss_lesser_neighbours(graph, v)
                            : part == SS_GREATER ? ss_greater_neighbours(graph, v)
                                                 : ss_neighbours(graph, v);
        const uint32_t last = row.size - (row.size > 0);
#pragma GCC unroll 4
        for (uint32_t at = 0; at < LINES * IN_LINE; at += IN_LINE)
            __builtin_prefetch(row.at + (at < last ? at : last));
    }
}

/* Fetches the lists that a loop over `list` will read a few turns after its j-th. */
SS_INLINE void ss_prefetch(ss_relation graph, ss_list list, uint32_t j, int part) {
    if (list.size <= 3) return;
    if (__builtin_expect(graph.far, 0)) {
        ss_prefetch_far(graph.offsets, graph.neighbours, graph.lesser, list, j, part);
        return;
    }
    if (j + 8 < list.size) ss_fetch_ends(graph, list.at[j + 8]);
    if (j + 3 < list.size) {
        const vertex_t v = list.at[j + 3];
        const uint32_t skipped = part == SS_GREATER ? graph.lesser[v] : 0;
        const uintptr_t start = (uintptr_t)(graph.neighbours + graph.offsets[v] + skipped);
        for (int line = 0; line < 3; line++) __builtin_prefetch((const void *)(start + 64 * line));
    }
}

/* How many members are numbered below `bound`. */
SS_INLINE uint32_t ss_rank(ss_list list, vertex_t bound) {
    const vertex_t *at = list.at;
    uint32_t size = list.size, below = 0;
    while (size > 16) {
        uint32_t half = size / 2;
        at += at[half - 1] < bound ? half : 0;
        size -= half;
    }
#ifdef SS_AVX512
    __mmask16 live = _bzhi_u32(0xffff, size);
    __m512i last = _mm512_maskz_loadu_epi32(live, at);
    below = __builtin_popcount(_mm512_mask_cmplt_epu32_mask(live, last, _mm512_set1_epi32(bound)));
#elif defined(SS_AVX2)
    const ss_eight low = ss_load_some(at, size), high = ss_load_some(at + 8, (int32_t)size - 8);
    const unsigned lesser = ss_lanes(low < (int32_t)bound) | ss_lanes(high < (int32_t)bound) << 8;
    below = __builtin_popcount(lesser & ((1u << size) - 1));
#else
    for (uint32_t j = 0; j < size; j++) below += at[j] < bound;
#endif
    return at - list.at + below;
}

SS_INLINE ss_list ss_less_than(ss_list list, vertex_t bound) {
    return (ss_list){list.at, ss_rank(list, bound)};
}

SS_INLINE ss_list ss_greater_than(ss_list list, vertex_t bound) {
    return ss_after(list, ss_rank(list, bound + 1));
}

SS_STATIC bool ss_holds(ss_list list, vertex_t v) {
    uint32_t j = ss_rank(list, v);
    return j < list.size && list.at[j] == v;
}

/* The three ways to intersect. Each writes the members to `out`, or only counts if that is NULL. */

/* The members of `few` that are in `many`, or with `wanted` false those that are not. */
SS_STATIC uint32_t ss_gallop(ss_list few, ss_list many, bool wanted, vertex_t *out) {
    uint32_t found = 0;
    for (uint32_t j = 0; j < few.size; j++) {
        vertex_t v = few.at[j];
        uint32_t reach = 16;
        while (reach < many.size && many.at[reach - 1] < v) reach *= 4;
        many =
            ss_after(many, ss_rank((ss_list){many.at, reach < many.size ? reach : many.size}, v));
        if (out) out[found] = v;
        found += (many.size && many.at[0] == v) == wanted;
    }
    return found;
}

/* Compares a block of one list with a block of the other, and moves on from the one that ends
 * first. */
SS_STATIC uint32_t ss_merge(ss_list a, ss_list b, vertex_t *out) {
    uint32_t i = 0, j = 0, found = 0;
#if defined(SS_AVX512)
    while (i + 16 <= a.size && j + 8 <= b.size) {
        __m512i block = _mm512_loadu_si512(a.at + i);
        __mmask16 hits = 0;
        for (int lane = 0; lane < 8; lane++)
            hits |= _mm512_cmpeq_epi32_mask(block, _mm512_set1_epi32(b.at[j + lane]));
        if (out) _mm512_storeu_si512(out + found, _mm512_maskz_compress_epi32(hits, block));
        found += __builtin_popcount(hits);
        vertex_t a_last = a.at[i + 15], b_last = b.at[j + 7];
        i += 16 * (a_last <= b_last), j += 8 * (b_last <= a_last);
    }
#elif defined(SS_AVX2)
    while (i + 8 <= a.size && j + 8 <= b.size) {
        const ss_eight block = *(const ss_eight *)(a.at + i);
        ss_eight equal = {0};
        for (int lane = 0; lane < 8; lane++) equal |= block == (int32_t)b.at[j + lane];
        unsigned hits = ss_lanes(equal);
        if (!out) found += __builtin_popcount(hits);
        else
            for (; hits; hits &= hits - 1) out[found++] = a.at[i + __builtin_ctz(hits)];
        vertex_t a_last = a.at[i + 7], b_last = b.at[j + 7];
        i += 8 * (a_last <= b_last), j += 8 * (b_last <= a_last);
    }
#endif
    while (i < a.size && j < b.size) {
        vertex_t x = a.at[i], y = b.at[j];
        if (out) out[found] = x;
        found += x == y, i += x <= y, j += y <= x;
    }
    return found;
}

enum { SS_FEW = 8 };

/* Compares a list with all of a tiny set at once. Most sets in a sparse graph are tiny, and any
 * loop over their members would cost more in mispredicted branches than the work itself. */
#ifdef SS_AVX512
enum { SS_MAX_AGAINST_FEW = 128 };
SS_INLINE uint32_t ss_intersect_few(ss_list few, ss_list list, vertex_t *out) {
    const __m512i members =
        _mm512_mask_loadu_epi32(_mm512_set1_epi32(-1), _bzhi_u32(0xffff, few.size), few.at);
    uint32_t found = 0, j = 0;
    do {
        __mmask16 live = _bzhi_u32(0xffff, list.size - j < 16 ? list.size - j : 16);
        __m512i block = _mm512_maskz_loadu_epi32(live, list.at + j), least = _mm512_set1_epi32(1);
#pragma GCC unroll 8
        for (int i = 0; i < SS_FEW; i++)
            least = _mm512_min_epu32(
                least, block ^ _mm512_permutexvar_epi32(_mm512_set1_epi32(i), members));
        __mmask16 hits = _mm512_mask_testn_epi32_mask(live, least, least);
        if (out) _mm512_storeu_si512(out + found, _mm512_maskz_compress_epi32(hits, block));
        found += __builtin_popcount(hits);
    } while ((j += 16) < list.size);
    return found;
}
#elif defined(SS_AVX2)
enum { SS_MAX_AGAINST_FEW = 24 };
SS_INLINE uint32_t ss_intersect_few(ss_list few, ss_list list, vertex_t *out) {
    const ss_eight members = ss_load_some(few.at, few.size);
    ss_eight equal = {0};
    for (uint32_t j = 0; j < list.size; j += 4) /* the last member is met again, which is harmless */
        for (uint32_t i = j; i < j + 4; i++)
            equal |= members == (int32_t)list.at[i < list.size ? i : list.size - 1];
    const unsigned hits = ss_lanes(equal);
    if (out)
        for (uint32_t i = 0, found = 0; i < SS_FEW; found += hits >> i++ & 1) out[found] = members[i];
    return __builtin_popcount(hits);
}
#endif

/* The members of a list whose flag is `wanted`. Byte loads count as fast as gathers do. */
SS_INLINE uint32_t ss_probe(const uint8_t *flags, ss_list list, bool wanted, vertex_t *out) {
    uint32_t found = 0;
    if (!out) {
#pragma GCC unroll 4
        for (size_t j = 0; j < list.size; j++) found += flags[list.at[j]];
        return wanted ? found : list.size - found;
    }
#ifdef SS_AVX512
    for (uint32_t j = 0; j < list.size; j += 16) {
        __mmask16 live = _bzhi_u32(0xffff, list.size - j < 16 ? list.size - j : 16);
        __m512i block = _mm512_maskz_loadu_epi32(live, list.at + j);
        __m512i words = _mm512_mask_i32gather_epi32(block, live, block, flags, 1);
        __mmask16 flagged = _mm512_test_epi32_mask(words, _mm512_set1_epi32(1));
        __mmask16 hits = live & (wanted ? flagged : ~flagged);
        _mm512_storeu_si512(out + found, _mm512_maskz_compress_epi32(hits, block));
        found += __builtin_popcount(hits);
    }
#else
    size_t j = 0;
    for (; j + SS_BATCH <= list.size; j += SS_BATCH) {
        uint32_t members[SS_BATCH], hits[SS_BATCH];
        SS_IN_BATCH members[k] = list.at[j + k], hits[k] = flags[members[k]] ^ !wanted;
        SS_IN_BATCH out[found] = members[k], found += hits[k];
    }
    for (; j < list.size; j++) out[found] = list.at[j], found += flags[list.at[j]] == wanted;
#endif
    return found;
}

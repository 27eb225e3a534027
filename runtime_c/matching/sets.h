/* The two kinds of set in a search of a candidate space: of pattern vertices, and of candidates. */
#include "call.h"

enum { SS_MAX_PATTERN = 256 };

/* A set of pattern vertices. `&`, `|` and `~` work on it. */
typedef uint64_t set_t __attribute__((vector_size(SS_MAX_PATTERN / 8), aligned(8)));
#pragma GCC diagnostic ignored "-Wpsabi" /* no set is passed to another library */

#define NO_VERTICES ((set_t){0})
#define ALL_VERTICES (~NO_VERTICES)

SS_INLINE bool any(set_t set) { return set[0] | set[1] | set[2] | set[3]; }

SS_INLINE bool has(const set_t *set, int u) { return (*set)[u / 64] >> u % 64 & 1; }

SS_INLINE set_t only(unsigned u) {
    static const uint64_t window[7] = {0, 0, 0, ~0ull, 0, 0, 0};
    set_t word;
    memcpy(&word, window + 3 - u / 64, sizeof word);
    return word & (uint64_t)1 << u % 64;
}

SS_INLINE int size_of(set_t set) {
    return __builtin_popcountll(set[0]) + __builtin_popcountll(set[1]) +
           __builtin_popcountll(set[2]) + __builtin_popcountll(set[3]);
}

/* The lowest member of a set that has one. */
SS_INLINE int first_of(set_t set) {
    return set[0]   ? __builtin_ctzll(set[0])
           : set[1] ? __builtin_ctzll(set[1]) + 64
           : set[2] ? __builtin_ctzll(set[2]) + 128
                    : __builtin_ctzll(set[3]) + 192;
}

typedef struct {
    set_t set;
    uint64_t bits;
    int word;
} set_cursor;

SS_INLINE int next_member(set_cursor *at) {
    while (!at->bits) {
        if (at->word == 3 || !(at->set[1] | at->set[2] | at->set[3] | (at->word < 0))) return -1;
        at->bits = at->set[++at->word];
    }
    const int u = 64 * at->word + __builtin_ctzll(at->bits);
    at->bits &= at->bits - 1;
    return u;
}

/* A loop of `u` over the members that the set has when the loop starts. */
#define FOR_EACH(u, members)                                                                       \
    for (set_cursor u##_at = {members, 0, -1}, *u##_once = &u##_at; u##_once; u##_once = NULL)     \
        for (int u; (u = next_member(&u##_at)) >= 0;)

/* Those of the candidates 32 * index to 32 * index + 31 that are in a set. A set of candidates is
 * an array of the blocks that are not empty: a list where it is sparse, a bit set where dense. */
typedef struct {
    uint32_t index, bits;
} block_t;

#define FOR_EACH_IN_BLOCK(x, block)                                                                \
    for (vertex_t x##_bits = (block).bits, x;                                                      \
         x##_bits && (x = 32 * (block).index + __builtin_ctz(x##_bits), true);                     \
         x##_bits &= x##_bits - 1)

SS_INLINE uint32_t bit_of(vertex_t x) { return 1u << x % 32; }

/* A set of candidates that is built up and probed: a full bit set, and its words in use. */
typedef struct {
    uint32_t *bits, *used; /* `used` has room for one more than `bits` */
    uint32_t size;
} marks_t;

SS_INLINE void mark(marks_t *marks, block_t block) {
    const uint32_t before = marks->bits[block.index], size = marks->size;
    marks->used[size] = block.index;
    marks->bits[block.index] = before | block.bits;
    marks->size = size + !before;
}

SS_INLINE void unmark_all(marks_t *marks) {
    for (uint32_t i = marks->size; i--;) marks->bits[marks->used[i]] = 0;
    marks->size = 0;
}

SS_INLINE uint64_t scrambled(uint64_t value) {
    const wide_t product = (wide_t)(value ^ 0x9E3779B97F4A7C15) * 0xD1342543DE82EF95;
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

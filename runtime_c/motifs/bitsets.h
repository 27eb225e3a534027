/* Sets of W words. A search is inlined once for each small W, and once for any. */
#include "call.h"

#define EACH_WORD(w) for (int w = 0; w < W; w++)

/* Visits each member i of a set. A word is read when its turn comes; `break` leaves only it. */
#define EACH_MEMBER(i, set)                                                                        \
    EACH_WORD(word_)                                                                               \
    for (uint64_t rest_ = (set)[word_], i;                                                         \
         rest_ && (i = 64 * word_ + __builtin_ctzll(rest_), true); rest_ &= rest_ - 1)

SS_INLINE int words_for(size_t members) { return members ? (members + 63) / 64 : 1; }

SS_INLINE bool has_bit(const uint64_t *set, size_t i) { return set[i / 64] >> i % 64 & 1; }
SS_INLINE void set_bit(uint64_t *set, size_t i) { set[i / 64] |= (uint64_t)1 << i % 64; }
SS_INLINE void clear_bit(uint64_t *set, size_t i) { set[i / 64] &= ~((uint64_t)1 << i % 64); }

SS_INLINE void fill_set(uint64_t *set, size_t members, int W) {
    EACH_WORD(w) set[w] = (size_t)w < members / 64 ? ~(uint64_t)0 : 0;
    if (members % 64) set[members / 64] = ((uint64_t)1 << members % 64) - 1;
}

SS_INLINE uint32_t common_count(const uint64_t *a, const uint64_t *b, int W) {
    uint32_t count = 0;
    EACH_WORD(w) count += __builtin_popcountll(a[w] & b[w]);
    return count;
}

SS_INLINE uint32_t member_count(const uint64_t *set, int W) { return common_count(set, set, W); }

/* Scratch memory that grows. It starts zeroed. */
typedef struct {
    void *data;
    size_t bytes;
} scratch;

/* Room for so many bytes; the contents are lost. NULL when memory ran out, which ends the call. */
SS_STATIC void *reserve(ss_call *call, scratch *memory, size_t bytes) {
    if (bytes < memory->bytes) return memory->data;
    free(memory->data);
    memory->data = malloc(bytes + bytes / 2 + 64);
    memory->bytes = memory->data ? bytes + bytes / 2 + 64 : 0;
    if (!memory->data) ss_stop(call, SS_NO_MEMORY);
    return memory->data;
}

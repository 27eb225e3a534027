/* The passes that turn edges into adjacency lists, between sorts. Each takes any run of keys.
 *
 * A key is 31 bits of row, 31 bits of column, and two of direction. */
/* flags: -O1 */
#include <stdint.h>

#include "graph/sort_keys.h"

enum { OUT = 1, IN = 2, BOTH = 3 }; /* an arc from row to column, the reverse, and the two */

static inline uint32_t row_of(uint64_t key) { return (uint32_t)(key >> 33); }
static inline uint32_t column_of(uint64_t key) { return key >> 2 & INT32_MAX; }
static inline uint64_t reversed(uint64_t ways) { return (ways >> 1 | ways << 1) & BOTH; }

static inline uint64_t pack(uint64_t row, uint64_t column, uint64_t ways) {
    return row << 33 | column << 2 | ways;
}

/* The key whose row is the lower end. Which that is cannot be predicted, so there is no branch. */
static inline uint64_t pack_edge(uint32_t source, uint32_t target, uint64_t ways) {
    uint64_t forwards = pack(source, target, ways);
    uint64_t backwards = pack(target, source, reversed(ways));
    return forwards ^ ((forwards ^ backwards) & -(uint64_t)(target < source));
}

typedef union {
    uint32_t ends[2];
    uint64_t key;
} edge;

/* Writes each edge's key over its ends, and counts the loops. Their key is 0, which sorts first. */
int64_t ss_pack_edges(edge *edges, int64_t count, int ways) {
    int64_t loops = 0;
    for (int64_t i = 0; i < count; i++) {
        uint32_t source = edges[i].ends[0], target = edges[i].ends[1];
        loops += source == target;
        edges[i].key = source == target ? 0 : pack_edge(source, target, ways);
    }
    return loops;
}

/* Moves keys[first] to keys[last - 1] down behind the `kept` before them, and gives the new number
 * kept. Sorted keys that differ only in direction become one. */
int64_t ss_merge(uint64_t *keys, int64_t kept, int64_t first, int64_t last) {
    uint64_t held = keys[kept - 1];
    for (int64_t i = first; i < last; i++) {
        uint64_t key = keys[i], is_new = (key ^ held) > BOTH;
        held = key | (held & (is_new - 1));
        kept += (int64_t)is_new;
        keys[kept - 1] = held;
    }
    return kept;
}

/* Adds each edge to the degrees of its ends, and counts the edges with an arc each way. */
int64_t ss_add_degrees(const uint64_t *keys, int64_t count, uint32_t *degrees) {
    int64_t reciprocal = 0;
    for (int64_t i = 0; i < count; i++) {
        if (i + 32 < count) __builtin_prefetch(&degrees[column_of(keys[i + 32])]);
        degrees[row_of(keys[i])]++;
        degrees[column_of(keys[i])]++;
        reciprocal += (keys[i] & BOTH) == BOTH;
    }
    return reciprocal;
}

void ss_renumber(uint64_t *keys, int64_t count, const uint32_t *number) {
    for (int64_t i = 0; i < count; i++) {
        if (i + 32 < count) __builtin_prefetch(&number[column_of(keys[i + 32])]);
        keys[i] = pack_edge(number[row_of(keys[i])], number[column_of(keys[i])], keys[i] & BOTH);
    }
}

/* Puts each key at the `next` free entry of its row, and then swaps its row and column. */
void ss_append(uint64_t *keys, int64_t count, int64_t *next, uint32_t *neighbours,
               uint8_t *directions) {
    for (int64_t i = 0; i < count; i++) {
        int64_t soon = next[row_of(keys[i + 32 < count ? i + 32 : i])];
        __builtin_prefetch(&neighbours[soon], 1);
        uint64_t key = keys[i];
        int64_t entry = next[row_of(key)]++;
        neighbours[entry] = column_of(key);
        if (directions) directions[entry] = key & BOTH;
        keys[i] = pack(column_of(key), row_of(key), reversed(key & BOTH));
    }
}

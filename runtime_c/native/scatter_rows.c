/* Sorted adjacency lists by counting and scattering, for graphs that nearly fit in the cache.
 *
 * Nothing is sorted by comparison or by digits. Going through the rows in order and appending each
 * row's number to the rows that it names leaves those rows sorted: that is a transposition of a
 * sparse matrix (Gustavson, 1978). One gives the second half of every row, and one more the first.
 *
 * While it is being moved, an entry is a vertex number and two bits of direction. */
/* flags: -O2 */
#include <stdint.h>
#include <string.h>

enum { OUT = 1, IN = 2, BOTH = 3 };
enum { LOOPS, PAIRS, RECIPROCAL }; /* the counts that are given back */

typedef struct {
    uint32_t vertices;
    uint32_t *ends, *entries; /* entries[ends[u - 1]] to entries[ends[u] - 1] belong to u */
    uint32_t *degrees;
} edge_groups;

static inline uint32_t reversed(uint32_t ways) { return (ways >> 1 | ways << 1) & BOTH; }
static inline uint32_t lesser(uint32_t a, uint32_t b) { return a < b ? a : b; }

/* Files each edge that is no loop under its lower end. */
static void group_edges(const uint32_t *pairs, int64_t count, uint32_t ways, edge_groups *g) {
    for (const uint32_t *p = pairs; p < pairs + 2 * count; p += 2)
        g->ends[lesser(p[0], p[1])] += p[0] != p[1];
    for (uint32_t u = 0, total = 0; u < g->vertices; u++) {
        total += g->ends[u];
        g->ends[u] = total - g->ends[u];
    }
    const uint32_t as_seen[2] = {ways, reversed(ways)};
    for (const uint32_t *p = pairs; p < pairs + 2 * count; p += 2) {
        const uint32_t low = lesser(p[0], p[1]), high = p[0] ^ p[1] ^ low;
        if (low != high) g->entries[g->ends[low]++] = high << 2 | as_seen[p[0] > p[1]];
    }
}

/* Leaves one entry for each adjacent pair, with all its directions, and counts the degrees.
 * `after` is zeros; it will hold the place after each vertex's latest entry. */
static void merge_repeats(edge_groups *g, uint32_t *after, int64_t *counts) {
    uint32_t kept = 0, at = 0;
    for (uint32_t u = 0; u < g->vertices; u++) {
        const uint32_t first = kept;
        for (const uint32_t end = g->ends[u]; at < end; at++) {
            const uint32_t entry = g->entries[at], v = entry >> 2, is_new = after[v] <= first;
            /* Whether it is new cannot be predicted, so there is no branch. */
            const uint32_t place = after[v] - 1 + ((kept - after[v] + 1) & -is_new);
            g->entries[place] = entry | (g->entries[place] & (is_new - 1));
            after[v] = place + 1;
            kept += is_new;
            g->degrees[v] += is_new;
        }
        g->degrees[u] += kept - first;
        g->ends[u] = kept;
    }
    int64_t reciprocal = 0;
    for (uint32_t i = 0; i < kept; i++) reciprocal += (g->entries[i] & BOTH) == BOTH;
    counts[LOOPS] -= at, counts[PAIRS] = kept, counts[RECIPROCAL] = reciprocal;
}

/* A counting sort by falling degree, in which ties keep the order of `input_order`. */
static void rank_vertices(const edge_groups *g, const int64_t *input_order, uint32_t *places,
                          int64_t *order, uint32_t *number, int64_t *offsets) {
    memset(places, 0, g->vertices * sizeof *places);
    for (uint32_t u = 0; u < g->vertices; u++) places[g->degrees[u]]++;
    for (uint32_t degree = g->vertices, total = 0; degree--;) {
        total += places[degree];
        places[degree] = total - places[degree];
    }
    for (uint32_t i = 0; i < g->vertices; i++) {
        const int64_t u = input_order[i];
        order[number[u] = places[g->degrees[u]]++] = u;
    }
    offsets[0] = 0;
    for (uint32_t v = 0; v < g->vertices; v++) offsets[v + 1] = offsets[v] + g->degrees[order[v]];
}

/* Writes each edge, renumbered, to the first half of its higher end's row, in no order. */
static void fill_first_halves(const edge_groups *g, const uint32_t *number, uint32_t *next,
                              uint32_t *rows) {
    for (uint32_t u = 0, at = 0; u < g->vertices; u++)
        for (const uint32_t a = number[u], end = g->ends[u]; at < end; at++) {
            const uint32_t b = number[g->entries[at] >> 2], low = lesser(a, b);
            const uint32_t ways = g->entries[at] & BOTH;
            /* The directions are those that the lower end sees. */
            rows[next[a ^ b ^ low]++] = low << 2 | (ways ^ ((ways ^ reversed(ways)) & -(b < a)));
        }
}

/* The two transpositions. `next` starts at the middle of each row. */
static void sort_halves(uint32_t vertices, const int64_t *offsets, uint32_t *next, uint32_t *higher,
                        uint32_t *rows, uint8_t *directions) {
    for (uint32_t v = 0; v < vertices; v++) higher[v] = next[v] - (uint32_t)offsets[v];
    for (uint32_t v = 0; v < vertices; v++)
        for (int64_t at = offsets[v], end = at + higher[v]; at < end; at++)
            rows[next[rows[at] >> 2]++] = v << 2 | (rows[at] & BOTH);
    for (uint32_t v = 0; v < vertices; v++) next[v] = (uint32_t)offsets[v];
    for (uint32_t u = 0; u < vertices; u++)
        for (int64_t at = offsets[u] + higher[u], end = offsets[u + 1]; at < end; at++) {
            const uint32_t v = rows[at] >> 2, ways = rows[at] & BOTH, mirror = next[v]++;
            rows[at] = v, rows[mirror] = u;
            if (directions) directions[at] = ways, directions[mirror] = reversed(ways);
        }
}

/* Turns `count` pairs of vertices into the rows of the graph, which are written over them.
 *
 * Vertex order[v] gets the number v, and `number` is the inverse. `directions` may be NULL. There
 * must be fewer than 2^30 vertices and pairs. `room` holds 2 * vertices + count numbers. */
void ss_scatter_rows(uint32_t *pairs, int64_t count, int64_t vertices, int ways,
                     const int64_t *input_order, uint32_t *room, int64_t *order, uint32_t *number,
                     int64_t *offsets, uint32_t *higher, uint8_t *directions, int64_t *counts) {
    memset(room, 0, 2 * vertices * sizeof *room);
    uint32_t *spare = room + vertices;
    edge_groups g = {(uint32_t)vertices, room, spare + vertices, .degrees = higher};
    memset(higher, 0, vertices * sizeof *higher);
    counts[LOOPS] = count;

    group_edges(pairs, count, ways, &g);
    merge_repeats(&g, spare, counts);
    rank_vertices(&g, input_order, spare, order, number, offsets);
    for (int64_t v = 0; v < vertices; v++) spare[v] = (uint32_t)offsets[v];
    fill_first_halves(&g, number, spare, pairs);
    sort_halves(g.vertices, offsets, spare, higher, pairs, directions);
}

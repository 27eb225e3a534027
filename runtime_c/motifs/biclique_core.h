/* The part of a two-sided graph that can hold a biclique: its (alpha, beta)-core.
 *
 * Both sides are numbered as the graph's vertices are, and a vertex may be on both. */
#include "call.h"

typedef struct {
    const int64_t *offsets;
    const vertex_t *neighbours;
    bool *alive;
    uint32_t *degrees;
    uint32_t min_degree;
} core_side;

/* `alive` has a flag for each left vertex and then each right one. This clears those of vertices
 * left with too few neighbours, and gives the others' `degrees`. `queue` is as long as the two. */
void peel_to_core(int64_t vertices, const int64_t *left_offsets, const vertex_t *left_neighbours,
                  const int64_t *right_offsets, const vertex_t *right_neighbours, int p, int q,
                  bool *alive, uint32_t *degrees, uint32_t *queue) {
    const core_side sides[2] = {
        {left_offsets, left_neighbours, alive, degrees, q},
        {right_offsets, right_neighbours, alive + vertices, degrees + vertices, p},
    };
    for (int i = 0; i < 2; i++) {
        const core_side own = sides[i], other = sides[!i];
        for (int64_t v = 0; v < vertices; v++) {
            uint32_t degree = 0;
            own.alive[v] &= own.offsets[v + 1] - own.offsets[v] >= own.min_degree;
            for (int64_t at = own.offsets[v]; own.alive[v] && at < own.offsets[v + 1]; at++) {
                const vertex_t u = own.neighbours[at];
                degree +=
                    other.alive[u] & (other.offsets[u + 1] - other.offsets[u] >= other.min_degree);
            }
            own.degrees[v] = degree;
        }
    }
    size_t count = 0;
    for (int64_t at = 0; at < 2 * vertices; at++)
        if (alive[at] && degrees[at] < sides[at >= vertices].min_degree) queue[count++] = at;
    while (count) {
        const uint32_t gone = queue[--count];
        const bool right = gone >= vertices;
        const core_side own = sides[right], other = sides[!right];
        const int64_t v = gone - right * vertices;
        own.alive[v] = false;
        for (int64_t at = own.offsets[v]; at < own.offsets[v + 1]; at++) {
            const vertex_t u = own.neighbours[at];
            if (other.alive[u] && other.degrees[u]-- == other.min_degree)
                queue[count++] = u + !right * vertices;
        }
    }
    for (int64_t at = 0; at < 2 * vertices; at++) degrees[at] *= alive[at];
}

/* Copies the entries between living vertices. `kept` has room for one more than there are. */
void keep_living(int64_t vertices, const int64_t *offsets, const vertex_t *neighbours,
                 const bool *rows, const bool *columns, vertex_t *kept) {
    for (int64_t v = 0; v < vertices; v++) {
        for (int64_t at = offsets[v]; rows[v] && at < offsets[v + 1]; at++) {
            *kept = neighbours[at];
            kept += columns[neighbours[at]];
        }
    }
}

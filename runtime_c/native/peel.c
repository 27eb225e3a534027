/* Core decomposition by peeling (Batagelj and Zaversnik, 2003), in time linear in the edges.
 *
 * `order` holds the vertices by rising remaining `degree`, `place` is its inverse, and the vertices
 * of degree d begin at `bin_start[d]`. This removes order[first] to order[last - 1]. A degree never
 * falls below that of the vertex being removed, and so ends as the core number. */
#include <stdint.h>

void ss_peel(const int64_t *offsets, const uint32_t *neighbours, uint32_t *degree, uint32_t *order,
             uint32_t *place, int64_t *bin_start, int64_t first, int64_t last) {
    for (int64_t i = first; i < last; i++) {
        uint32_t removed = order[i];
        for (int64_t at = offsets[removed]; at < offsets[removed + 1]; at++) {
            uint32_t v = neighbours[at];
            if (degree[v] <= degree[removed]) continue;
            /* Swap v to the front of its bin, which then gives that place to the bin below. */
            uint32_t front = (uint32_t)bin_start[degree[v]--]++, displaced = order[front];
            order[place[displaced] = place[v]] = displaced;
            order[place[v] = front] = v;
        }
    }
}

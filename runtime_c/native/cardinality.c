/* flags: -O1 */
/* Estimates how often a small ordered graph maps into the data graph, by random walks (Knuth,
 * 1975). A walk's weight is the product of the numbers of choices that it had. */
#include <stdint.h>

enum { MAX_VERTICES = 32, PROBES = 12 };

static const uint32_t *first_not_below(const uint32_t *at, const uint32_t *end, uint32_t vertex) {
    while (at < end) {
        const uint32_t *middle = at + (end - at) / 2;
        if (*middle < vertex) at = middle + 1;
        else end = middle;
    }
    return at;
}

static uint32_t draw(uint64_t *state, uint64_t bound) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((*state >> 32) * bound >> 32);
}

/* Chooses at[step], given the vertices in the three masks, and gives the estimated number of choices. */
static double extend(const int64_t *offsets, const uint32_t *neighbours, uint32_t *at, int step,
                     uint32_t joined, uint32_t under, uint32_t over, uint64_t *state) {
    const uint32_t *start[MAX_VERTICES], *end[MAX_VERTICES];
    uint32_t low = 0, high = UINT32_MAX;
    int lists = 0, shortest = 0;
    for (int i = 0; i < MAX_VERTICES && (under | over) >> i; i++) {
        if (under >> i & 1 && at[i] < high) high = at[i];
        if (over >> i & 1 && at[i] >= low) low = at[i] + 1;
    }
    for (int i = 0; i < MAX_VERTICES && joined >> i; i++) {
        if (!(joined >> i & 1)) continue;
        start[lists] = neighbours + offsets[at[i]], end[lists] = neighbours + offsets[at[i] + 1];
        if (low) start[lists] = first_not_below(start[lists], end[lists], low);
        if (high != UINT32_MAX) end[lists] = first_not_below(start[lists], end[lists], high);
        if (end[lists] - start[lists] < end[shortest] - start[shortest]) shortest = lists;
        lists++;
    }
    uint64_t size = lists ? end[shortest] - start[shortest] : 0, hits = 0;
    if (!size) return 0;
    uint64_t probes = lists == 1 ? 1 : size < PROBES ? size : PROBES, shift = draw(state, size);
    for (uint64_t probe = 0; probe < probes; probe++) {
        uint32_t vertex = start[shortest][(probe * size + shift) / probes];
        int in_all = 1;
        for (int i = 0; i < lists && in_all; i++) {
            if (i == shortest) continue;
            const uint32_t *found = first_not_below(start[i], end[i], vertex);
            in_all = found < end[i] && *found == vertex;
        }
        if (in_all && !draw(state, ++hits)) at[step] = vertex;
    }
    return (double)size * hits / probes;
}

/* One walk starts in each stratum of roots, [starts[s], starts[s + 1]). A vertex that is joined to
 * itself need only exist, so the walk is shared among all its choices. */
double ss_estimate(const int64_t *offsets, const uint32_t *neighbours, int size,
                   const uint32_t *joined, const uint32_t *under, const uint32_t *over, int strata,
                   const int64_t *starts) {
    double total = 0;
    for (int s = 0; s < strata; s++) {
        uint64_t state = (s + 1) * 0x9e3779b97f4a7c15u;
        uint32_t at[MAX_VERTICES];
        double weight = starts[s + 1] - starts[s];
        at[0] = starts[s] + draw(&state, starts[s + 1] - starts[s]);
        for (int step = 1; step < size && weight; step++) {
            const uint32_t known = (1u << step) - 1;
            weight *= extend(offsets, neighbours, at, step, joined[step] & known, under[step] & known, over[step] & known, &state);
        }
        for (int step = 0; step < size && weight; step++) {
            if (!(joined[step] >> step & 1)) continue;
            const double others = extend(offsets, neighbours, at, step, joined[step] ^ 1u << step, under[step], over[step], &state);
            weight /= others > 1 ? others : 1;
        }
        total += weight;
    }
    return total;
}

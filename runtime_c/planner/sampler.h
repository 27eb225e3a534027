/* How often a skeleton maps into the data graph, by seeded random walks (Knuth, 1975).
 *
 * A walk's weight is the product of the numbers of choices that it had. One walk starts in each
 * stratum of roots, so that hubs are never missed. Skeletons that begin alike share their walks so far.
 */
#include "planner/skeleton.h"

enum { PROBES = 12, FEW_PROBES = 4, MAX_KEPT_BYTES = 32 << 20 };

typedef struct {
    double weight;
    uint64_t random;
    uint32_t at[MAX_VERTICES];
} walk_t;

typedef struct {
    size_t count; /* those that met a dead end are gone */
    walk_t walk[];
} walks_t;

typedef struct {
    const int64_t *offsets;
    const uint32_t *neighbours;
    walks_t *roots, *scratch;
    memo_t kept; /* walks, by the steps that they took */
    size_t kept_bytes;
} sampler_t;

/* What a vertex must satisfy: masks of the vertices that it is joined to, above, below and apart from. */
typedef struct {
    mask_t joined, less, greater, apart;
} demand_t;

static size_t bytes_for(size_t walks) { return sizeof(walks_t) + walks * sizeof(walk_t); }

static uint32_t draw(uint64_t *random, uint64_t bound) {
    *random = *random * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((*random >> 32) * bound >> 32);
}

/* Without a branch on the data, which would be mispredicted half the time. */
static const uint32_t *first_not_below(const uint32_t *at, const uint32_t *end, uint32_t vertex) {
    if (at == end) return at;
    for (size_t left = end - at; left > 1; left -= left / 2) at += (at[left / 2 - 1] < vertex) * (left / 2);
    return at + (*at < vertex);
}

static bool holds(const uint32_t *at, const uint32_t *end, uint32_t vertex) {
    at = first_not_below(at, end, vertex);
    return at < end && *at == vertex;
}

static bool is_apart(const sampler_t *sampler, uint32_t u, uint32_t v) {
    const uint32_t owner = u > v ? u : v; /* which has the shorter list */
    const uint32_t *list = sampler->neighbours + sampler->offsets[owner];
    return u != v && !holds(list, sampler->neighbours + sampler->offsets[owner + 1], u ^ v ^ owner);
}

/* Chooses the walk's vertex at a step, and gives the estimated number of choices. */
static double take_step(const sampler_t *sampler, walk_t *walk, int step, demand_t demand) {
    const uint32_t *start[MAX_VERTICES], *end[MAX_VERTICES];
    uint32_t low = 0, high = UINT32_MAX;
    int lists = 0, shortest = 0;
    FOR_EACH(u, demand.greater) high = walk->at[u] < high ? walk->at[u] : high;
    FOR_EACH(u, demand.less) low = walk->at[u] >= low ? walk->at[u] + 1 : low;
    FOR_EACH(u, demand.joined) {
        start[lists] = sampler->neighbours + sampler->offsets[walk->at[u]];
        end[lists] = sampler->neighbours + sampler->offsets[walk->at[u] + 1];
        if (demand.less) start[lists] = first_not_below(start[lists], end[lists], low);
        if (demand.greater) end[lists] = first_not_below(start[lists], end[lists], high);
        if (end[lists] - start[lists] < end[shortest] - start[shortest]) shortest = lists;
        lists++;
    }
    const uint64_t size = lists ? end[shortest] - start[shortest] : 0;
    if (!size) return 0;
    const uint64_t most = lists > 1 ? PROBES : demand.apart ? FEW_PROBES : 1;
    const uint64_t probes = size < most ? size : most, shift = draw(&walk->random, size);
    uint64_t hits = 0;
    for (uint64_t probe = 0; probe < probes; probe++) {
        const uint32_t vertex = start[shortest][(probe * size + shift) / probes];
        bool fits = true;
        for (int i = 0; i < lists; i++) fits = fits && (i == shortest || holds(start[i], end[i], vertex));
        FOR_EACH(u, demand.apart) fits = fits && is_apart(sampler, walk->at[u], vertex);
        if (fits && !draw(&walk->random, ++hits)) walk->at[step] = vertex;
    }
    return (double)size * hits / probes;
}

static demand_t demand_of(const skeleton_t *skeleton, int v, mask_t known) {
    demand_t demand = {skeleton->joined[v] & known, skeleton->less[v] & known, 0, skeleton->apart[v] & known};
    FOR_EACH(u, known) demand.greater |= has(skeleton->less[u], v) << u;
    return demand;
}

/* Walks that close cycles early, and start where a hub would sit, vary least. */
static skeleton_t dense_first(const skeleton_t *skeleton) {
    place_t order[MAX_VERTICES];
    mask_t placed = 0;
    for (int step = 0; step < skeleton->size; step++) {
        int best = -MAX_VERTICES;
        FOR_EACH(v, BELOW(skeleton->size) & ~placed) {
            const mask_t joined = skeleton->joined[v];
            const int merit = 256 * size_of(joined & placed) + 16 * size_of(joined) - size_of(skeleton->less[v]);
            if (merit > best) best = merit, order[step] = v;
        }
        placed |= BIT(order[step]);
    }
    return renumbered(skeleton, order, skeleton->size);
}

/* The walks, one step longer. They are the sampler's scratch, unless there was room to keep them. */
static const walks_t *extended_walks(sampler_t *sampler, const walks_t *walks, int step, demand_t demand, uint64_t key) {
    const memo_entry *known = recall(&sampler->kept, key);
    if (known) return known->pointer;
    walks_t *longer = sampler->scratch;
    size_t count = 0;
    for (size_t i = 0; i < walks->count; i++) {
        walk_t *walk = memmove(&longer->walk[count], &walks->walk[i], sizeof(walk_t));
        count += (walk->weight *= take_step(sampler, walk, step, demand)) > 0;
    }
    longer->count = count;
    walks_t *copy = sampler->kept_bytes < MAX_KEPT_BYTES ? malloc(bytes_for(count)) : NULL;
    if (!copy || !remember(&sampler->kept, (memo_entry){key, .pointer = copy})) return free(copy), longer;
    sampler->kept_bytes += bytes_for(count);
    return memcpy(copy, longer, bytes_for(count));
}

static double sampled_count(sampler_t *sampler, const skeleton_t *given) {
    const skeleton_t skeleton = dense_first(given);
    const walks_t *walks = sampler->roots;
    uint64_t key = 0;
    for (int step = 1; step < skeleton.size; step++) {
        const demand_t demand = demand_of(&skeleton, step, BELOW(step));
        key = mix(mix(key, demand.joined << 16 | demand.apart), demand.less << 16 | demand.greater);
        walks = extended_walks(sampler, walks, step, demand, key);
    }
    double total = 0;
    for (size_t i = 0; i < walks->count; i++) {
        walk_t walk = walks->walk[i];
        for (int v = 0; v < skeleton.size; v++) {
            if (!has(skeleton.joined[v], v)) continue;
            /* A witness need only exist, so the walk is shared among all its choices. */
            const double choices = take_step(sampler, &walk, v, demand_of(&skeleton, v, BELOW(skeleton.size) ^ BIT(v)));
            if (choices > 1) walk.weight /= choices;
        }
        total += walk.weight;
    }
    return total;
}

/* Starts about so many walks. A stratum spans few ranks in proportion, and few of the edges. */
static bool start_walks(sampler_t *sampler, int64_t vertices, int walks) {
    const size_t most = 2 * walks;
    sampler->roots = calloc(1, bytes_for(most)), sampler->scratch = malloc(bytes_for(most));
    if (!sampler->roots || !sampler->scratch) return false;
    const int64_t *offsets = sampler->offsets, edges = offsets[vertices] / (walks / 2);
    const double growth = 0.7 * highest(vertices | 1) / (walks / 2);
    for (int64_t start = 0, width; start < vertices; start += width) {
        width = 1 + start * growth;
        if (width > vertices - start) width = vertices - start;
        while (width > 1 && offsets[start + width] - offsets[start] > edges) width = 7 * width / 8;
        if (sampler->roots->count == most - 1) width = vertices - start;
        walk_t *walk = &sampler->roots->walk[sampler->roots->count++];
        *walk = (walk_t){width, sampler->roots->count * 0x9e3779b97f4a7c15u, {0}};
        walk->at[0] = start + draw(&walk->random, width);
    }
    return true;
}

static void free_walks(sampler_t *sampler) {
    for (size_t slot = 0; slot < sampler->kept.capacity; slot++) free(sampler->kept.entries[slot].pointer);
    free(sampler->kept.entries), free(sampler->roots), free(sampler->scratch);
}

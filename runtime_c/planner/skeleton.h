/* A skeleton is a small graph with a partial order. Every cost in the planner is a sum of terms
 * like "how often does this skeleton map into the data graph". */
#include "planner/labelling.h"
#include "planner/memo.h"

enum { MAX_VERTICES = 12 }; /* a priced shape has fewer, since a cost may speak of one more */

typedef uint32_t mask_t; /* a set of vertices, or of levels */

#define BIT(v) ((mask_t)1 << (v))
#define BELOW(v) (BIT(v) - 1)
#define FOR_EACH(v, mask) \
    for (mask_t v##_left = (mask), v; v##_left && (v = lowest(v##_left), 1); v##_left &= v##_left - 1)

static int lowest(mask_t mask) { return __builtin_ctz(mask); }
static int highest(mask_t mask) { return 31 - __builtin_clz(mask); }
static bool has(mask_t mask, int v) { return mask >> v & 1; }

static int size_of(mask_t mask) {
    int size = 0;
    for (; mask; mask &= mask - 1) size++;
    return size;
}

/* A vertex that is joined to itself is a witness: it must exist, but its choices are not counted. */
typedef struct {
    int size;
    mask_t joined[MAX_VERTICES];
    mask_t less[MAX_VERTICES]; /* the vertices that must be numbered below it */
    mask_t apart[MAX_VERTICES]; /* those whose images must be neither its own nor adjacent to it */
} skeleton_t;

static uint64_t hash_of(const skeleton_t *skeleton) {
    uint64_t hash = 0;
    for (int v = 0; v < skeleton->size; v++)
        hash = mix(hash, (uint64_t)skeleton->apart[v] << 32 | skeleton->joined[v] << 16 | skeleton->less[v]);
    return hash;
}

/* The skeleton on some of its vertices, numbered in this order. */
static skeleton_t renumbered(const skeleton_t *old, const place_t *order, int size) {
    mask_t new_bit[MAX_VERTICES] = {0};
    skeleton_t new = {.size = size};
    for (int i = 0; i < size; i++) new_bit[order[i]] = BIT(i);
    for (int i = 0; i < size; i++) {
        FOR_EACH(u, old->joined[order[i]]) new.joined[i] |= new_bit[u];
        FOR_EACH(u, old->less[order[i]]) new.less[i] |= new_bit[u];
        FOR_EACH(u, old->apart[order[i]]) new.apart[i] |= new_bit[u];
    }
    return new;
}

static skeleton_t restricted(const skeleton_t *whole, mask_t kept) {
    place_t order[MAX_VERTICES];
    int size = 0;
    FOR_EACH(v, kept) order[size++] = v;
    return renumbered(whole, order, size);
}

/* Equal for isomorphic skeletons. */
static skeleton_t canonical(const skeleton_t *skeleton) {
    const int size = skeleton->size;
    uint32_t colours[MAX_VERTICES] = {0}, pairs[MAX_VERTICES * MAX_VERTICES];
    place_t order[MAX_VERTICES], orbit[MAX_VERTICES], twin[MAX_VERTICES];
    for (int u = 0; u < size; u++)
        for (int v = 0; v < size; v++)
            pairs[u * size + v] = has(skeleton->joined[u], v) + 2 * has(skeleton->less[u], v) +
                                  4 * has(skeleton->less[v], u) + 8 * has(skeleton->apart[u], v);
    return label_graph(size, colours, pairs, order, orbit, twin, NULL) ? renumbered(skeleton, order, size) : *skeleton;
}

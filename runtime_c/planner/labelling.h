/* Canonical labelling of a small coloured graph, by individualisation and refinement (McKay, 1981).
 *
 * A colouring is an ordered partition: a vertex's colour is the place where its cell starts. The
 * search refines it, singles out each vertex of one cell in turn, and so arrives at numberings, of
 * which the one with the least matrix is canonical. Two that give the same matrix reveal an
 * automorphism. Those and twins prune the search, so no group is ever enumerated.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uint16_t place_t; /* a vertex, a colour or a depth */

/* A growing list of rows of one width. */
typedef struct {
    place_t *cells;
    size_t width, count;
} rows_t;

typedef struct {
    int size;
    const uint32_t *pairs; /* the colour of each ordered pair, row by row */
    place_t *twin;         /* the least vertex that each can be swapped with */
    uint64_t *signatures;  /* a row for each vertex */
    place_t *path;         /* the vertices that were singled out, in order */
    rows_t leaves;         /* a numbering, and then its path; no two give the same matrix */
    rows_t automorphisms;
    size_t least;          /* the leaf with the least matrix */
    int first_depth;       /* the length of the first leaf's path */
} labelling_t;

enum { OUT_OF_MEMORY = -1 }; /* as a depth to go on from, it ends the search */

static place_t *row_of(const rows_t *rows, size_t number) { return rows->cells + number * rows->width; }

static place_t *new_row(rows_t *rows) {
    if (!(rows->count & (rows->count - 1))) { /* full at each power of two */
        place_t *cells = realloc(rows->cells, (2 * rows->count + 1) * rows->width * sizeof(place_t));
        if (!cells) return NULL;
        rows->cells = cells;
    }
    return row_of(rows, rows->count++);
}

/* Whether swapping just u and v leaves the colour of every pair as it was. */
static bool can_swap(const labelling_t *search, int u, int v) {
    const uint32_t *one = search->pairs + u * search->size, *other = search->pairs + v * search->size;
    for (int w = 0; w < search->size; w++)
        if (one[w] != other[w == u ? v : w == v ? u : w]) return false;
    return true;
}

/* Lists the vertices by colour, and gives the place where each cell ends. */
static void sort_by_colour(int size, const place_t *colour, place_t *sorted, place_t *end) {
    for (int place = 0; place < size; place++) end[place] = place;
    for (int v = 0; v < size; v++) sorted[end[colour[v]]++] = v;
}

/* A vertex's signature is the sorted list of its pairs' colours, each with its other end's. */
static void sign(labelling_t *search, int v, const place_t *colour, const place_t *sorted) {
    const int size = search->size;
    uint64_t *signature = search->signatures + v * size;
    for (int i = 0; i < size; i++) {
        const uint64_t item = (uint64_t)search->pairs[v * size + sorted[i]] << 16 | colour[sorted[i]];
        int place = i;
        for (; place && signature[place - 1] > item; place--) signature[place] = signature[place - 1];
        signature[place] = item;
    }
}

static bool signs_before(const labelling_t *search, int u, int v) {
    const uint64_t *one = search->signatures + u * search->size, *other = search->signatures + v * search->size;
    for (int i = 0; i < search->size; i++)
        if (one[i] != other[i]) return one[i] < other[i];
    return false;
}

/* Splits cells by their vertices' signatures, until none splits. */
static void refine(labelling_t *search, place_t *colour) {
    const int size = search->size;
    place_t sorted[size], end[size];
    for (bool split = true; split;) {
        split = false;
        sort_by_colour(size, colour, sorted, end);
        for (int v = 0; v < size; v++)
            if (end[colour[v]] > colour[v] + 1) sign(search, v, colour, sorted);
        for (int start = 0; start < size; start = end[start]) {
            for (int i = start + 1; i < end[start]; i++) {
                const int v = sorted[i];
                int place = i;
                for (; place > start && signs_before(search, v, sorted[place - 1]); place--) sorted[place] = sorted[place - 1];
                sorted[place] = v;
            }
            for (int i = start + 1; i < end[start]; i++) {
                const bool differs = signs_before(search, sorted[i - 1], sorted[i]);
                colour[sorted[i]] = differs ? i : colour[sorted[i - 1]];
                split |= differs;
            }
        }
    }
}

static int leader_of(const place_t *orbit, int v) {
    while (orbit[v] != v) v = orbit[v];
    return v;
}

static void unite(place_t *orbit, int u, int v) {
    u = leader_of(orbit, u), v = leader_of(orbit, v);
    orbit[u > v ? u : v] = u > v ? v : u;
}

/* Each vertex's least image under the known automorphisms that fix the path down to a depth. */
static void known_orbits(const labelling_t *search, int depth, place_t *orbit) {
    const int size = search->size;
    bool fixed[size];
    place_t free_twin[size];
    for (int v = 0; v < size; v++) orbit[v] = v, fixed[v] = false;
    for (int i = 0; i < depth; i++) fixed[search->path[i]] = true;
    for (int v = size; v--;)
        if (!fixed[v]) free_twin[search->twin[v]] = v;
    for (int v = 0; v < size; v++)
        if (!fixed[v]) orbit[v] = free_twin[search->twin[v]];
    for (size_t number = 0; number < search->automorphisms.count; number++) {
        const place_t *image = row_of(&search->automorphisms, number);
        int kept = 0;
        while (kept < depth && image[search->path[kept]] == search->path[kept]) kept++;
        for (int v = 0; v < size && kept == depth; v++)
            if (image[v] != v) unite(orbit, v, image[v]);
    }
    for (int v = 0; v < size; v++) orbit[v] = orbit[orbit[v]];
}

/* Compares the matrices that two numberings give. */
static int compare_numberings(const labelling_t *search, const place_t *one, const place_t *other) {
    const int size = search->size;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            const uint32_t a = search->pairs[one[i] * size + one[j]], b = search->pairs[other[i] * size + other[j]];
            if (a != b) return a < b ? -1 : 1;
        }
    return 0;
}

/* Takes note of a numbering, and gives the depth at which the search goes on. */
static int visit_leaf(labelling_t *search, const place_t *order, int depth) {
    const int size = search->size;
    for (size_t number = 0; number < search->leaves.count; number++) {
        const place_t *earlier = row_of(&search->leaves, number);
        if (compare_numberings(search, order, earlier)) continue;
        place_t *image = new_row(&search->automorphisms);
        if (!image) return OUT_OF_MEMORY;
        for (int i = 0; i < size; i++) image[order[i]] = earlier[i];
        /* All that is left below the point where the two paths part mirrors what was seen. */
        int shared = 0;
        while (search->path[shared] == earlier[size + shared]) shared++;
        return shared;
    }
    place_t *leaf = new_row(&search->leaves);
    if (!leaf) return OUT_OF_MEMORY;
    if (search->leaves.count == 1) search->first_depth = depth;
    memcpy(leaf, order, size * sizeof(place_t));
    memcpy(leaf + size, search->path, depth * sizeof(place_t));
    if (compare_numberings(search, leaf, row_of(&search->leaves, search->least)) < 0) search->least = search->leaves.count - 1;
    return depth;
}

/* Explores below the path, and gives the depth at which the search goes on. */
static int explore(labelling_t *search, place_t *colour, int depth) {
    const int size = search->size;
    place_t sorted[size], end[size];
    refine(search, colour);
    sort_by_colour(size, colour, sorted, end);
    int start = 0;
    while (start < size && end[start] == start + 1) start++;
    if (start == size) return visit_leaf(search, sorted, depth);

    const place_t *cell = sorted + start;
    const int members = end[start] - start;
    int twins = 1;
    while (twins < members && search->twin[cell[twins]] == search->twin[cell[0]]) twins++;
    if (twins == members) { /* any order among them is as good as another */
        for (int i = 0; i < members; i++) colour[search->path[depth + i] = cell[i]] = start + i;
        return explore(search, colour, depth + members);
    }
    for (int i = 0; i < members; i++) {
        place_t orbit[size], alone[size];
        known_orbits(search, depth, orbit);
        if (orbit[cell[i]] != cell[i]) continue; /* the least of its orbit was tried before it */
        for (int v = 0; v < size; v++) alone[v] = colour[v] + (colour[v] == start && v != cell[i]);
        search->path[depth] = cell[i];
        const int resume = explore(search, alone, depth + 1);
        if (resume < depth) return resume;
    }
    return depth;
}

/* The automorphisms that were found generate each stabiliser along the first path. For each step of
 * that, writes a row of `size` flags: 2 at its vertex, and 1 at the rest of that vertex's orbit. */
static void write_chain(labelling_t *search, uint8_t *chain) {
    const int size = search->size;
    place_t orbit[size];
    memcpy(search->path, row_of(&search->leaves, 0) + size, search->first_depth * sizeof(place_t));
    for (int depth = 0; depth < search->first_depth; depth++, chain += size) {
        known_orbits(search, depth, orbit);
        for (int v = 0; v < size; v++) chain[v] = orbit[v] == orbit[search->path[depth]];
        chain[search->path[depth]] = 2;
    }
}

/* Gives the vertices in canonical order, and for each vertex the least of its orbit and of its twins.
 * pairs[u][v] must determine pairs[v][u]. `chain` may be NULL. False if memory runs out. */
static bool label_graph(int size, const uint32_t *colours, const uint32_t *pairs, place_t *order, place_t *orbit, place_t *twin,
                        uint8_t *chain) {
    if (!size) return true;
    place_t colour[size], path[size];
    labelling_t search = {
        .size = size, .pairs = pairs, .twin = twin, .path = path,
        .signatures = malloc((size_t)size * size * sizeof(uint64_t)),
        .leaves.width = 2 * size, .automorphisms.width = size,
    };
    for (int v = 0; v < size; v++) {
        colour[v] = 0, twin[v] = v;
        for (int u = 0; u < size; u++) colour[v] += colours[u] < colours[v];
        for (int u = 0; u < v && twin[v] == v; u++)
            if (twin[u] == u && colours[u] == colours[v] && can_swap(&search, u, v)) twin[v] = u;
    }
    const bool done = search.signatures && explore(&search, colour, 0) != OUT_OF_MEMORY;
    if (done) {
        memcpy(order, row_of(&search.leaves, search.least), size * sizeof(place_t));
        known_orbits(&search, 0, orbit);
        if (chain) write_chain(&search, chain);
    }
    free(search.signatures), free(search.leaves.cells), free(search.automorphisms.cells);
    return done;
}

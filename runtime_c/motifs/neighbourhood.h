/* The bit matrix of a root's neighbours that are numbered below it.
 *
 * Every clique lies in that of its last vertex. With vertices numbered by falling degree, it has at
 * most sqrt(2m) rows. */
#include "motifs/bitsets.h"

typedef struct {
    ss_call *call;
    const int64_t *offsets;
    const vertex_t *neighbours;
    const uint32_t *lesser; /* how many of a vertex's neighbours are numbered below it */
    uint32_t *slots;        /* for each vertex, its row plus one, or zero */
    uint32_t *hits;
    const vertex_t *members;
    uint32_t size;
    int words;
    uint64_t *rows;
    scratch row_memory;
} neighbourhood;

/* `arrays` holds the offsets, neighbours and lesser counts. Stops the call if memory runs out. */
static neighbourhood new_neighbourhood(ss_call *call, const void *const *arrays, size_t vertices) {
    neighbourhood local = {call, arrays[0], arrays[1], arrays[2],
                           .slots = calloc(vertices + 1, sizeof(uint32_t)),
                           .hits = malloc((vertices + 1) * sizeof(uint32_t))};
    if (!local.slots || !local.hits) ss_stop(call, SS_NO_MEMORY);
    return local;
}

static void free_neighbourhood(neighbourhood *local) {
    free(local->slots), free(local->hits), free(local->row_memory.data);
}

/* Makes it the root's, with no rows yet. */
static void enter_root(neighbourhood *local, vertex_t root) {
    for (uint32_t i = 0; i < local->size; i++) local->slots[local->members[i]] = 0;
    local->members = local->neighbours + local->offsets[root];
    local->size = local->lesser[root];
    local->words = words_for(local->size);
    for (uint32_t i = 0; i < local->size; i++) local->slots[local->members[i]] = i + 1;
}

/* Puts in `hits` the rows of v's neighbours that are numbered below v, and gives their number. */
SS_INLINE uint32_t find_hits(const neighbourhood *local, vertex_t v) {
    const vertex_t *restrict row = local->neighbours + local->offsets[v];
    const uint32_t *restrict slots = local->slots;
    uint32_t *restrict hits = local->hits;
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t j = 0, length = local->lesser[v]; j < length; j++) {
        const uint32_t slot = slots[row[j]];
        hits[count] = slot - 1;
        count += slot != 0;
    }
    return count;
}

/* Fills the members' rows, and leaves room for `more` after them. False if memory ran out. */
static bool fill_rows(neighbourhood *local, size_t more) {
    const size_t W = local->words, row_bytes = W * sizeof(uint64_t);
    uint64_t *rows = reserve(local->call, &local->row_memory, (local->size + more) * row_bytes);
    if (!(local->rows = rows)) return false;
    memset(rows, 0, local->size * row_bytes);
    for (uint32_t i = 1; i < local->size; i++) {
        const uint32_t count = find_hits(local, local->members[i]);
        uint64_t word = 0, at = 0; /* hits rise, so a word is built up in a register */
        for (uint32_t j = 0; j < count; j++) {
            const uint32_t hit = local->hits[j];
            word = (hit / 64 == at ? word : 0) | (uint64_t)1 << hit % 64;
            rows[i * W + (at = hit / 64)] = word;
            set_bit(rows + hit * W, i);
        }
    }
    return true;
}

/* One thread's state: the domain of each pattern vertex, and how to take a choice back.
 *
 * A domain is the candidates that the choices so far leave to a pattern vertex. One that would be
 * large stays implicit, as "all its candidates", until the search comes near it, so that a step
 * costs a neighbourhood and never the graph.
 */
#include "matching/arguments.h"

typedef struct {
    block_t *at; /* by ascending index */
    uint32_t blocks, size;
    uint64_t choice; /* the one that owns `at`, and so may change it in place */
    set_t reason;    /* the chosen vertices whose images made it this small */
} domain_t;

typedef struct {
    domain_t before;
    int vertex;
} trail_entry;

/* Domains lie on a stack of chunks, which never move. */
typedef struct chunk_t {
    struct chunk_t *next;
    block_t *end, blocks[];
} chunk_t;

/* All that `undo` restores by plain copying. */
typedef struct {
    set_t unbound; /* in a count, only those of the part at hand */
    set_t bound, explicit;
    chunk_t *chunk;
    block_t *top;
    trail_entry *trail;
    uint64_t choice;
} level_t;

typedef struct {
    space_t space;
    ss_call *call;
    level_t now;
    uint64_t choices;
    size_t level_blocks; /* the most that one level can put on the stack */
    set_t changed;       /* domains whose change has not been propagated */
    set_t conflict;      /* after a failure, the choices that are enough to cause it */
    marks_t marks;
    domain_t domains[SS_MAX_PATTERN];
    vertex_t images[SS_MAX_PATTERN];
    uint8_t *holders; /* for each candidate, the last vertex that was bound to it */
    uint64_t weights[SS_MAX_PATTERN];
    bool learning; /* whether failures add to the weights */
    /* A matching of pattern vertices to distinct candidates; see alldiff.h. */
    set_t mated;
    vertex_t mates[SS_MAX_PATTERN];
    uint16_t *suitors; /* for each candidate, 1 + the vertex whose mate it is, or 0 */
    chunk_t *first_chunk;
    trail_entry *first_trail;
} state_t;

SS_INLINE bool uses(const state_t *s, int technique) { return s->space.techniques & technique; }

static chunk_t *new_chunk(size_t level_blocks) {
    const size_t blocks = 2 * level_blocks + 8192;
    chunk_t *chunk = malloc(sizeof *chunk + blocks * sizeof(block_t));
    if (chunk) chunk->next = NULL, chunk->end = chunk->blocks + blocks;
    return chunk;
}

/* Makes room for a level's domains, or for its key in the cache. Without it the call is stopped. */
SS_INLINE bool reserve(state_t *s) {
    chunk_t *chunk = s->now.chunk;
    if (s->level_blocks <= (size_t)(chunk->end - s->now.top)) return true;
    if (!chunk->next && !(chunk->next = new_chunk(s->level_blocks)))
        return ss_stop(s->call, SS_NO_MEMORY), false;
    s->now.chunk = chunk->next, s->now.top = chunk->next->blocks;
    return true;
}

SS_INLINE void undo(state_t *s, const level_t *level) {
    for (const trail_entry *entry = s->now.trail; entry > level->trail;)
        entry--, s->domains[entry->vertex] = entry->before;
    s->now = *level;
}

/* Has u's domain be the blocks just written at the top of the stack. */
SS_INLINE void push_domain(state_t *s, int u, uint32_t blocks) {
    domain_t *domain = &s->domains[u];
    *s->now.trail++ = (trail_entry){*domain, u};
    domain->at = s->now.top, domain->choice = s->now.choice;
    s->now.top += blocks;
}

typedef enum { MARKED, UNMARKED, OTHER_THAN, GREATER_THAN, LESS_THAN } keep_t;

SS_INLINE uint32_t kept_bits(const state_t *s, keep_t keep, vertex_t x, uint32_t index) {
    switch (keep) {
    case MARKED: return s->marks.bits[index];
    case UNMARKED: return ~s->marks.bits[index];
    case OTHER_THAN: return index == x / 32 ? ~bit_of(x) : ~0u;
    case GREATER_THAN: return index == x / 32 ? ~1u << x % 32 : index > x / 32 ? ~0u : 0;
    default: return index == x / 32 ? bit_of(x) - 1 : index < x / 32 ? ~0u : 0;
    }
}

/* Records that u has no candidate left. Gives false, for the caller to pass on. */
static bool fail(state_t *s, int u, int cause) {
    s->conflict = s->domains[u].reason;
    if (s->learning) s->weights[u]++, s->weights[cause]++;
    return false;
}

/* Narrows u's explicit domain because of the pattern vertex `cause`. False if nothing is left. */
SS_INLINE bool narrow(state_t *s, int u, keep_t keep, vertex_t x, int cause) {
    domain_t *domain = &s->domains[u];
    const bool in_place = domain->choice == s->now.choice;
    block_t *out = in_place ? domain->at : s->now.top;
    uint32_t blocks = 0, size = 0;
    for (const block_t *in = domain->at, *end = in + domain->blocks; in < end; in++) {
        const uint32_t bits = in->bits & kept_bits(s, keep, x, in->index);
        out[blocks] = (block_t){in->index, bits};
        blocks += bits != 0, size += __builtin_popcount(bits);
    }
    if (size == domain->size) return true;
    if (!in_place) push_domain(s, u, blocks);
    domain->blocks = blocks, domain->size = size;
    domain->reason |= s->domains[cause].reason;
    s->changed |= only(u);
    return size || fail(s, u, cause);
}

static int compare_indices(const void *a, const void *b) {
    const uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static void sort_indices(uint32_t *indices, uint32_t size) {
    if (size > 32) {
        qsort(indices, size, sizeof *indices, compare_indices);
        return;
    }
    for (uint32_t i = 1; i < size; i++) {
        const uint32_t index = indices[i];
        uint32_t j = i;
        for (; j && indices[j - 1] > index; j--) indices[j] = indices[j - 1];
        indices[j] = index;
    }
}

/* Writes out u's implicit domain: its candidates, or those of them that are marked, the marks being
 * sorted. What the bound vertices forbid is still to be taken out. */
static void make_explicit(state_t *s, int u, bool marked) {
    const uint32_t *candidates = candidates_of(&s->space, u);
    const uint32_t count = marked ? s->marks.size : s->space.blocks;
    uint32_t blocks = 0, size = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t index = marked ? s->marks.used[i] : i;
        const uint32_t bits = candidates[index] & (marked ? s->marks.bits[index] : ~0u);
        s->now.top[blocks] = (block_t){index, bits};
        blocks += bits != 0, size += __builtin_popcount(bits);
    }
    push_domain(s, u, blocks);
    s->domains[u].blocks = blocks, s->domains[u].size = size;
    s->now.explicit |= only(u), s->changed |= only(u);
}

SS_INLINE bool contains(const domain_t *domain, vertex_t x) {
    const block_t *at = domain->at;
    for (uint32_t left = domain->blocks; left > 1; left -= left / 2)
        if (at[left / 2].index <= x / 32) at += left / 2;
    return at->index == x / 32 && at->bits & bit_of(x);
}

SS_INLINE bool overlap(const domain_t *first, const domain_t *second) {
    const block_t *a = first->at, *a_end = a + first->blocks;
    const block_t *b = second->at, *b_end = b + second->blocks;
    while (a < a_end && b < b_end) {
        if (a->index == b->index && a->bits & b->bits) return true;
        const uint32_t index = a->index;
        a += index <= b->index, b += b->index <= index;
    }
    return false;
}

SS_INLINE bool same_domain(const domain_t *first, const domain_t *second) {
    return first->size == second->size && first->blocks == second->blocks &&
           !memcmp(first->at, second->at, first->blocks * sizeof(block_t));
}

static void free_state(state_t *s) {
    for (chunk_t *chunk = s->first_chunk, *next; chunk; chunk = next)
        next = chunk->next, free(chunk);
    free(s->first_trail), free(s->marks.bits), free(s->suitors), free(s->holders);
}

/* Sets up a zeroed state, with every vertex unbound and implicit. False if memory runs out. */
static bool init_state(state_t *s, ss_call *call) {
    const space_t *space = (s->space = space_of(call), &s->space);
    s->call = call;
    s->level_blocks = (size_t)(space->size + 1) * (space->blocks + 2);
    s->now.chunk = s->first_chunk = new_chunk(s->level_blocks);
    /* A level saves each domain at most once, and one more when it writes out its own. */
    s->now.trail = s->first_trail =
        malloc((space->size + 2) * (space->size + 2) * sizeof(trail_entry));
    s->marks.bits = calloc(2 * (size_t)space->blocks + 1, sizeof(uint32_t));
    s->suitors = calloc(space->candidates, sizeof *s->suitors);
    s->holders = calloc(space->candidates, 1);
    if (!s->first_chunk || !s->first_trail || !s->marks.bits || !s->suitors || !s->holders)
        return false;
    s->marks.used = s->marks.bits + space->blocks;
    s->now.top = s->first_chunk->blocks;
    for (int u = 0; u < space->size; u++) {
        s->now.unbound |= only(u);
        s->domains[u].size = space->candidate_counts[u];
        s->weights[u] = ((const uint64_t *)call->arrays[SS_WEIGHTS])[u];
    }
    return true;
}

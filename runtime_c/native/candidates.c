/* Builds a pattern's candidate space: the graph vertices that each pattern vertex may map to, and
 * the edges between them.
 *
 * Each graph vertex holds its roles, the set of pattern vertices that it is a candidate of, so one
 * pass over its neighbours serves the whole pattern. Nothing here goes through all of the graph:
 * candidates spread from the seeds, and the arrays by vertex are touched only where they arrive.
 */
/* flags: -O2 */
#include "matching/sets.h"

enum { MAX_ROUNDS = 24 }; /* of pruning; a long chain would otherwise be peeled a link at a time */

typedef struct ss_filter {
    const int64_t *offsets;
    const uint32_t *neighbours;
    const int32_t *labels; /* NULL if the pattern has none */
    int64_t vertices;
    int size, tests, relations, required; /* the first so many relations are no anti-edges */
    const uint8_t **passes;               /* for each test, whether a vertex passes it */
    const uint8_t **holds;                /* for each relation, its entries; NULL for all */
    /* Sets of pattern vertices. */
    const void *by_label;  /* those that accept a label, from -1 on */
    const void *by_degree; /* those that accept a degree, up to `size` */
    const void *by_test;   /* those that need a test passed */
    const void *children;  /* of each, in a spanning tree */
    const void *joined;    /* to each, by an edge */
    const void *targets;   /* for each relation and pattern vertex, the other ends */
    /* By graph vertex, all zero at first. */
    void *roles;
    uint8_t *queued;
    uint32_t *queue, *reached;
} ss_filter;

#define SETS(field) ((set_t *)filter->field)

typedef struct {
    int64_t head, size;
} queue_t;

static void enqueue(const ss_filter *filter, queue_t *queue, vertex_t x) {
    if (filter->queued[x]) return;
    const int64_t tail = queue->head + queue->size++;
    filter->queue[tail < filter->vertices ? tail : tail - filter->vertices] = x;
    filter->queued[x] = true;
}

static vertex_t dequeue(const ss_filter *filter, queue_t *queue) {
    const vertex_t x = filter->queue[queue->head];
    if (++queue->head == filter->vertices) queue->head = 0;
    if (!--queue->size) queue->head = 0;
    filter->queued[x] = false;
    return x;
}

SS_INLINE set_t union_over(const set_t *sets, set_t members) {
    set_t all = NO_VERTICES;
    FOR_EACH(u, members) all |= sets[u];
    return all;
}

/* The last result of `union_over` on some sets. Vertices in a row often have the same roles. */
typedef struct {
    set_t members, all;
} last_union;

SS_INLINE set_t union_again(last_union *last, const set_t *sets, set_t members) {
    if (any(members ^ last->members)) *last = (last_union){members, union_over(sets, members)};
    return last->all;
}

/* Those of the offered roles whose label, degree and conditions the vertex meets. */
SS_INLINE set_t accepted(const ss_filter *filter, vertex_t x, set_t offered) {
    if (filter->labels) offered &= SETS(by_label)[filter->labels[x] + 1];
    if (!any(offered)) return offered;
    const int64_t degree = filter->offsets[x + 1] - filter->offsets[x];
    for (int test = 0; test < filter->tests; test++)
        if (!filter->passes[test][x]) offered &= ~SETS(by_test)[test];
    return offered & SETS(by_degree)[degree < filter->size ? degree : filter->size];
}

SS_INLINE void offer(const ss_filter *filter, queue_t *queue, int64_t *reached, vertex_t x,
                     set_t offered) {
    if (!any(offered = accepted(filter, x, offered)) || !any(offered & ~SETS(roles)[x])) return;
    if (!any(SETS(roles)[x])) filter->reached[(*reached)++] = x;
    SETS(roles)[x] |= offered;
    enqueue(filter, queue, x);
}

/* Spreads roles down the spanning tree, from the seeds of its root. Gives how many vertices it
 * reached, which are then the start of `reached`. */
int64_t ss_spread(const ss_filter *filter, int root, const uint32_t *seeds, int64_t seed_count) {
    queue_t queue = {0};
    int64_t reached = 0;
    if (seed_count == filter->vertices && !filter->tests) { /* nothing is rare: all start at once */
        for (vertex_t x = 0; x < filter->vertices; x++)
            if (any(SETS(roles)[x] = accepted(filter, x, ALL_VERTICES)))
                filter->reached[reached++] = x;
        return reached;
    }
    for (int64_t i = 0; i < seed_count; i++) offer(filter, &queue, &reached, seeds[i], only(root));
    while (queue.size) {
        const vertex_t x = dequeue(filter, &queue);
        const set_t offered = union_over(SETS(children), SETS(roles)[x]);
        for (int64_t e = filter->offsets[x]; any(offered) && e < filter->offsets[x + 1]; e++)
            offer(filter, &queue, &reached, filter->neighbours[e], offered);
    }
    return reached;
}

/* A bipartite matching of a pattern vertex's neighbours to a graph vertex's. */
typedef struct {
    set_t unmatched, visited;
    set_t mate_offers[SS_MAX_PATTERN]; /* all that the mate of each could stand for */
} neighbour_matching;

static bool place_neighbour(neighbour_matching *matching, const set_t *offers) {
    if (any(*offers & matching->unmatched)) {
        const int w = first_of(*offers & matching->unmatched);
        matching->unmatched &= ~only(w);
        matching->mate_offers[w] = *offers;
        return true;
    }
    const set_t fresh = *offers & ~matching->visited;
    matching->visited |= fresh;
    FOR_EACH(w, fresh) {
        if (!place_neighbour(matching, &matching->mate_offers[w])) continue;
        matching->mate_offers[w] = *offers;
        return true;
    }
    return false;
}

/* Whether x has a different neighbour for each neighbour of u (He and Singh's GraphQL test). */
static bool can_host(const ss_filter *filter, vertex_t x, int u) {
    neighbour_matching matching;
    matching.unmatched = SETS(joined)[u], matching.visited = NO_VERTICES;
    for (int64_t e = filter->offsets[x]; e < filter->offsets[x + 1]; e++) {
        set_t offers = SETS(roles)[filter->neighbours[e]] & SETS(joined)[u];
        if (!any(offers)) continue;
        for (int r = 0; r < filter->required; r++)
            if (filter->holds[r] && !filter->holds[r][e])
                offers &= ~SETS(targets)[r * filter->size + u];
        if (!place_neighbour(&matching, &offers)) continue;
        if (!any(matching.unmatched)) return true;
        matching.visited = NO_VERTICES;
    }
    return !any(matching.unmatched);
}

/* Whether each edge of x serves any pattern edge, and leads to a vertex with all the needed roles.
 * Then its degree, which has been tested, is all that matters. */
SS_INLINE bool hosts_anything(const ss_filter *filter, vertex_t x, set_t needed) {
    for (int r = 0; r < filter->required; r++)
        if (filter->holds[r]) return false;
    for (int64_t e = filter->offsets[x]; e < filter->offsets[x + 1]; e++)
        if (any(needed & ~SETS(roles)[filter->neighbours[e]])) return false;
    return true;
}

/* Takes away the roles that a vertex's neighbours cannot support, until none is left to take. */
void ss_prune(const ss_filter *filter, int64_t reached) {
    set_t *roles = SETS(roles);
    queue_t queue = {0};
    last_union needed = {0};
    while (reached) enqueue(filter, &queue, filter->reached[--reached]);
    for (int round = 0; round < MAX_ROUNDS; round++)
        for (int64_t left = queue.size; left; left--) {
            const vertex_t x = dequeue(filter, &queue);
            if (hosts_anything(filter, x, union_again(&needed, SETS(joined), roles[x]))) continue;
            const vertex_t *begin = filter->neighbours + filter->offsets[x];
            const vertex_t *end = filter->neighbours + filter->offsets[x + 1];
            set_t nearby = NO_VERTICES, lost = NO_VERTICES;
            for (const vertex_t *y = begin; y < end; y++) nearby |= roles[*y];
            FOR_EACH(u, roles[x])
                if (any(SETS(joined)[u] & ~nearby) || !can_host(filter, x, u)) lost |= only(u);
            if (!any(lost)) continue;
            roles[x] &= ~lost;
            const set_t dependent = union_over(SETS(joined), lost);
            for (const vertex_t *y = begin; y < end; y++)
                if (any(roles[*y] & dependent)) enqueue(filter, &queue, *y);
        }
}

/* Hashes each candidate's roles and useful neighbours, without itself and then with itself.
 * Equivalent candidates agree in one of the two. `related` has edges and anti-edges alike. */
void ss_hash_candidates(const ss_filter *filter, const set_t *related, const uint32_t *kept,
                        int64_t count, uint64_t *open, uint64_t *closed) {
    last_union last = {0};
    for (int64_t i = 0; i < count; i++) {
        const set_t roles = SETS(roles)[kept[i]], useful = union_again(&last, related, roles);
        open[i] = 0;
        for (int word = 0; word < 4; word++) open[i] = scrambled(open[i] + roles[word]);
        for (int64_t e = filter->offsets[kept[i]]; e < filter->offsets[kept[i] + 1]; e++)
            if (any(SETS(roles)[filter->neighbours[e]] & useful))
                open[i] += scrambled(filter->neighbours[e]);
        closed[i] = open[i] + scrambled(kept[i]);
    }
}

/* From here on a candidate is known by its place in `kept`. Writes each pattern vertex's candidates
 * as a bit set, their number, and its rivals: the pattern vertices that share one with it. */
void ss_list_candidates(const ss_filter *filter, const uint32_t *kept, int64_t count,
                        uint32_t *bits, uint32_t *sizes, set_t *rivals, uint8_t *equivalent) {
    uint32_t run = 0; /* the candidates of this block so far that have the same roles as x */
    for (int64_t x = 0; x < count; x++) {
        const set_t roles = SETS(roles)[kept[x]];
        equivalent[x] = x && !any(roles ^ SETS(roles)[kept[x - 1]]);
        run |= bit_of(x);
        if (x + 1 < count && (x + 1) % 32 && !any(roles ^ SETS(roles)[kept[x + 1]])) continue;
        FOR_EACH(u, roles) {
            bits[u * ((count + 31) / 32) + x / 32] |= run;
            sizes[u] += __builtin_popcount(run);
            rivals[u] |= roles & ~only(u);
        }
        run = 0;
    }
}

/* Whether swapping x - 1 and x turns the row of the first into that of the second, now marked. */
static bool rows_mirror(marks_t *marks, vertex_t x, const block_t *begin, const block_t *end) {
    const bool adjacent = marks->bits[(x - 1) / 32] & bit_of(x - 1);
    int64_t surplus = 0;
    for (uint32_t i = 0; i < marks->size; i++)
        surplus += __builtin_popcount(marks->bits[marks->used[i]]);
    for (const block_t *block = begin; block < end; block++) {
        const uint32_t swapped = adjacent && block->index == x / 32 ? bit_of(x) : 0;
        if (block->bits & ~(marks->bits[block->index] | swapped)) return false;
        surplus -= __builtin_popcount(block->bits);
    }
    /* The earlier row lies within this one plus x, and never holds x - 1 itself. */
    return !surplus;
}

/* Writes a relation's rows, with only the edges that can serve a pattern edge or anti-edge.
 * For an anti-edge, `met` gets the targets that such an edge exists for. `equivalent` is cleared
 * where a row tells a candidate from the one before. `number` is the inverse of `kept`. */
void ss_write_rows(const ss_filter *filter, int relation, const uint32_t *kept, int64_t count,
                   const uint32_t *number, uint32_t *scratch, int64_t *offsets, block_t *blocks,
                   set_t *met, uint8_t *equivalent) {
    const set_t *targets = SETS(targets) + relation * filter->size;
    const uint8_t *holds = filter->holds[relation];
    marks_t marks = {scratch, scratch + (count + 31) / 32, 0};
    last_union last = {0};
    offsets[0] = 0;
    for (int64_t x = 0; x < count; x++) {
        const set_t roles = SETS(roles)[kept[x]], useful = union_again(&last, targets, roles);
        set_t nearby = NO_VERTICES;
        for (int64_t e = filter->offsets[kept[x]]; e < filter->offsets[kept[x] + 1]; e++) {
            const vertex_t y = filter->neighbours[e];
            if ((holds && !holds[e]) || !any(SETS(roles)[y] & useful)) continue;
            nearby |= SETS(roles)[y];
            mark(&marks, (block_t){number[y] / 32, bit_of(number[y])});
        }
        if (relation >= filter->required) FOR_EACH(u, roles) met[u] |= nearby & targets[u];
        if (equivalent[x])
            equivalent[x] = rows_mirror(&marks, x, blocks + offsets[x - 1], blocks + offsets[x]);
        for (uint32_t i = 0; i < marks.size; i++)
            blocks[offsets[x] + i] = (block_t){marks.used[i], marks.bits[marks.used[i]]};
        offsets[x + 1] = offsets[x] + marks.size;
        unmark_all(&marks);
    }
}

/* Maximal cliques, counted by size or listed: Bron and Kerbosch's search with Tomita's pivot, in
 * the neighbourhood of each clique's last vertex. A task is such a root.
 *
 * The candidates are a set of the neighbourhood's members. The excluded vertices could extend the
 * clique but are not to be taken; each is known only by its row over those members. */
/* flags: -O2 */
#include "motifs/neighbourhood.h"

enum { OFFSETS, NEIGHBOURS, LESSER };
enum { VERTEX_COUNT, MIN_SIZE, MAX_SIZE, LISTING, LIMIT };

/* A listed clique fills whole rows, all in one buffer: its vertices, each plus one and the first
 * negated, and then zeros. */
enum { CLIQUE_ROW_WIDTH = 8 };

typedef const uint64_t *row_t;

typedef struct {
    ss_call *call;
    neighbourhood local;
    uint32_t min_size;
    bool listing;
    int64_t waiting; /* cliques in the buffer, which cannot count towards a limit */
    vertex_t *clique;
    uint64_t *counts; /* by size */
    ss_rows rows;
    scratch set_memory, excluded_memory;
} search;

static void list_clique(search *s, uint32_t size) {
    const int64_t cells = (size + CLIQUE_ROW_WIDTH - 1) / CLIQUE_ROW_WIDTH * CLIQUE_ROW_WIDTH;
    if (cells > s->call->buffer_rows * CLIQUE_ROW_WIDTH) return ss_stop(s->call, SS_NO_MEMORY);
    if (!s->rows.start || s->rows.end - s->rows.at < cells)
        if (!ss_rows_renew(s->call, &s->rows, CLIQUE_ROW_WIDTH, false)) return;
    for (int64_t i = 0; i < cells; i++) s->rows.at[i] = i < size ? s->clique[i] + (int64_t)1 : 0;
    *s->rows.at = -*s->rows.at;
    s->rows.at += cells;
    if (++s->waiting * s->call->threads < s->call->numbers[LIMIT]) return;
    ss_rows_renew(s->call, &s->rows, CLIQUE_ROW_WIDTH, false);
    s->waiting = 0;
}

SS_INLINE void report(search *s, uint32_t size) {
    s->counts[size]++;
    if (s->listing) list_clique(s, size);
}

typedef void search_step(search *s, uint64_t *candidates, row_t *excluded, size_t count,
                         uint32_t size);

/* The clique has `size` vertices, and `count` are excluded. Both arrays are stacks. */
SS_INLINE void expand(search *s, uint64_t *candidates, row_t *excluded, size_t count, uint32_t size,
                      const int W, search_step *recur) {
    const uint64_t *rows = s->local.rows;
    uint64_t *branches = candidates + W, *next = branches + W;
    const uint32_t left = member_count(candidates, W);
    if (size + left < s->min_size || ss_stopped(s->call)) return;

    row_t pivot = rows;
    int64_t most = -1;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const row_t row = excluded[i];
        const uint32_t degree = common_count(row, candidates, W);
        if (degree == left) return; /* it extends every clique that could be found here */
        if (degree > most) most = degree, pivot = row;
        excluded[kept] = row;
        kept += degree > 0;
    }
    count = kept;

    /* A candidate that is adjacent to all the others is in every maximal clique. */
    uint32_t forced = 0;
    EACH_WORD(w) branches[w] = 0;
    EACH_MEMBER(v, candidates) {
        const uint32_t degree = common_count(rows + v * W, candidates, W);
        if (degree + 1 == left) {
            set_bit(branches, v);
            s->clique[size + forced++] = s->local.members[v];
        } else if (degree > most) {
            most = degree, pivot = rows + v * W;
        }
    }
    if (forced == left) return report(s, size + left);
    if (forced) {
        EACH_WORD(w) candidates[w] &= ~branches[w];
        kept = 0;
        for (size_t i = 0; i < count; i++) {
            excluded[kept] = excluded[i];
            kept += common_count(excluded[i], branches, W) == forced;
        }
        count = kept, size += forced;
        if (common_count(pivot, branches, W) < forced)
            return recur(s, candidates, excluded, count, size);
    }

    EACH_WORD(w) branches[w] = candidates[w] & ~pivot[w];
    EACH_MEMBER(v, branches) {
        row_t *still = excluded + count;
        kept = 0;
        for (size_t i = 0; i < count; i++) {
            still[kept] = excluded[i];
            kept += has_bit(excluded[i], v);
        }
        EACH_WORD(w) next[w] = candidates[w] & rows[v * W + w];
        s->clique[size] = s->local.members[v];
        recur(s, next, still, kept, size + 1);
        clear_bit(candidates, v);
        excluded[count++] = rows + v * W;
    }
}

#define EXPAND_WITH_WORDS(name, words)                                                             \
    static void name(search *s, uint64_t *candidates, row_t *excluded, size_t count,               \
                     uint32_t size) {                                                              \
        expand(s, candidates, excluded, count, size, words, name);                                 \
    }
EXPAND_WITH_WORDS(expand_in_one_word, 1)
EXPAND_WITH_WORDS(expand_in_two_words, 2)
EXPAND_WITH_WORDS(expand_in_many_words, s->local.words)

static void search_root(search *s, vertex_t root) {
    neighbourhood *local = &s->local;
    const uint32_t size = local->lesser[root];
    const size_t later = local->offsets[root + 1] - local->offsets[root] - size;
    if (size + 1 < s->min_size || (!size && later)) return;
    enter_root(local, root);
    const int W = local->words;
    const size_t levels = size + 2;
    uint64_t *sets = reserve(s->call, &s->set_memory, 2 * levels * W * sizeof *sets);
    if (!sets || !fill_rows(local, later)) return;

    /* The root's later neighbours are excluded, as cliques that hold one have another root. */
    uint64_t *first = local->rows + (size_t)size * W;
    size_t count = 0;
    for (size_t i = 0; i < later; i++) {
        const uint32_t hits = find_hits(local, local->members[size + i]);
        if (hits == size) return;
        if (!hits || hits + 1 < s->min_size) continue;
        uint64_t *row = first + count++ * W;
        EACH_WORD(w) row[w] = 0;
        for (uint32_t j = 0; j < hits; j++) set_bit(row, local->hits[j]);
    }
    row_t *excluded =
        reserve(s->call, &s->excluded_memory, levels * (count + size) * sizeof(row_t));
    if (!excluded) return;
    for (size_t i = 0; i < count; i++) excluded[i] = first + i * W;
    fill_set(sets, size, W);
    s->clique[0] = root;
    search_step *step =
        W == 1 ? expand_in_one_word : W == 2 ? expand_in_two_words : expand_in_many_words;
    step(s, sets, excluded, count, 1);
}

static void *worker(void *argument) {
    ss_call *call = argument;
    const size_t sizes = call->numbers[MAX_SIZE] + 1;
    search s = {
        .call = call,
        .local = new_neighbourhood(call, call->arrays, call->numbers[VERTEX_COUNT]),
        .min_size = call->numbers[MIN_SIZE],
        .listing = call->numbers[LISTING],
        .clique = malloc(sizes * sizeof(vertex_t)),
        .counts = calloc(sizes, sizeof(uint64_t)),
    };
    if (!s.clique || !s.counts) ss_stop(call, SS_NO_MEMORY);
    for (int64_t root, end; ss_claim(call, 64, &root, &end);)
        for (; root < end && !ss_stopped(call); root++) search_root(&s, root);
    for (size_t size = 0; s.counts && size < sizes; size++)
        __atomic_fetch_add((uint64_t *)call->sums[0] + size, s.counts[size], __ATOMIC_RELAXED);
    ss_rows_finish(call, &s.rows, CLIQUE_ROW_WIDTH);
    free_neighbourhood(&s.local);
    free(s.clique), free(s.counts), free(s.set_memory.data), free(s.excluded_memory.data);
    return NULL;
}

int maximal_cliques(ss_call *call) { return ss_parallel(call, worker); }

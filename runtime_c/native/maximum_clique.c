/* A largest clique, by branch and bound in the neighbourhood of its last vertex. A task is a root.
 *
 * Threads share the best size so far, and a tie goes to the earlier task. So which task wins does
 * not depend on their timing, though which of its cliques is found may. */
/* flags: -O2 */
#include "motifs/clique_bounds.h"
#include "motifs/neighbourhood.h"

enum { OFFSETS, NEIGHBOURS, LESSER, ROOTS };
enum { VERTEX_COUNT, MIN_SIZE, MAX_SIZE, GREEDY, USE_BOUNDS };
enum { WITNESS_ROW_WIDTH = 3 }; /* a row for each vertex of a clique: root, size, vertex */

typedef struct {
    ss_call *call;
    neighbourhood local;
    bool use_bounds;
    uint32_t task;
    int min_size, max_size; /* of the cliques that are still of interest in this task */
    int words;              /* from here on, the matrix is that of the root's core, reordered */
    uint64_t *rows, *classes;
    vertex_t *vertices;
    uint32_t *path, *degrees, *order, *places;
    vertex_t *found; /* without the root */
    int found_size;  /* with it; zero for none */
    scratch row_memory, set_memory;
    ss_rows output;
} search;

/* The shared record packs a size above the complement of its task, so that greater is better. */
static void read_record(search *s) {
    const uint64_t record = __atomic_load_n((uint64_t *)s->call->shared, __ATOMIC_RELAXED);
    const int size = (record >> 32) + ((uint32_t)~record <= s->task);
    if (size > s->min_size) s->min_size = size;
}

/* Keeps the clique of the root and these rows, unless one as large is known. */
static void keep_clique(search *s, const uint32_t *members, int count) {
    if (count + 1 < s->min_size) return;
    for (int i = 0; i < count; i++) s->found[i] = s->vertices[members[i]];
    s->found_size = count + 1, s->min_size = count + 2;
    if (s->call->numbers[GREEDY]) return;
    uint64_t *record = s->call->shared, old = __atomic_load_n(record, __ATOMIC_RELAXED);
    const uint64_t own = (uint64_t)s->found_size << 32 | ~s->task;
    while (old < own &&
           !__atomic_compare_exchange_n(record, &old, own, true, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED))
        continue;
}

typedef void search_step(search *s, uint64_t *candidates, int depth);

/* The clique so far is the root and `depth` rows of `path`. `candidates` is the top of a stack. */
SS_INLINE void branch(search *s, uint64_t *candidates, int depth, const int W, search_step *recur) {
    uint64_t *branches = candidates + W, *next = branches + W;
    read_record(s);
    if (s->min_size > s->max_size || ss_stopped(s->call)) return;
    if (s->use_bounds)
        depth +=
            reduce_candidates(s->rows, candidates, s->min_size - 1 - depth, s->path + depth, W);
    const int wanted = s->min_size - 1 - depth, left = member_count(candidates, W);
    if (left < wanted) return;
    if (!left) return keep_clique(s, s->path, depth);
    choose_branches(s->rows, candidates, s->use_bounds ? wanted : 0, branches, s->classes, W);
    for (int w = W - 1; w >= 0; w--) {
        while (branches[w]) {
            const size_t v = s->path[depth] = 64 * w + 63 - __builtin_clzll(branches[w]);
            clear_bit(branches, v), clear_bit(candidates, v);
            EACH_WORD(x) next[x] = candidates[x] & s->rows[v * W + x];
            recur(s, next, depth + 1);
        }
    }
}

#define BRANCH_WITH_WORDS(name, words)                                                             \
    static void name(search *s, uint64_t *candidates, int depth) {                                 \
        branch(s, candidates, depth, words, name);                                                 \
    }
BRANCH_WITH_WORDS(branch_in_one_word, 1)
BRANCH_WITH_WORDS(branch_in_two_words, 2)
BRANCH_WITH_WORDS(branch_in_many_words, s->words)

/* Removes a vertex of least degree again and again, and puts the last to go first in `order`.
 * Gives the size of the clique that was left at some point, which leads that order. */
static int peel(search *s, const uint64_t *members, int size) {
    const int W = s->local.words;
    const uint64_t *rows = s->local.rows;
    int count = 0;
    EACH_MEMBER(v, members) {
        s->degrees[count] = common_count(rows + v * W, members, W);
        s->order[count++] = v;
    }
    for (int least = 0; count; count--) {
        for (int i = least = 0; i < count; i++)
            if (s->degrees[i] <= s->degrees[least]) least = i;
        if (s->degrees[least] + 1 == (uint32_t)count) break;
        const size_t gone = s->order[least];
        s->order[least] = s->order[count - 1], s->degrees[least] = s->degrees[count - 1];
        s->order[count - 1] = gone;
        for (int i = 0; i < count - 1; i++) s->degrees[i] -= has_bit(rows + gone * W, s->order[i]);
    }
    for (int i = 0; i < size; i++) {
        s->vertices[i] = s->local.members[s->order[i]];
        s->places[s->order[i]] = s->path[i] = i;
    }
    return count;
}

/* Copies the members' rows in the order that `peel` found, in which colouring does best. */
static bool reorder_rows(search *s, const uint64_t *members, int size) {
    const int W = s->local.words;
    const size_t words = s->words = words_for(size), bytes = size * words * sizeof(uint64_t);
    if (!(s->rows = reserve(s->call, &s->row_memory, bytes))) return false;
    memset(s->rows, 0, bytes);
    for (int i = 0; i < size; i++) {
        EACH_WORD(w) s->classes[w] = members[w] & s->local.rows[(size_t)s->order[i] * W + w];
        EACH_MEMBER(v, s->classes) set_bit(s->rows + i * words, s->places[v]);
    }
    return true;
}

/* Whether the root's neighbourhood may hold a clique of `wanted`; if so, within `members`. */
static bool survives_bounds(search *s, uint64_t *members, int wanted) {
    const int W = s->local.words;
    const uint64_t *rows = s->local.rows;
    for (int left = s->local.size, before = -1; left != before;) {
        before = left;
        EACH_MEMBER(v, members)
            if ((int)common_count(rows + v * W, members, W) + 1 < wanted)
                clear_bit(members, v), left--;
        if (left < wanted) return false;
    }
    choose_branches(rows, members, wanted, members + W, s->classes, W);
    return wanted < 1 || member_count(members + W, W);
}

/* The last vertex of a clique among the members is adjacent to all the others. */
static bool has_last_vertex(const neighbourhood *local, int wanted) {
    for (int i = local->size - 1; i >= wanted - 1 && i >= 0; i--) {
        const vertex_t v = local->members[i];
        if ((int)local->lesser[v] + 1 >= wanted && (int)find_hits(local, v) + 1 >= wanted)
            return true;
    }
    return wanted < 1;
}

static void search_root(search *s, vertex_t root) {
    neighbourhood *local = &s->local;
    read_record(s);
    const int wanted = s->min_size - 1;
    if ((int)local->lesser[root] < wanted) return;
    enter_root(local, root);
    if (s->use_bounds && !has_last_vertex(local, wanted)) return;
    const size_t W = local->words, levels = local->size + 2;
    uint64_t *members = reserve(s->call, &s->set_memory, 3 * levels * W * sizeof *members);
    if (!members || !fill_rows(local, 0)) return;
    s->classes = members + 2 * levels * W;
    fill_set(members, local->size, W);
    if (s->use_bounds && !survives_bounds(s, members, wanted)) return;

    const int size = member_count(members, W), greedy = peel(s, members, size);
    keep_clique(s, s->path, greedy);
    if (s->call->numbers[GREEDY] || greedy == size || !reorder_rows(s, members, size)) return;
    fill_set(members, size, s->words);
    if (s->words == 1) branch_in_one_word(s, members, 0);
    else if (s->words == 2) branch_in_two_words(s, members, 0);
    else branch_in_many_words(s, members, 0);
}

static void emit_clique(search *s, vertex_t root) {
    for (int i = 0; i < s->found_size; i++) {
        int64_t *row = ss_row(s->call, &s->output, WITNESS_ROW_WIDTH);
        if (row) row[0] = root, row[1] = s->found_size, row[2] = i ? s->found[i - 1] : root;
    }
}

static void *worker(void *argument) {
    ss_call *call = argument;
    const vertex_t *roots = call->arrays[ROOTS];
    search s = {
        .call = call,
        .local = new_neighbourhood(call, call->arrays, call->numbers[VERTEX_COUNT]),
        .use_bounds = call->numbers[USE_BOUNDS],
        .max_size = call->numbers[MAX_SIZE],
    };
    scratch arrays = {0};
    for (int64_t task, end; ss_claim(call, 64, &task, &end);) {
        for (; task < end && !ss_stopped(call); task++) {
            const size_t room = s.local.lesser[roots[task]] + 1;
            if (!(s.path = reserve(call, &arrays, 6 * room * sizeof *s.path))) break;
            s.degrees = s.path + room, s.order = s.degrees + room, s.places = s.order + room;
            s.vertices = s.places + room, s.found = s.vertices + room;
            s.task = task, s.min_size = call->numbers[MIN_SIZE], s.found_size = 0;
            search_root(&s, roots[task]);
            emit_clique(&s, roots[task]);
        }
    }
    ss_rows_finish(call, &s.output, WITNESS_ROW_WIDTH);
    free_neighbourhood(&s.local);
    free(arrays.data), free(s.row_memory.data), free(s.set_memory.data);
    return NULL;
}

int maximum_clique(ss_call *call) {
    uint64_t record = 0;
    call->shared = &record;
    return ss_parallel(call, worker);
}

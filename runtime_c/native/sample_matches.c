/* Draws mappings of any pattern, one vertex at a time (sequential importance sampling).
 *
 * Each vertex is chosen among all that fit with the earlier ones, in proportion to a weight. There
 * is a table of weights for each of several proposals. A draw follows one of them, and now and then
 * switches. Its chance is worked out over all that it might have followed, so a match that any of
 * them reaches easily never has a huge weight (multiple importance sampling).
 * engines/sampling/stepwise.py makes the plan and the tables. */
/* flags: -O2 */
#define SS_USE_SIMD 1
#define SS_USE_MARKS 0
#define SS_USE_GALLOP 1
#include "sampling/draws.h"
#include "lists.h"
#include "conditions.h"

typedef float stored_weights __attribute__((vector_size(PROPOSALS * sizeof(float)), aligned(4)));
typedef double weights __attribute__((vector_size(PROPOSALS * sizeof(double)), aligned(8)));
#define WIDENED(stored) __builtin_convertvector(stored, weights)

enum {
    BLOCK = 64,     /* a long row has a sum of weights for each block of so many entries */
    LONG_ROW = 256, /* and is not read whole */
    STEP_WORK = 40, /* what a step costs beside its lists */
};

/* Then come two arrays for each level, its weights and its block sums, and two for each relation. */
enum { STEPS, TESTS, SHARES, ROOT_SUMS, JOINT_DATA, JOINT_TESTS, LEVEL_ARRAYS };

/* The levels past SIZE are anti-vertices, which must have no candidate. */
typedef struct {
    int32_t base; /* an earlier level whose list this one narrows, or -1 */
    int32_t first_test, required, forbidden;
    int32_t joint; /* in JOINT_TESTS, the conditions that this level's vertex completes; or -1 */
} step;

/* The candidates are, or are not, neighbours of an earlier level's vertex in a relation. */
typedef struct {
    int32_t level, relation;
} test;

typedef struct {
    const ss_call *call;
    const step *steps;
    const test *tests;
    int size, levels, proposal;
    size_t room;       /* in each list's buffer */
    vertex_t *buffers; /* two for each level */
    ss_list *lists;
    vertex_t *mapping;
    uint8_t *taken, *marks;
    draw_summary draws;
} walker;

/* A vertex, and the sum of the weights that it was chosen among. The sum is 0 if there was none. */
typedef struct {
    vertex_t vertex;
    weights among;
} choice;

SS_INLINE const stored_weights *level_array(const walker *w, int level, int which) {
    return w->call->arrays[LEVEL_ARRAYS + 2 * level + which];
}

SS_INLINE ss_relation relation_of(const walker *w, test t) {
    const void *const *arrays = w->call->arrays + LEVEL_ARRAYS + 2 * (w->levels + t.relation);
    return (ss_relation){arrays[0], arrays[1], NULL, false};
}

SS_INLINE ss_list row_of(const walker *w, test t) {
    return ss_neighbours(relation_of(w, t), w->mapping[t.level]);
}

static ss_list narrowed(walker *w, ss_list list, ss_list row, bool wanted, vertex_t *out) {
    const ss_list few = wanted && row.size < list.size ? row : list;
    const ss_list many = few.at == list.at ? row : list;
    if (wanted && many.size < SS_SKEW * (uint64_t)few.size) {
        w->draws.work += (few.size + many.size) / 2;
        return (ss_list){out, ss_merge(few, many, out)};
    }
    if (!wanted && row.size < SS_SKEW * (uint64_t)list.size) {
        w->draws.work += row.size + list.size / 2;
        for (uint32_t j = 0; j < row.size; j++) w->marks[row.at[j]] = 1;
        const uint32_t kept = ss_probe(w->marks, list, false, out);
        for (uint32_t j = 0; j < row.size; j++) w->marks[row.at[j]] = 0;
        return (ss_list){out, kept};
    }
    w->draws.work += 8 * few.size;
    return (ss_list){out, ss_gallop(few, many, wanted, out)};
}

/* The vertices that pass a level's tests. They may be taken already, or have no weight. */
static ss_list list_at(walker *w, int level) {
    const step s = w->steps[level];
    const test *tests = w->tests + s.first_test;
    int shortest = s.base < 0 ? 0 : -1;
    for (int i = 1; s.base < 0 && i < s.required; i++)
        if (row_of(w, tests[i]).size < row_of(w, tests[shortest]).size) shortest = i;
    ss_list list = s.base < 0 ? row_of(w, tests[shortest]) : w->lists[s.base];
    for (int i = 0, turn = 0; i < s.required + s.forbidden && list.size; i++) {
        if (i == shortest) continue;
        vertex_t *out = w->buffers + (2 * level + (turn++ & 1)) * w->room;
        list = narrowed(w, list, row_of(w, tests[i]), i < s.required, out);
    }
    return w->lists[level] = list;
}

static choice choose_from_list(walker *w, int level, ss_list list) {
    const stored_weights *table = level_array(w, level, 0);
    choice chosen = {0};
    for (uint32_t j = 0; j < list.size; j++)
        if (!w->taken[list.at[j]]) chosen.among += WIDENED(table[list.at[j]]);
    double left = next_fraction(&w->draws.random) * chosen.among[w->proposal];
    for (uint32_t j = 0; j < list.size && left > 0; j++) {
        const float weight = table[list.at[j]][w->proposal];
        if (weight > 0 && !w->taken[list.at[j]]) chosen.vertex = list.at[j], left -= weight;
    }
    w->draws.work += 2 * list.size;
    return chosen;
}

/* The entry of a long row at which the running sum of weights reaches `left`; -1 if none does. */
static int64_t entry_at(const walker *w, int level, ss_relation relation, const int64_t *ends,
                        double left) {
    const stored_weights *table = level_array(w, level, 0), *blocks = level_array(w, level, 1);
    for (int64_t at = ends[0]; at < ends[1]; at++) {
        if (at % BLOCK == 0 && at + BLOCK <= ends[1] && blocks[at / BLOCK][w->proposal] < left) {
            left -= blocks[at / BLOCK][w->proposal];
            at += BLOCK - 1;
        } else if ((left -= table[relation.neighbours[at]][w->proposal]) <= 0) {
            return at;
        }
    }
    return -1;
}

/* Chooses by the row's block sums, and tries again if that vertex is taken. Where the taken ones
 * hold nearly all of a proposal's weight, the difference would be inexact, so the row is read. */
static choice choose_from_long_row(walker *w, int level, test t) {
    const stored_weights *table = level_array(w, level, 0), *blocks = level_array(w, level, 1);
    const ss_relation relation = relation_of(w, t);
    const int64_t *ends = relation.offsets + w->mapping[t.level];
    weights all = {0}, taken = {0};
    for (int64_t at = ends[0]; at < ends[1];) {
        const bool whole = at % BLOCK == 0 && at + BLOCK <= ends[1];
        all += WIDENED(whole ? blocks[at / BLOCK] : table[relation.neighbours[at]]);
        at += whole ? BLOCK : 1;
    }
    for (int i = 0; i < level; i++)
        if (ss_holds(w->lists[level], w->mapping[i])) taken += WIDENED(table[w->mapping[i]]);
    w->draws.work += 2 * (BLOCK + (ends[1] - ends[0]) / BLOCK) + 8 * level;
    for (int i = 0; i < PROPOSALS; i++)
        if (!(taken[i] < 0.95 * all[i])) return choose_from_list(w, level, w->lists[level]);
    for (;;) {
        const double left = next_fraction(&w->draws.random) * all[w->proposal];
        const int64_t at = entry_at(w, level, relation, ends, left);
        if (at >= 0 && !w->taken[relation.neighbours[at]])
            return (choice){relation.neighbours[at], all - taken};
    }
}

/* ROOT_SUMS holds the running sums of the first level's weights. */
static choice choose_root(walker *w) {
    const weights *sums = w->call->arrays[ROOT_SUMS];
    int64_t low = 0, high = w->call->numbers[VERTEX_COUNT] - 1;
    const weights among = sums[high];
    const double point = next_fraction(&w->draws.random) * among[w->proposal];
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (sums[middle][w->proposal] < point) low = middle + 1;
        else high = middle;
    }
    return (choice){low, among};
}

/* `*breadth` is how many entries a full search would read at this level. */
static choice choose(walker *w, int level, int64_t *breadth) {
    if (!level) return choose_root(w);
    const step s = w->steps[level];
    const int64_t before = w->draws.work;
    if (s.base < 0 && s.required == 1 && !s.forbidden) {
        const test only = w->tests[s.first_test];
        w->lists[level] = row_of(w, only);
        if (w->lists[level].size > LONG_ROW) return choose_from_long_row(w, level, only);
    }
    const ss_list list = list_at(w, level);
    *breadth += w->draws.work - before;
    return choose_from_list(w, level, list);
}

static bool has_no_candidate(walker *w, int level) {
    const ss_list list = list_at(w, level);
    for (uint32_t j = 0; j < list.size; j++)
        if (!w->taken[list.at[j]] && level_array(w, level, 0)[list.at[j]][0] > 0) return false;
    return true;
}

/* In how many ways the vertices so far meet the conditions: 0 or 1, unless rows are counted. */
static long double joint_ways(walker *w, int level) {
    if (w->steps[level].joint < 0) return 1;
    const ss_datum *test = (const ss_datum *)w->call->arrays[JOINT_TESTS] + w->steps[level].joint;
    w->draws.work += STEP_WORK;
    return ss_row_choices(w->call, w->call->arrays[JOINT_DATA], test, w->mapping);
}

static void pick_proposal(walker *w, const double *shares) {
    double point = next_fraction(&w->draws.random);
    for (w->proposal = 0; w->proposal < PROPOSALS - 1 && point > shares[w->proposal];)
        point -= shares[w->proposal++];
}

/* `chances` are those of the vertices so far and of each current proposal (the forward algorithm).
 * Each level takes an equal part, SCALE, of the automorphisms, so that weights count matches. */
static void draw(walker *w, ss_call *call, ss_rows *rows) {
    const double *shares = call->arrays[SHARES], scale = real_number(call, SCALE);
    const double switching = real_number(call, SWITCHING);
    long double chances[PROPOSALS], chance = 1, ways = 1;
    for (int i = 0; i < PROPOSALS; i++) chances[i] = shares[i];
    int placed = 0;
    while (placed < w->size && ways) {
        if (!placed || next_fraction(&w->draws.random) < switching) pick_proposal(w, shares);
        for (int i = 0; placed && i < PROPOSALS; i++)
            chances[i] += switching * (shares[i] * chance - chances[i]);
        int64_t breadth = 4;
        const choice chosen = choose(w, placed, &breadth);
        w->draws.work += STEP_WORK;
        w->draws.search += breadth / chance;
        if (!(chosen.among[0] > 0)) break;
        const weights part = WIDENED(level_array(w, placed, 0)[chosen.vertex]) / chosen.among;
        chance = 0;
        for (int i = 0; i < PROPOSALS; i++) chance += chances[i] *= part[i] * scale;
        w->taken[w->mapping[placed++] = chosen.vertex] = 1;
        ways *= joint_ways(w, placed - 1);
    }
    bool hit = placed == w->size && ways;
    for (int level = w->size; hit && level < w->levels; level++) hit = has_no_candidate(w, level);
    while (placed) w->taken[w->mapping[--placed]] = 0;
    if (!hit) return;
    const long double weight = ways / chance;
    add_hit(call, rows, &w->draws, weight, w->mapping);
    for (int i = 0; i < PROPOSALS; i++)
        w->draws.credits[i] += chances[i] / chance * weight * weight;
}

static void *draw_tasks(void *argument) {
    ss_call *call = argument;
    walker w = {
        .call = call,
        .steps = call->arrays[STEPS],
        .tests = call->arrays[TESTS],
        .size = call->numbers[SIZE],
        .levels = call->numbers[LEVELS],
        .room = call->numbers[LONGEST_ROW] + SS_SPARE,
    };
    w.buffers = malloc(2 * w.levels * w.room * sizeof *w.buffers);
    w.lists = malloc(w.levels * sizeof *w.lists);
    w.mapping = malloc(w.size * sizeof *w.mapping);
    w.taken = calloc(call->numbers[VERTEX_COUNT], 1);
    w.marks = calloc(call->numbers[VERTEX_COUNT] + SS_SPARE, 1);
    if (!w.buffers || !w.lists || !w.mapping || !w.taken || !w.marks) ss_stop(call, SS_NO_MEMORY);
    const int64_t tasks = call->numbers[TASKS];
    ss_rows rows = {0};
    for (int64_t task, end; ss_claim(call, 1, &task, &end);) {
        w.draws = start_draws(call, task);
        for (int64_t i = task; i < call->numbers[DRAWS] && !ss_stopped(call); i += tasks)
            draw(&w, call, &rows);
        emit_summary(call, &rows, &w.draws);
    }
    ss_rows_finish(call, &rows, draw_row_width(call));
    free(w.buffers), free(w.lists), free(w.mapping), free(w.taken), free(w.marks);
    return NULL;
}

int draw_matches(ss_call *call) { return ss_parallel(call, draw_tasks); }

/* The two passes below prepare the tables. A task is a row, between two offsets. */
enum { ROW_OFFSETS, ROW_ENTRIES, ENTRY_WEIGHTS };

static void *sum_row_tasks(void *argument) {
    ss_call *call = argument;
    const ss_relation relation = {call->arrays[ROW_OFFSETS], call->arrays[ROW_ENTRIES], NULL};
    const stored_weights *table = call->arrays[ENTRY_WEIGHTS];
    stored_weights *sums = call->sums[0];
    for (int64_t task, end; ss_claim(call, 1024, &task, &end);)
        for (; task < end; task++) {
            const ss_list row = ss_neighbours(relation, task);
            weights sum = {0};
            for (uint32_t j = 0; j < row.size; j++) sum += WIDENED(table[row.at[j]]);
            sums[task] += __builtin_convertvector(sum, stored_weights);
        }
    return NULL;
}

/* Adds up the weights of each row's entries. */
int sum_rows(ss_call *call) { return ss_parallel(call, sum_row_tasks); }

static void *h_index_tasks(void *argument) {
    ss_call *call = argument;
    const ss_relation graph = {call->arrays[ROW_OFFSETS], call->arrays[ROW_ENTRIES], NULL};
    for (int64_t task, end; ss_claim(call, 1024, &task, &end);)
        for (; task < end; task++) {
            const ss_list row = ss_neighbours(graph, task);
            uint32_t h = 0; /* a row is sorted by falling degree */
            while (h < row.size && ss_neighbours(graph, row.at[h]).size > h) h++;
            ((uint32_t *)call->sums[0])[task] += h;
        }
    return NULL;
}

/* For each vertex, the largest h such that it has h neighbours of degree h or more. */
int h_indices(ss_call *call) { return ss_parallel(call, h_index_tasks); }

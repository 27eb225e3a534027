/* flags: -O2 */
/* Frequent subgraph mining in a collection, by growing patterns together with their embeddings.
 *
 * It finds the connected, non-induced patterns that enough graphs hold. Each is found once, as the
 * child of its canonical DFS code less the last edge. That tree is lopsided, so a task is a `seed`
 * and a budget: it reports the seed and its descendants until the budget is spent, and then emits
 * the children that it has not visited, as seeds for later stages. */
#include "call.h"
#include "gspan/database.h"
#include "gspan/dfs_code.h"
#include "gspan/levels.h"
#include "gspan/embeddings.h"
#include "gspan/extensions.h"
#include "gspan/supergraphs.h"

/* call->arrays. A row of SEEDS holds a code's packed edges, and then zeros. */
enum { KINDS, STARTS, HALF_EDGES, GRAPH_OF, ENDS_BY_KIND, SEEDS };

/* call->numbers */
enum {
    KIND_COUNT, THRESHOLD, SEED_WIDTH,
    MAX_DEGREE,     /* at least the half-edges of any vertex */
    EDGE_BOUND,     /* the user's, which may pass MAX_EDGES */
    BUDGET,         /* in embeddings; 0 visits the seed alone */
    MAX_EMBEDDINGS, /* of one pattern */
    MAX_BYTES,      /* for all threads together */
    CLOSED, MAXIMAL, KEEP_GRAPHS,
};

/* call->sums: each is above 0 if the thing happened. */
enum { TOO_MANY_EMBEDDINGS, PASSED_THE_LIMIT };

/* The columns of a row. A task's rows are numbered from 0, and PARENT is such a number, or -1 for
 * a single edge. A row of GRAPHS belongs to the pattern PARENT: its LAST_EDGE is a set of 64
 * graphs, and its SUPPORT says which 64. */
enum { TASK, ROLE, PARENT, EDGES, SUPPORT, LAST_EDGE, ROW_WIDTH };

/* A row's role. An ANCESTOR is there only because another row's code starts with it. */
enum { RESULT, ANCESTOR, SEED, GRAPHS };

/* A pattern costs about as much as so many embeddings. A task may always do a few times the work of
 * reaching its seed, which bounds the share of work that is repeated. */
enum { WORK_PER_PATTERN = 64, WORK_PER_REPLAY = 4 };

typedef struct {
    int64_t number, budget, rows;
    int emitted;                   /* the code's prefixes up to this length have their rows */
    int64_t row_of[MAX_EDGES + 1]; /* by length */
} task;

static int64_t emit(miner *self, task *job, int role, int64_t parent, int edges, int64_t support,
                    int64_t last_edge) {
    const int64_t cells[ROW_WIDTH] = {job->number, role, parent, edges, support, last_edge};
    int64_t *row = ss_row(self->call, &self->rows, ROW_WIDTH);
    if (row) memcpy(row, cells, sizeof cells);
    return job->rows++;
}

/* Emits the code's pattern, after any of its ancestors that have no row yet. */
static void emit_pattern(miner *self, task *job, int role, int64_t support) {
    const dfs_code *code = &self->code;
    for (int e = job->emitted; e < code->edges; e++)
        job->row_of[e + 1] = emit(self, job, e + 1 == code->edges ? role : ANCESTOR, job->row_of[e],
                                  e + 1, support, pack_edge(code->edge[e]));
    job->emitted = code->edges;
}

static void emit_graphs(miner *self, task *job) {
    const level *pattern = &self->levels[self->code.edges];
    const uint32_t *graph = pattern->graphs.data, *end = graph + pattern->count;
    while (graph < end) {
        uint64_t word = *graph / 64, set = 0;
        for (; graph < end && *graph / 64 == word; graph++) set |= BIT(*graph % 64);
        emit(self, job, GRAPHS, job->row_of[self->code.edges], 0, (int64_t)word, (int64_t)set);
    }
}

/* Fills the level of the code, which has just been given its last edge. */
static bool fill_level(miner *self, const extension *added) {
    if (!(added ? embed_extension(self, added) : embed_first_edge(self))) return false;
    self->levels[self->code.edges].extension_count = 0;
    return self->code.edges == self->call->numbers[EDGE_BOUND] || find_extensions(self, added);
}

static bool is_result(miner *self) {
    const int64_t *numbers = self->call->numbers;
    int edges = self->code.edges;
    if (edges == numbers[EDGE_BOUND] || edges == MAX_EDGES) return true;
    if (numbers[MAXIMAL]) return !has_supergraph(self, self->threshold);
    return !numbers[CLOSED] || !has_supergraph(self, self->levels[edges].support);
}

/* Emits the code's pattern, whose level is filled, and then its descendants. */
static void visit(miner *self, task *job) {
    dfs_code *code = &self->code;
    const level *pattern = &self->levels[code->edges];
    if (is_result(self)) {
        emit_pattern(self, job, RESULT, pattern->support);
        if (self->call->numbers[KEEP_GRAPHS]) emit_graphs(self, job);
    }
    job->budget -= pattern->count + WORK_PER_PATTERN;

    for (size_t at = 0; at < pattern->extension_count && !ss_stopped(self->call); at++) {
        const extension *added = (extension *)pattern->extensions.data + at;
        if (code->edges == MAX_EDGES || added->edge.target == MAX_VERTICES) {
            __atomic_fetch_add((int64_t *)self->call->sums[PASSED_THE_LIMIT], 1, __ATOMIC_RELAXED);
            continue;
        }
        code_push(code, added->edge, self->data.kinds);
        if (is_canonical(code)) {
            if (job->budget < 0) emit_pattern(self, job, SEED, added->support);
            else if (fill_level(self, added)) visit(self, job);
        }
        code_pop(code);
        if (job->emitted > code->edges) job->emitted = code->edges;
    }
}

/* Makes a seed the thread's code. It keeps the levels that the seed shares with the last one. */
static bool replay(miner *self, const int64_t *seed) {
    dfs_code *code = &self->code;
    const int64_t width = self->call->numbers[SEED_WIDTH];
    int e = 0;
    while (e < code->edges && e < width && pack_edge(code->edge[e]) == seed[e]) e++;
    while (code->edges > e) code_pop(code);
    for (; e < width && seed[e]; e++) {
        const extension *added = e ? self->levels[e].extensions.data : NULL;
        while (added && pack_edge(added->edge) != seed[e]) added++;
        code_push(code, unpack_edge(seed[e]), self->data.kinds);
        if (ss_stopped(self->call) || !fill_level(self, added)) return false;
    }
    return true;
}

static miner *new_miner(ss_call *call) {
    const void *const *arrays = call->arrays;
    const int64_t *numbers = call->numbers, slots = (MAX_VERTICES + 1) * numbers[KIND_COUNT];
    miner *self = calloc(1, sizeof *self);
    if (!self) return NULL;
    self->call = call;
    self->data = (database){arrays[KINDS], numbers[KIND_COUNT], numbers[MAX_DEGREE], arrays[STARTS],
                            arrays[HALF_EDGES], arrays[GRAPH_OF], arrays[ENDS_BY_KIND]};
    self->threshold = numbers[THRESHOLD];
    self->max_embeddings = numbers[MAX_EMBEDDINGS];
    self->spare_bytes = numbers[MAX_BYTES] / call->threads;
    self->code.vertices = 1;
    self->slots = calloc(slots, sizeof *self->slots);
    self->arena = new_arena();
    if (self->slots && self->arena && reserve(self, &self->seen_slots, slots, sizeof(uint32_t)))
        return self;
    free_miner(self);
    return NULL;
}

static void *grow_worker(void *shared) {
    ss_call *call = shared;
    const int64_t *seeds = call->arrays[SEEDS], budget = call->numbers[BUDGET];
    miner *self = new_miner(call);
    if (!self) return ss_stop(call, SS_NO_MEMORY), NULL;
    for (int64_t at, last; ss_claim(call, 1, &at, &last);) {
        if (!replay(self, seeds + at * call->numbers[SEED_WIDTH])) break;
        int64_t replayed = budget ? self->levels[self->code.edges].path_count : 0;
        task job = {.number = at, .budget = budget + WORK_PER_REPLAY * replayed, .row_of = {-1}};
        visit(self, &job);
    }
    ss_rows_finish(call, &self->rows, ROW_WIDTH);
    free_miner(self);
    return NULL;
}

/* A task is a seed: a frequent pattern's canonical code. */
int grow(ss_call *call) { return ss_parallel(call, grow_worker); }

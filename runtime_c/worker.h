/* Runs a sweep: gives each thread its scratch memory once, and deals out the roots.
 *
 * A task is a root. The first SS_HUBS roots are SS_PARTS tasks each, and part p takes the turns of
 * the outermost loop whose number is p modulo SS_PARTS, so that no hub keeps one thread alone busy.
 */
#include <stddef.h>
#include <sys/mman.h>

enum { SS_HUBS = 256, SS_PARTS = 64, SS_MAX_LEVELS = 32 };
#define SS_ALL_PARTS (~(uint64_t)0)

/* Whether turn j of a shared root's outermost loop belongs to one of these parts. */
SS_INLINE bool ss_is_own_turn(uint64_t parts, size_t j) { return parts >> j % SS_PARTS & 1; }

/* call->arrays */
enum {
    SS_HUB_SHARES, /* each hub's likely share of the work, as doubles */
    SS_ROOTS,      /* how many vertices are roots, and then those; a 0 or NULL for every vertex */
    SS_BYTECODE,   /* the sweep, for the interpreter */
    SS_INPUTS,     /* from here on, the step's own */
};

/* call->numbers */
enum {
    SS_VERTICES,
    SS_MAX_NEIGHBOURS,
    SS_MATRIX_LIMIT,  /* the most local vertices that get a bit matrix */
    SS_POOL_LIMIT,    /* the most vertices kept for one local graph, or words for one fringe */
    SS_SCRATCH_LIMIT, /* bytes, for all threads together; threads that would pass it stay idle */
    SS_COPIES_LIMIT,  /* bytes of private copies of tables; past it, threads add atomically */
    SS_OWN_NUMBERS,   /* from here on, the step's own: a listing's column for each level */
};

/* The usual limits. Those in bytes rise with the graph's own size. */
enum {
    SS_IN_MATRIX = 4096,
    SS_IN_POOL = 1 << 30,
    SS_SCRATCH_BYTES = 1 << 30,
    SS_COPIES_BYTES = 1 << 28,
};

/* call->sums holds the tables, then the totals, then the counters. */
typedef struct {
    int32_t edges; /* the input that is the relation whose edges index it; -1 for vertices */
    int32_t narrow;
    int32_t scattered; /* whether a root adds to entries other than its own */
} ss_output;

/* One thread's inputs, scratch memory and results. */
typedef struct ss_worker ss_worker;

/* What a sweep needs. Bytecode starts with the amounts, in this order. */
typedef struct {
    int32_t buffers, marks, places, local_adjacencies, accumulators, narrow_accumulators, matrices;
    int32_t fringes, largest_clique, totals, counters, row_width, outputs;
    int32_t registers, instructions, bindings; /* for the interpreter */
    const ss_output *output;
    void (*sweep)(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts);
    void (*start)(ss_worker *worker), (*finish)(ss_worker *worker); /* for each thread's `state` */
} ss_needs;

struct ss_worker {
    ss_call *call;
    const ss_needs *needs;
    const void *const *arrays;
    const int64_t *numbers;
    vertex_t **buffers;
    uint32_t **places;
    uint64_t **matrices;
    ss_marks *marks;
    ss_local_adjacency *local_adjacencies;
    ss_fringe *fringes;
    ss_accumulator *accumulators, *narrow_accumulators;
    ss_numbering numbering;
    ss_prefixes prefixes;
    wide_t *binomials; /* n choose k is entry n * (largest_clique + 1) + k */
    int largest_clique;
    wide_t *totals;
    uint64_t *counters;
    void **outputs;
    bool far;       /* whether the graph is too large for the cache */
    bool contended; /* whether other threads add to the scattered outputs too */
    ss_rows rows;
    vertex_t bound[SS_MAX_LEVELS]; /* the vertices that joint conditions speak of, by level */
    void *state; /* the hooks' or the interpreter's */
    void *blocks; /* all that was allocated, as a linked list */
    int64_t bytes;
    bool starved;
};

typedef struct {
    const ss_needs *needs;
    ss_worker *workers;
    int started;
    bool copies;
} ss_team;

SS_INLINE ss_relation ss_relation_at(const void *const *arrays, int index) {
    return (ss_relation){arrays[index], arrays[index + 1], arrays[index + 2], false};
}

/* A relation as a sweep reads it. */
SS_INLINE ss_relation ss_swept_relation(const ss_worker *worker, const void *const *arrays) {
    return (ss_relation){arrays[0], arrays[1], arrays[2], worker->far};
}

/* Zeroed memory on cache lines of its own. It is committed only when touched. */
SS_STATIC __attribute__((noinline)) void *ss_take(ss_worker *worker, size_t count, size_t size) {
    void **block = count && !worker->starved ? calloc(count * size + 192, 1) : NULL;
    worker->starved |= count && !block;
    if (!block) return NULL;
    *block = worker->blocks, worker->blocks = block, worker->bytes += count * size;
    return (char *)block + 128 - (uintptr_t)block % 64;
}

/* Has the system commit zeroed memory now. A page that is read before it is written faults twice,
 * and the second fault interrupts every other thread. */
SS_STATIC void ss_commit(void *memory, size_t bytes) {
#ifdef MADV_POPULATE_WRITE
    const uintptr_t page = 4096, start = (uintptr_t)memory / page * page;
    if (memory && bytes > 1024 * page) /* a map this large is probed all over, past the TLB's reach */
        madvise((void *)start, (uintptr_t)memory + bytes - start, MADV_HUGEPAGE);
    if (memory && bytes > 4 * page)
        madvise((void *)start, (uintptr_t)memory + bytes - start, MADV_POPULATE_WRITE);
#endif
    (void)memory, (void)bytes;
}

static size_t ss_entries(const ss_call *call, ss_output output) {
    int64_t vertices = call->numbers[SS_VERTICES];
    if (output.edges < 0) return vertices;
    return ss_relation_at(call->arrays, SS_INPUTS + output.edges).offsets[vertices];
}

static size_t ss_entry_bytes(ss_output output) {
    return output.narrow ? sizeof(uint32_t) : sizeof(count_t);
}

/* The entries in a pool. Those of one kind take a quarter of all threads' scratch memory at most. */
SS_INLINE size_t ss_pool_size(const ss_worker *worker, int64_t bytes_for_one_entry_in_each) {
    const int64_t most = worker->numbers[SS_POOL_LIMIT];
    const int64_t share =
        worker->numbers[SS_SCRATCH_LIMIT] / 4 / bytes_for_one_entry_in_each / worker->call->threads;
    return share < most ? share : most;
}

#define SS_TAKE(target, count) (target = ss_take(worker, count, sizeof *(target)))
#define SS_TAKE_EACH(field)                                                                        \
    SS_TAKE(worker->field, needs->field);                                                          \
    for (int i = 0; worker->field && i < needs->field; i++)

SS_INLINE void ss_equip(ss_worker *worker, const ss_needs *needs) {
    const size_t vertices = worker->numbers[SS_VERTICES] + SS_SPARE;
    const size_t longest = worker->numbers[SS_MAX_NEIGHBOURS] + SS_SPARE;
    const size_t side = worker->numbers[SS_MATRIX_LIMIT] + 64;
    worker->far = vertices > SS_NEAR_VERTICES;
    SS_TAKE_EACH(buffers) SS_TAKE(worker->buffers[i], longest);
    SS_TAKE_EACH(places) SS_TAKE(worker->places[i], vertices);
    SS_TAKE_EACH(marks)
        SS_TAKE(worker->marks[i].flags, vertices), SS_TAKE(worker->marks[i].flagged, longest);
    SS_TAKE_EACH(accumulators) {
        worker->accumulators[i].cells = ss_take(worker, vertices, sizeof(count_t));
        SS_TAKE(worker->accumulators[i].keys, vertices), SS_TAKE(worker->accumulators[i].backlog, 1);
    }
    SS_TAKE_EACH(narrow_accumulators) {
        worker->narrow_accumulators[i].cells = ss_take(worker, vertices, sizeof(uint32_t));
        SS_TAKE(worker->narrow_accumulators[i].keys, vertices);
        SS_TAKE(worker->narrow_accumulators[i].backlog, 1);
    }
    SS_TAKE_EACH(local_adjacencies) {
        ss_local_adjacency *adjacency = &worker->local_adjacencies[i];
        adjacency->capacity = ss_pool_size(worker, needs->local_adjacencies * sizeof(vertex_t));
        SS_TAKE(adjacency->rows, vertices), SS_TAKE(adjacency->pool, adjacency->capacity + SS_SPARE);
    }
    SS_TAKE_EACH(fringes) {
        worker->fringes[i].words =
            ss_pool_size(worker, needs->fringes * sizeof(uint64_t)) + SS_SINK_ROWS * ss_width(side);
        SS_TAKE(worker->fringes[i].rows, worker->fringes[i].words);
    }
    SS_TAKE_EACH(matrices) SS_TAKE(worker->matrices[i], side * ss_width(side));
    if (needs->matrices) {
        worker->starved |= side > SS_MAX_SLOTS;
        worker->prefixes.half = 8 * ss_width(side) + 32;
        if (SS_TAKE(worker->prefixes.bytes, 16 * worker->prefixes.half))
            ss_write_prefixes(worker->prefixes);
        SS_TAKE(worker->numbering.slots, vertices),
            SS_TAKE(worker->numbering.seen, SS_FIRST_SLOT + side);
        if (worker->far) SS_TAKE(worker->numbering.sieve, SS_SIEVE), SS_TAKE(worker->numbering.sifted, longest);
    }
    worker->largest_clique = needs->largest_clique;
    if (needs->largest_clique) SS_TAKE(worker->binomials, side * (needs->largest_clique + 1));
    SS_TAKE(worker->totals, needs->totals), SS_TAKE(worker->counters, needs->counters);
    SS_TAKE(worker->outputs, needs->outputs);
}

/* The maps over all vertices are read first, so they are committed once the thread is sure to run.
 */
SS_STATIC void ss_commit_maps(ss_worker *worker, const ss_needs *needs) {
    const size_t vertices = worker->numbers[SS_VERTICES];
    for (int i = 0; i < needs->marks; i++) ss_commit(worker->marks[i].flags, vertices);
    for (int i = 0; i < needs->accumulators; i++)
        ss_commit(worker->accumulators[i].cells, vertices * sizeof(count_t));
    for (int i = 0; i < needs->narrow_accumulators; i++)
        ss_commit(worker->narrow_accumulators[i].cells, vertices * sizeof(uint32_t));
    for (int i = 0; i < needs->local_adjacencies; i++)
        ss_commit(worker->local_adjacencies[i].rows, vertices * sizeof *worker->local_adjacencies->rows);
    ss_commit(worker->numbering.slots, vertices * sizeof *worker->numbering.slots);
}

/* NULL unless the search starts from pinned vertices. A claim is then of places in their list. */
SS_INLINE const vertex_t *ss_listed_roots(const ss_call *call) {
    const vertex_t *listed = call->arrays[SS_ROOTS];
    return listed && listed[0] ? listed : NULL;
}

/* Claims some roots, or some parts of one hub: the larger its share of the work, the fewer. */
SS_STATIC bool ss_claim_roots(ss_call *call, vertex_t *first, vertex_t *last, uint64_t *parts) {
    const vertex_t *listed = ss_listed_roots(call);
    const int64_t count = listed ? listed[0] : call->numbers[SS_VERTICES];
    const int64_t hubs = count < SS_HUBS ? count : SS_HUBS;
    int64_t task, end;
    do {
        if (!ss_next_task(call, &task)) return false;
        if (task < hubs * SS_PARTS) {
            *first = task / SS_PARTS;
            double pieces = call->threads > 1
                                ? 4 * call->threads * ((const double *)call->arrays[SS_HUB_SHARES])[*first]
                                : 1;
            end = task + (pieces <= 1         ? SS_PARTS
                          : pieces < SS_PARTS ? (int64_t)(SS_PARTS / pieces)
                                              : 1);
            if (end > (*first + 1) * SS_PARTS) end = (*first + 1) * SS_PARTS;
        } else {
            *first = task - hubs * (SS_PARTS - 1);
            int64_t roots = 1 + *first / (64 * call->threads);
            end = task + (roots < 512 ? roots : 512);
        }
    } while (!ss_try_claim(call, task, &end));
    *last = *first + (*first < hubs ? 1 : end - task);
    *parts =
        *first < hubs ? SS_ALL_PARTS >> (SS_PARTS - (end - task)) << task % SS_PARTS : SS_ALL_PARTS;
    return true;
}

SS_STATIC void *ss_work(void *argument) {
    ss_call *call = argument;
    ss_team *team = call->shared;
    const ss_needs *needs = team->needs;
    const int number = __atomic_fetch_add(&team->started, 1, __ATOMIC_RELAXED);
    ss_worker worker = {.call = call, .needs = needs, .arrays = call->arrays, .numbers = call->numbers};
    ss_equip(&worker, needs);
    const bool idle = number && (number + 1) * worker.bytes > call->numbers[SS_SCRATCH_LIMIT];
    worker.contended = call->threads > 1 && !team->copies;
    for (int i = 0; !idle && !worker.starved && i < needs->outputs; i++) {
        const ss_output output = needs->output[i];
        const bool copy = number && output.scattered && team->copies;
        worker.outputs[i] =
            copy ? ss_take(&worker, ss_entries(call, output) + 1, ss_entry_bytes(output)) : call->sums[i];
        if (copy || !number) ss_commit(worker.outputs[i], ss_entries(call, output) * ss_entry_bytes(output));
    }
    if (!idle && !worker.starved) ss_commit_maps(&worker, needs);
    if (needs->start && !idle) needs->start(&worker);
    vertex_t first, last;
    uint64_t parts;
    if (worker.starved && !number) ss_stop(call, SS_NO_MEMORY);
    worker.starved |= idle; /* the others do its share */
    const vertex_t *listed = ss_listed_roots(call);
    while (!worker.starved && ss_claim_roots(call, &first, &last, &parts)) {
        if (!listed) needs->sweep(&worker, first, last, parts);
        for (vertex_t i = first + 1; listed && i <= last; i++)
            needs->sweep(&worker, listed[i], listed[i] + 1, parts);
    }
    if (needs->row_width) ss_rows_finish(call, &worker.rows, needs->row_width);
    if (needs->finish) needs->finish(&worker);
    team->workers[number] = worker;
    return NULL;
}

/* Adds a finished thread's results to the call's. */
SS_STATIC void ss_collect(ss_call *call, const ss_needs *needs, const ss_worker *worker) {
    for (int i = 0; i < needs->outputs; i++) {
        const size_t entries =
            worker->outputs[i] == call->sums[i] ? 0 : ss_entries(call, needs->output[i]);
        if (!needs->output[i].narrow)
            for (size_t j = 0; j < entries; j++)
                ((count_t *)call->sums[i])[j] += ((count_t *)worker->outputs[i])[j];
        else
            for (size_t j = 0; j < entries; j++)
                ((uint32_t *)call->sums[i])[j] += ((uint32_t *)worker->outputs[i])[j];
    }
    for (int i = 0; i < needs->totals; i++) {
        if (worker->totals[i] == SS_TOO_MANY) ss_stop(call, SS_OVERFLOW);
        ss_add_total((uint64_t *)call->sums[needs->outputs] + 4 * i, worker->totals[i]);
    }
    for (int i = 0; i < needs->counters; i++)
        if (worker->counters[i]) /* a large table's empty pages are then never committed */
            ((uint64_t *)call->sums[needs->outputs + 1])[i] += worker->counters[i];
}

SS_STATIC int ss_sweep(ss_call *call, const ss_needs *needs) {
    int64_t copy_bytes = 0;
    for (int i = 0; i < needs->outputs; i++)
        if (needs->output[i].scattered)
            copy_bytes += ss_entries(call, needs->output[i]) * ss_entry_bytes(needs->output[i]);
    ss_team team = {needs, calloc(call->threads, sizeof(ss_worker)), 0,
                    copy_bytes * (call->threads - 1) <= call->numbers[SS_COPIES_LIMIT]};
    if (!team.workers) return ss_stop(call, SS_NO_MEMORY), call->status;
    call->shared = &team;
    ss_parallel(call, ss_work);
    for (ss_worker *worker = team.workers; worker < team.workers + team.started; worker++) {
        if (!worker->starved) ss_collect(call, needs, worker);
        for (void *block = worker->blocks, *next; block; block = next)
            next = *(void **)block, free(block);
    }
    free(team.workers);
    return call->status;
}

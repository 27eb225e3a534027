/* flags: -O2 */
/* Frequent subgraph mining that stores no embeddings, only each pattern vertex's domain.
 *
 * It finds the connected, non-induced patterns whose support reaches a threshold: the minimum-image
 * support in one graph, or the number of graphs in a collection. A driver walks the tree of
 * sub-patterns: `propose` gives each frequent pattern's children, and `measure` their supports. No
 * pattern is found twice, because each has one canonical parent. `cover` serves maximal and closed
 * patterns. Each stage is given the index of relations and a frontier of parents. */
#include "call.h"
#include "fsm/shape.h"
#include "fsm/canonical.h"
#include "fsm/relations.h"
#include "fsm/indexer.h"
#include "fsm/frontier.h"
#include "fsm/children.h"
#include "fsm/candidate.h"
#include "fsm/witness.h"
#include "fsm/choices.h"
#include "fsm/cases.h"
#include "fsm/sweep.h"
#include "fsm/support.h"
#include "fsm/graph_support.h"

/* call->arrays */
enum {
    CLASS_START, RELATIONS, SOURCE_BITS, SOURCE_RANKS, STARTS, TARGETS, GRAPH_OF,
    PARENT_ROWS, PARENT_DOMAIN_AT, PARENT_DOMAINS, CHILD_ROWS,
    CHILD_DOMAIN_AT,                 /* of `measure` */
    CHILD_SUPPORTS, PARENT_SUPPORTS, /* of `cover` */
};

/* call->numbers */
enum {
    THRESHOLD, DIRECTED, RELATION_COUNT, VERTEX_COUNT, GRAPH_COUNT,
    PARENT_COUNT, PARENT_WIDTH, COMPLETE,
    FIRST_PARENT,                         /* of `propose` */
    MAX_WORDS, KEEP_DOMAINS, KEEP_GRAPHS, /* of `measure` */
};

static mining read_job(ss_call *call) {
    const void *const *arrays = call->arrays;
    const int64_t *numbers = call->numbers;
    return (mining){
        .call = call,
        .index = {arrays[CLASS_START], arrays[RELATIONS], numbers[RELATION_COUNT],
                  arrays[SOURCE_BITS], arrays[SOURCE_RANKS], arrays[STARTS], arrays[TARGETS]},
        .parents = {arrays[PARENT_ROWS], numbers[PARENT_COUNT], numbers[PARENT_WIDTH],
                    numbers[COMPLETE], arrays[PARENT_DOMAIN_AT], arrays[PARENT_DOMAINS]},
        .threshold = numbers[THRESHOLD],
        .directed = numbers[DIRECTED],
        .graph_count = numbers[GRAPH_COUNT],
        .graph_of = arrays[GRAPH_OF],
    };
}

SS_INLINE const int64_t *child_row(const mining *job, int64_t at) {
    return (const int64_t *)job->call->arrays[CHILD_ROWS] + at * child_width(job);
}

static void *propose_worker(void *call) {
    mining job = read_job(call);
    ss_rows rows = {0};
    for (int64_t at, last; ss_claim(call, 16, &at, &last);)
        for (; at < last; at++) emit_children(&job, job.call->numbers[FIRST_PARENT] + at, &rows);
    ss_rows_finish(call, &rows, child_width(&job));
    return NULL;
}

/* A task is a parent. Emits its children. */
int propose(ss_call *call) { return ss_parallel(call, propose_worker); }

static void measure_child(worker *self, int64_t at) {
    const mining *job = &self->team->job;
    candidate pattern;
    prepare_candidate(&pattern, job, child_row(job, at), self->domain_room);
    int64_t support =
        job->graph_count ? find_graph_support(self, &pattern) : find_support(self, &pattern);
    if (!support) return;
    ((int64_t *)job->call->sums[0])[at] += support;
    for (int64_t word = 0; job->call->numbers[KEEP_GRAPHS] && word < graph_words(job); word++)
        ((uint64_t *)job->call->sums[2])[at * graph_words(job) + word] += self->graph_room[word];
    if (!job->call->numbers[KEEP_DOMAINS]) return;
    const int64_t *domain_at = job->call->arrays[CHILD_DOMAIN_AT];
    uint64_t *kept = (uint64_t *)job->call->sums[1] + domain_at[at];
    for (int v = 0; v < pattern.shape.vertices; v++)
        for (int64_t word = 0; word < pattern.words[v]; word++)
            *kept++ += pattern.possible[v][word];
}

static void *measure_worker(void *shared) {
    ss_call *call = shared;
    team *all = call->shared;
    size_t set_bytes = call->numbers[MAX_WORDS] * sizeof(uint64_t); /* one set for each vertex */
    int most_vertices = child_width(&all->job) / 2;
    worker self = {
        .team = all,
        .own = &all->sweeps[ADD(all->arrived, 1)],
        .holders = calloc(call->numbers[VERTEX_COUNT], sizeof *self.holders),
        .domain_room = malloc(2 * set_bytes),
        .choice_room = malloc((most_vertices + 1) * set_bytes),
        .graph_room = malloc((2 * graph_words(&all->job) + 1) * sizeof(uint64_t)),
    };
    if (self.holders && self.domain_room && self.choice_room && self.graph_room) {
        ADD(all->owners, 1);
        for (int64_t at, last; ss_claim(call, 1, &at, &last);) measure_child(&self, at);
        ADD(all->owners, -1);
        help_others(&self);
    } else {
        ss_stop(call, SS_NO_MEMORY);
    }
    free(self.holders);
    free(self.domain_room);
    free(self.choice_room);
    free(self.graph_room);
    return NULL;
}

/* A task is a child. If it is frequent, adds its support, domains and graphs to its own cells. */
int measure(ss_call *call) {
    team all = {.job = read_job(call), .sweeps = calloc(call->threads, sizeof *all.sweeps)};
    if (!all.sweeps) return SS_NO_MEMORY;
    call->shared = &all;
    int status = ss_parallel(call, measure_worker);
    call->shared = NULL;
    free(all.sweeps);
    return status;
}

static void *cover_worker(void *call) {
    mining job = read_job(call);
    int64_t *covers = job.call->sums[0];
    const int64_t *own = job.call->arrays[CHILD_SUPPORTS];
    const int64_t *needed = job.call->arrays[PARENT_SUPPORTS];
    for (int64_t at, last; ss_claim(call, 64, &at, &last);)
        for (; at < last; at++) {
            shape_t child;
            form_t part;
            shape_read(&child, child_row(&job, at), job.directed);
            for (int e = 0; e < child.edges; e++) {
                int64_t parent = find_part(&job.parents, &child, e, &part);
                if (parent >= 0 && own[at] >= needed[parent]) ADD(covers[parent], 1);
            }
        }
    return NULL;
}

/* A task is a frequent child. Adds to each of its parts whose PARENT_SUPPORTS it reaches. */
int cover(ss_call *call) { return ss_parallel(call, cover_worker); }

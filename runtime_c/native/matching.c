/* Searches a candidate space, for patterns of up to 256 vertices.
 *
 * This is backtracking as constraint solvers do it: a domain for each pattern vertex, an order that
 * follows the domains, and failing sets (conflict-directed backjumping). native/candidates.c builds
 * its input. Read matching/domains.h first, then propagate.h, count.h and find.h.
 */
/* flags: -O2 */
#include "matching/count.h"
#include "matching/find.h"

typedef struct {
    exchange_t exchange;
    memo_t memo;
    purpose_t purpose;
} team_t;

/* A zeroed worker that starts with its state, or NULL with the call stopped. */
static void *new_worker(ss_call *call, size_t bytes) {
    state_t *state = calloc(1, bytes);
    if (state && init_state(state, call)) return state;
    if (state) free_state(state);
    free(state);
    ss_stop(call, SS_NO_MEMORY);
    return NULL;
}

static void retire(state_t *state, const share_t *share) {
    __atomic_fetch_add((uint64_t *)state->call->sums[SS_NODES], share->nodes, __ATOMIC_RELAXED);
    free_state(state);
    free(state);
}

static void *count_on_thread(void *argument) {
    ss_call *call = argument;
    team_t *team = call->shared;
    counter_t *c = new_worker(call, sizeof *c);
    if (!c) return NULL;
    c->share = (share_t){.call = call, .exchange = &team->exchange};
    c->memo = &team->memo;
    const bool possible = enter_root(&c->state);
    wide_t total = 0;
    while (next_share(&c->share)) {
        if (possible) total = ss_plus(total, count_unbound(c, ROOT_SPAN));
        if (total == SS_TOO_MANY) ss_stop(call, SS_OVERFLOW);
    }
    ss_add_total(call->sums[SS_TOTAL], total);
    retire(&c->state, &c->share);
    return NULL;
}

static void *find_on_thread(void *argument) {
    ss_call *call = argument;
    team_t *team = call->shared;
    finder_t *f = new_worker(call, sizeof *f);
    if (!f) return NULL;
    f->share = (share_t){.call = call, .exchange = &team->exchange};
    f->purpose = team->purpose, f->failures_left = INT64_MAX;
    const bool possible = enter_root(&f->state);
    const level_t root = f->state.now;
    const set_t named = NO_VERTICES;
    while (next_share(&f->share)) {
        if (possible) find(f, ROOT_SPAN, &named);
        undo(&f->state, &root);
    }
    ss_rows_finish(call, &f->rows, f->state.space.size);
    retire(&f->state, &f->share);
    return NULL;
}

/* Each task has a worker of its own, so what it learns does not depend on the threads. */
static void *probe_on_thread(void *argument) {
    ss_call *call = argument;
    uint64_t *failures = call->sums[SS_FAILURES];
    for (int64_t task, end; ss_claim(call, 1, &task, &end);) {
        finder_t *f = new_worker(call, sizeof *f);
        if (!f) return NULL;
        f->share = (share_t){.call = call, .until_poll = INT64_MAX};
        f->purpose = PROBING, f->state.learning = true;
        probe(f, task);
        for (int u = 0; u < f->state.space.size; u++)
            __atomic_fetch_add(&failures[u], f->state.weights[u], __ATOMIC_RELAXED);
        retire(&f->state, &f->share);
    }
    return NULL;
}

static int run_team(ss_call *call, void *(*work)(void *), purpose_t purpose) {
    team_t team = {.exchange = open_exchange(call), .purpose = purpose};
    init_memo(&team.memo, call->numbers[SS_MEMO_BYTES]);
    call->shared = &team;
    ss_parallel(call, work);
    free_memo(&team.memo);
    return call->status;
}

/* Adds the number of matches to SS_TOTAL. */
int ss_count_matches(ss_call *call) { return run_team(call, count_on_thread, LISTING); }

/* Emits each match. */
int ss_list_matches(ss_call *call) { return run_team(call, find_on_thread, LISTING); }

/* Stops at the first match, and leaves word of it in SS_TOTAL. */
int ss_find_match(ss_call *call) { return run_team(call, find_on_thread, DECIDING); }

/* Emits a match if it soon finds one, and adds what it learned to SS_FAILURES. */
int ss_probe_for_match(ss_call *call) { return ss_parallel(call, probe_on_thread); }

/* A sweep tests the undecided vertices of one domain. The thread that owns the pattern opens it,
 * and threads that have run out of patterns join in. */
#include <sched.h>
#include <time.h>

typedef struct {
    candidate *pattern;
    int vertex;
    enum { ARC_CONSISTENCY, FIRST_SEARCH, LONGER_SEARCH, SEARCH_BY_CASES } method;
    members_t changed;   /* for `unsupported` */
    members_t explorers; /* for `unconfirmed_place` */
    int64_t steps;       /* that each search may take */
} sweep_test;

typedef struct {
    sweep_test test;
    int64_t next;
    int64_t wanted, spare; /* it ends on so many confirmations, or on more removals than this */
    int open, helpers;
    char apart[64]; /* keeps two threads' sweeps off one cache line */
} sweep;

typedef struct {
    mining job;
    sweep *sweeps; /* one for each thread */
    int arrived, owners;
} team;

typedef struct {
    team *team;
    sweep *own;
    search state;
    uint8_t *holders;
    uint64_t *domain_room, *choice_room;
    uint64_t *graph_room; /* two sets of a collection's graphs */
} worker;

enum { YIELDS_BEFORE_SLEEP = 2000 };

#define PEEK(cell) __atomic_load_n(&(cell), __ATOMIC_SEQ_CST)
#define ADD(cell, amount) __atomic_fetch_add(&(cell), amount, __ATOMIC_SEQ_CST)

/* A witness confirms all its vertices. Gives how many are new to the orbit of v. */
static int confirm(const search *state, int v) {
    const candidate *pattern = state->pattern;
    int fresh = 0;
    for (int w = 0; w < pattern->shape.vertices; w++) {
        vertex_t place = state->image[w];
        if (set_holds(pattern->confirmed[w], place)) continue;
        uint64_t *word = &pattern->confirmed[w][place / 64], bit = (uint64_t)1 << place % 64;
        fresh += !(__atomic_fetch_or(word, bit, __ATOMIC_RELAXED) & bit) && pattern->orbit[w] == v;
    }
    return fresh;
}

static void remove_members(sweep *task, int64_t word, uint64_t members) {
    if (!members) return;
    uint64_t *possible = task->test.pattern->possible[task->test.vertex];
    __atomic_fetch_and(&possible[word], ~members, __ATOMIC_RELAXED);
    ADD(task->spare, -__builtin_popcountll(members));
}

SS_INLINE members_t decide(worker *self, const sweep_test *test, vertex_t place) {
    search *state = &self->state;
    if (test->method != FIRST_SEARCH) {
        members_t outcome = random_restarts(state, test->vertex, place, test->steps / 4);
        if (outcome != GAVE_UP) return outcome;
    }
    return test->method == SEARCH_BY_CASES
               ? find_by_cases(state, test->vertex, place, test->steps, self->choice_room)
               : find_witness(state, test->vertex, place, test->steps);
}

static void search_members(sweep *task, worker *self, int64_t word, uint64_t members) {
    const sweep_test test = task->test;
    int v = test.vertex, fresh = 0;
    int64_t wanted = PEEK(task->wanted);
    EACH_MEMBER(bit, members) {
        vertex_t place = (vertex_t)(64 * word + bit);
        if (set_holds(test.pattern->confirmed[v], place)) continue;
        members_t outcome = decide(self, &test, place);
        if (outcome == WITNESSED) {
            if ((fresh += confirm(&self->state, v)) >= wanted) break;
        } else if (outcome != GAVE_UP) {
            remove_members(task, word, (uint64_t)1 << bit);
            if (PEEK(task->spare) < 0) break;
        }
    }
    if (fresh) ADD(task->wanted, -fresh);
}

static void work_on(sweep *task, worker *self) {
    const mining *job = &self->team->job;
    const sweep_test test = task->test;
    int v = test.vertex, stride = test.method <= FIRST_SEARCH ? 64 : 2; /* divides a word */
    if (test.method != ARC_CONSISTENCY)
        begin_searches(&self->state, job, test.pattern, self->holders, test.explorers);
    while (PEEK(task->wanted) > 0 && PEEK(task->spare) >= 0 && !ss_stopped(job->call)) {
        int64_t first = ADD(task->next, stride), word = first / 64;
        if (word >= test.pattern->words[v]) return;
        uint64_t claimed = UINT64_MAX >> (64 - stride) << first % 64;
        uint64_t members = claimed & set_word(test.pattern->possible[v], word) &
                           ~set_word(test.pattern->confirmed[v], word);
        if (test.method == ARC_CONSISTENCY)
            remove_members(task, word,
                           unsupported(test.pattern, &job->index, v, test.changed, word, members));
        else if (members)
            search_members(task, self, word, members);
    }
}

static void wait_a_little(int *waits) {
    if (*waits == YIELDS_BEFORE_SLEEP) {
        nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
    } else {
        ++*waits;
        sched_yield();
    }
}

/* Tests until so many more are confirmed or the pattern is infrequent. Gives the number removed. */
static int64_t run_sweep(worker *self, sweep_test test, int64_t wanted) {
    sweep *task = self->own;
    int64_t *size = &test.pattern->size[test.vertex];
    int64_t spare = task->spare = *size - self->team->job.threshold;
    task->test = test;
    task->wanted = wanted;
    task->next = 0;
    ADD(task->open, 1);
    work_on(task, self);
    ADD(task->open, -1);
    for (int waits = 0; PEEK(task->helpers);) wait_a_little(&waits);
    *size -= spare - task->spare;
    return spare - task->spare;
}

/* A helper signs in before it looks again, so the owner either waits for it or has shut it out. */
static void help_others(worker *self) {
    team *all = self->team;
    for (int waits = 0; PEEK(all->owners); wait_a_little(&waits))
        for (sweep *task = all->sweeps; task < all->sweeps + all->job.call->threads; task++) {
            if (!PEEK(task->open)) continue;
            ADD(task->helpers, 1);
            if (PEEK(task->open)) work_on(task, self);
            ADD(task->helpers, -1);
            waits = 0;
        }
}

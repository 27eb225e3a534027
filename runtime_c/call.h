/* The contract between a kernel and its caller: run a range of tasks, add to the sums, emit rows.
 *
 * Threads claim tasks in order, and report those that they finish. The caller accepts the sums only
 * if the tasks that were finished are all of [first, next), and it calls again for [next, end).
 */
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define SS_INLINE static inline __attribute__((always_inline, unused))
#define SS_STATIC static __attribute__((unused))

typedef uint32_t vertex_t;
typedef unsigned __int128 wide_t;

/* Why a call ended. The first reason to be set stands. */
enum { SS_DONE, SS_STOPPED, SS_NO_MEMORY, SS_OVERFLOW, SS_ENOUGH };

typedef struct ss_call {
    const void *const *arrays; /* the graph and other input */
    const int64_t *numbers;    /* run-time parameters */
    void *const *sums;         /* added to, never overwritten */
    void *shared;              /* the kernel's own, for state that all its workers need */
    /* Takes `rows` rows in `full` (NULL at first) and gives an empty buffer of `buffer_rows` rows,
     * or NULL when `last` is set or the call should end. It may block, which bounds memory. */
    int64_t *(*deliver)(struct ss_call *call, int64_t *full, int64_t rows, int last);
    int64_t buffer_rows;
    /* Runs `work` on so many kept threads. If NULL, a build without OpenMP starts its own. */
    void (*run_on_pool)(void *(*work)(void *), void *argument, int threads);
    int64_t first, end; /* the tasks to run */
    int32_t threads;
    int32_t pause;      /* only the caller writes it: finish what is claimed, and claim no more */
    int32_t status;     /* the caller may set it at any time */
    char apart[64];     /* keeps the contended counter off the line that every loop polls */
    int64_t next;       /* the first task that no thread has claimed */
    int64_t finished;   /* how many tasks the threads have reported */
    int64_t (*reported)[2]; /* which they are, if the kernel uses ranges.h and claims none */
    int32_t reported_count, reported_room;
} ss_call;

SS_INLINE bool ss_stopped(const ss_call *call) {
    return __builtin_expect(__atomic_load_n(&call->status, __ATOMIC_RELAXED) != SS_DONE, 0);
}

SS_STATIC void ss_stop(ss_call *call, int32_t reason) {
    int32_t running = SS_DONE;
    __atomic_compare_exchange_n(&call->status, &running, reason, false, __ATOMIC_RELAXED,
                                __ATOMIC_RELAXED);
}

/* This thread's tasks: those of its last claim, and those that it finished before. */
static _Thread_local struct { int64_t claimed, finished; } ss_own_tasks;

/* Marks the thread's last claim as finished, and gives the next task if there is one to claim.
 * A pause never refuses a call's first claim, so every call makes progress. */
SS_INLINE bool ss_next_task(ss_call *call, int64_t *task) {
    ss_own_tasks.finished += ss_own_tasks.claimed;
    ss_own_tasks.claimed = 0;
    *task = __atomic_load_n(&call->next, __ATOMIC_RELAXED);
    const bool paused = *task > call->first && __atomic_load_n(&call->pause, __ATOMIC_RELAXED);
    return *task < call->end && !paused && !ss_stopped(call);
}

/* Claims [task, *last), cut to the call's range. It fails if another thread got there first. */
SS_INLINE bool ss_try_claim(ss_call *call, int64_t task, int64_t *last) {
    if (*last > call->end) *last = call->end;
    if (!__atomic_compare_exchange_n(&call->next, &task, *last, true, __ATOMIC_RELAXED,
                                     __ATOMIC_RELAXED))
        return false;
    ss_own_tasks.claimed = *last - task;
    return true;
}

/* Claims the tasks [*first, *last). Early tasks are the heavy ones, so claims grow up to `most`.
 * Coming back for more is what reports them as finished: a thread of `ss_parallel` loops until it
 * is refused, and may leave sooner only if the call is stopped. */
SS_STATIC bool ss_claim(ss_call *call, int64_t most, int64_t *first, int64_t *last) {
    while (ss_next_task(call, first)) {
        const int64_t size = 1 + *first / (32 * call->threads);
        *last = *first + (size < most ? size : most);
        if (ss_try_claim(call, *first, last)) return true;
    }
    return false;
}

/* Adds a thread's total to four cells of 32-bit digits, which then merge by plain addition. */
SS_STATIC void ss_add_total(uint64_t *digits, wide_t total) {
    for (int i = 0; i < 4; i++)
        __atomic_fetch_add(&digits[i], (uint32_t)(total >> 32 * i), __ATOMIC_RELAXED);
}

/* One thread's buffer of emitted rows. It starts zeroed. */
typedef struct {
    int64_t *start, *at, *end;
} ss_rows;

SS_STATIC bool ss_rows_renew(ss_call *call, ss_rows *rows, int width, bool last) {
    int64_t filled = rows->start ? (rows->at - rows->start) / width : 0;
    rows->at = rows->start = call->deliver(call, rows->start, filled, last);
    rows->end = rows->start ? rows->start + call->buffer_rows * width : NULL;
    return rows->start != NULL;
}

/* Room for one more row, or NULL when the call is ending. */
SS_INLINE int64_t *ss_row(ss_call *call, ss_rows *rows, int width) {
    if (__builtin_expect(rows->at == rows->end, 0) && !ss_rows_renew(call, rows, width, false))
        return NULL;
    rows->at += width;
    return rows->at - width;
}

SS_STATIC void ss_rows_finish(ss_call *call, ss_rows *rows, int width) {
    if (rows->start) ss_rows_renew(call, rows, width, true);
}

typedef struct {
    ss_call *call;
    void *(*worker)(void *call);
} ss_assignment;

/* A thread reports its tasks only once the worker has returned, with its results added. */
static void *ss_work_and_report(void *argument) {
    const ss_assignment *assigned = argument;
    ss_own_tasks.claimed = ss_own_tasks.finished = 0;
    assigned->worker(assigned->call);
    __atomic_fetch_add(&assigned->call->finished, ss_own_tasks.finished, __ATOMIC_RELAXED);
    return NULL;
}

/* Runs `work` on this thread and on new ones, as many of them as the system will start. */
SS_STATIC void ss_run_on_new_threads(void *(*work)(void *), void *argument, int threads) {
    pthread_t *helpers = malloc(threads * sizeof *helpers);
    int started = 0;
    while (helpers && started < threads - 1 &&
           !pthread_create(&helpers[started], NULL, work, argument))
        started++;
    work(argument);
    while (started) pthread_join(helpers[--started], NULL);
    free(helpers);
}

/* Runs `worker` on every thread; each claims tasks until none are left. Gives the status. */
SS_STATIC int ss_parallel(ss_call *call, void *(*worker)(void *call)) {
    ss_assignment assigned = {call, worker};
#ifdef _OPENMP
#pragma omp parallel num_threads(call->threads)
    ss_work_and_report(&assigned);
#else
    (call->run_on_pool ? call->run_on_pool : ss_run_on_new_threads)(ss_work_and_report, &assigned,
                                                                    call->threads);
#endif
    return call->status;
}

/* Each thread starts the next. Gives NULL if one could not. */
static void *ss_start_more(void *wanted) {
    pthread_t next;
    void *all_started = NULL;
    if (!wanted) return "";
    if (!pthread_create(&next, NULL, ss_start_more, (void *)((intptr_t)wanted - 1)))
        pthread_join(next, &all_started);
    return all_started;
}

/* Whether the system can give so many more threads. If not, OpenMP would end the process. */
bool ss_has_room(intptr_t threads) { return ss_start_more((void *)threads); }

static void *ss_idle(void *call) { return call; }

/* Has OpenMP start its threads, which then wait for the first real call. */
int ss_start_threads(ss_call *call) { return ss_parallel(call, ss_idle); }

/* The threads of libraries that were built without OpenMP. They sleep between calls.
 *
 * A job's work runs once for each thread that it asked for. The caller takes every turn that no
 * helper has begun, so a short job never waits for a thread to wake or to start. */
/* flags: -O1 */
#include <pthread.h>
#include <stddef.h>

typedef struct job {
    void *(*work)(void *);
    void *argument;
    int unbegun, running; /* turns */
    struct job *next;
} job;

/* Callers on several threads share it. The lock guards every field, and those of each job. */
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t turn_offered, turn_ended;
    job *jobs;
    int helpers, helpers_wanted;
} thread_pool;

#define EMPTY_POOL                                                                                 \
    {.lock = PTHREAD_MUTEX_INITIALIZER,                                                            \
     .turn_offered = PTHREAD_COND_INITIALIZER,                                                     \
     .turn_ended = PTHREAD_COND_INITIALIZER}

static thread_pool pool = EMPTY_POOL;

/* The child of a fork has none of its parent's threads. */
static void forget_helpers(void) { pool = (thread_pool)EMPTY_POOL; }

__attribute__((constructor)) static void watch_for_forks(void) {
    pthread_atfork(NULL, NULL, forget_helpers);
}

/* The lock is held before and after. */
static void take_turn(job *taken) {
    taken->unbegun--, taken->running++;
    pthread_mutex_unlock(&pool.lock);
    taken->work(taken->argument);
    pthread_mutex_lock(&pool.lock);
    if (!--taken->running) pthread_cond_broadcast(&pool.turn_ended);
}

static void *help(void *unused) {
    pthread_mutex_lock(&pool.lock);
    for (;;) {
        job *open = pool.jobs;
        while (open && !open->unbegun) open = open->next;
        if (open) take_turn(open);
        else pthread_cond_wait(&pool.turn_offered, &pool.lock);
    }
    return unused;
}

void ss_run_on_pool(void *(*work)(void *), void *argument, int threads) {
    pthread_mutex_lock(&pool.lock);
    job own = {work, argument, threads, 0, pool.jobs};
    pool.jobs = &own;
    pool.helpers_wanted += threads - 1;
    pthread_t helper;
    while (pool.helpers < pool.helpers_wanted && !pthread_create(&helper, NULL, help, NULL))
        pool.helpers++;
    for (int i = 1; i < threads; i++) pthread_cond_signal(&pool.turn_offered);

    while (own.unbegun) take_turn(&own);
    while (own.running) pthread_cond_wait(&pool.turn_ended, &pool.lock);

    job **link = &pool.jobs;
    while (*link != &own) link = &(*link)->next;
    *link = own.next;
    pool.helpers_wanted -= threads - 1;
    pthread_mutex_unlock(&pool.lock);
}

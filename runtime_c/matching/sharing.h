/* How one search tree becomes tasks, and how threads share them.
 *
 * The root spans all 2^60 tasks, and each node divides its span evenly among its children. So a
 * range of tasks names a stretch of the tree at any depth, with no table, and the same stretch on
 * every machine. A node that is counted at once, or has too few tasks to divide, belongs to its
 * first task. When a thread is idle, a busy one gives it the upper half of the tasks that it has
 * not begun; halving again and again, they come to share even one deep subtree.
 */
#include "matching/arguments.h"
#include "ranges.h"

enum { SS_TASK_BITS = 60 };

/* The tasks [first, end). The span of a subtree that is searched whole is empty. */
typedef struct {
    int64_t first, end;
} span_t;

#define WHOLE ((span_t){0, 0})
#define ROOT_SPAN ((span_t){0, (int64_t)1 << SS_TASK_BITS})

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t news;
    span_t gift; /* tasks that wait for a thread; empty if none do */
    int busy, idle;
} exchange_t;

/* One thread's tasks. It has finished those below `position`, and begun none above. */
typedef struct {
    ss_call *call;
    exchange_t *exchange;
    span_t own;
    int64_t position, reported, until_poll;
    uint64_t nodes;
    uint64_t nodes_at_start, nodes_at_pause; /* the second is 0 until a first subtree is done */
} share_t;

static exchange_t open_exchange(ss_call *call) {
    const span_t all = {call->first, call->end};
    return (exchange_t){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, all, 0, 0};
}

SS_INLINE bool is_whole(span_t span) { return span.first == span.end; }

SS_INLINE bool owns_first(const share_t *share, span_t span) {
    return is_whole(span) || (share->own.first <= span.first && span.first < share->own.end);
}

SS_INLINE bool owns_all(const share_t *share, span_t span) {
    return is_whole(span) || (share->own.first <= span.first && span.end <= share->own.end);
}

/* The tasks of each of so many children, or 0 if they are to be searched whole. */
SS_INLINE int64_t tasks_per_child(span_t span, uint32_t children) {
    return is_whole(span) ? 0 : (span.end - span.first) / children;
}

/* The span of `count` children from the i-th on. */
SS_INLINE span_t child_span(span_t span, int64_t each, uint32_t i, uint32_t count) {
    return each ? (span_t){span.first + i * each, span.first + (i + count) * each} : WHOLE;
}

SS_INLINE bool is_before_own(const share_t *share, span_t span) {
    return !is_whole(span) && span.end <= share->own.first;
}

SS_INLINE bool is_paused(const share_t *share) {
    return __atomic_load_n(&share->call->pause, __ATOMIC_RELAXED);
}

static void report_progress(share_t *share, int64_t position) {
    ss_report_finished(share->call, share->reported, position);
    share->reported = position;
}

/* Gives an idle thread, if there is one, half of the tasks that are not begun. */
static void poll_others(share_t *share) {
    exchange_t *exchange = share->exchange;
    const int64_t spare = (share->own.end - share->position) / 2;
    share->until_poll = share->call->numbers[SS_POLL_NODES];
    report_progress(share, share->position);
    if (!spare || !__atomic_load_n(&exchange->idle, __ATOMIC_RELAXED)) return;
    pthread_mutex_lock(&exchange->lock);
    if (exchange->idle && is_whole(exchange->gift) && !is_paused(share)) {
        exchange->gift = (span_t){share->own.end - spare, share->own.end};
        share->own.end -= spare;
        pthread_cond_signal(&exchange->news);
    }
    pthread_mutex_unlock(&exchange->lock);
}

/* Moves on to a later task, or at a pause gives up all from there on. Getting down to the first
 * task is work that the next call repeats, so a pause waits until as much again has been done. */
SS_INLINE void advance(share_t *share, int64_t task) {
    if (!share->nodes_at_pause) share->nodes_at_pause = 2 * share->nodes - share->nodes_at_start;
    if (is_paused(share) && share->nodes >= share->nodes_at_pause) share->own.end = task;
    else share->position = task;
}

/* Called before each child is searched. False if it and all later ones are to be left out. */
SS_INLINE bool enter_child(share_t *share, span_t span) {
    if (!is_whole(span)) {
        if (span.first > share->position && span.first < share->own.end) advance(share, span.first);
        if (span.first >= share->own.end) return false;
    }
    share->nodes++;
    if (--share->until_poll <= 0) poll_others(share);
    return !ss_stopped(share->call);
}

/* Reports the thread's last tasks, and waits for more. False once no thread has any. */
static bool next_share(share_t *share) {
    exchange_t *exchange = share->exchange;
    report_progress(share, share->own.end);
    pthread_mutex_lock(&exchange->lock);
    exchange->busy -= !is_whole(share->own);
    __atomic_fetch_add(&exchange->idle, 1, __ATOMIC_RELAXED);
    while (is_whole(exchange->gift) && exchange->busy)
        pthread_cond_wait(&exchange->news, &exchange->lock);
    __atomic_fetch_sub(&exchange->idle, 1, __ATOMIC_RELAXED);
    share->own = exchange->gift, exchange->gift = WHOLE;
    if (is_whole(share->own)) pthread_cond_broadcast(&exchange->news);
    else exchange->busy++;
    pthread_mutex_unlock(&exchange->lock);
    share->position = share->reported = share->own.first;
    share->nodes_at_start = share->nodes, share->nodes_at_pause = 0;
    share->until_poll = share->call->numbers[SS_POLL_NODES];
    return !is_whole(share->own);
}

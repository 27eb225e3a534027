/* For a kernel whose threads share out the tasks themselves, in place of `ss_claim`.
 *
 * It runs [call->first, call->end), and reports each part of that once, in any order. After a pause
 * it may leave any parts unreported, if it has added nothing for them. They come back in later calls.
 */

/* Reports the tasks [first, last) as finished. Ranges that touch are joined, so the room that the
 * caller gives need only hold the gaps between them: a few for each thread. */
SS_STATIC void ss_report_finished(ss_call *call, int64_t first, int64_t last) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    if (first >= last) return;
    pthread_mutex_lock(&lock);
    __atomic_fetch_add(&call->finished, last - first, __ATOMIC_RELAXED);
    int64_t(*const ranges)[2] = call->reported;
    for (int i = call->reported_count - 1; i >= 0; i--) {
        if (ranges[i][1] == first) first = ranges[i][0];
        else if (ranges[i][0] == last) last = ranges[i][1];
        else continue;
        memmove(ranges[i], ranges[--call->reported_count], sizeof *ranges);
    }
    if (call->reported_count == call->reported_room) {
        ss_stop(call, SS_NO_MEMORY);
    } else {
        ranges[call->reported_count][0] = first;
        ranges[call->reported_count++][1] = last;
    }
    pthread_mutex_unlock(&lock);
}

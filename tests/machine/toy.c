/* Kernels that exercise the executor and know no pattern. arrays[0] holds one value a task. */
#include <unistd.h>

enum { MICROSECONDS, ROWS, STATUS }; /* call->numbers */

/* Adds up the values in three ways, and emits (task, copy, value, 0) ROWS times a task. */
static void *tally_worker(void *argument) {
    ss_call *call = argument;
    const uint64_t *values = call->arrays[0];
    const int64_t copies = call->numbers[ROWS];
    uint64_t *digits = call->sums[0], *visits = call->sums[1], *wide = call->sums[2];
    ss_rows rows = {0};
    wide_t total = 0;
    for (int64_t first, last; ss_claim(call, 4, &first, &last);)
        for (int64_t task = first; task < last; task++) {
            for (int64_t left = call->numbers[MICROSECONDS]; left > 0 && !ss_stopped(call); left -= 1000)
                usleep(left < 1000 ? left : 1000);
            uint64_t value = values[task];
            total += value;
            __atomic_fetch_add(&visits[task], 1, __ATOMIC_RELAXED);
            if (__atomic_add_fetch(&wide[0], value, __ATOMIC_RELAXED) < value)
                __atomic_fetch_add(&wide[1], 1, __ATOMIC_RELAXED);
            int64_t *row;
            for (int64_t copy = 0; copy < copies && (row = ss_row(call, &rows, 4)); copy++)
                row[0] = task, row[1] = copy, row[2] = value, row[3] = 0;
            if (call->numbers[STATUS]) ss_stop(call, call->numbers[STATUS]);
        }
    ss_add_total(digits, total);
    ss_rows_finish(call, &rows, 4);
    return NULL;
}

int tally(ss_call *call) { return ss_parallel(call, tally_worker); }

/* Counts the threads that run it. */
static void *roll_call_worker(void *argument) {
    ss_add_total(((ss_call *)argument)->sums[0], 1);
    for (int64_t first, last; ss_claim(argument, 4, &first, &last);) continue;
    return NULL;
}

int roll_call(ss_call *call) { return ss_parallel(call, roll_call_worker); }

/* Faulty: drops task 5 and the rest of its claim, which other threads then cannot get. */
static void *dropping_worker(void *call) {
    for (int64_t first, last; ss_claim(call, 4, &first, &last);)
        if (first <= 5 && 5 < last) break;
    return NULL;
}

int drop_a_task(ss_call *call) { return ss_parallel(call, dropping_worker); }

/* Faulty: says that all is done, and has claimed nothing. */
int do_nothing(ss_call *call) { return call->status; }

/* Has a pause land before the first claim, and again after the last one. */
int tally_between_pauses(ss_call *call) {
    call->pause = 1;
    const int status = tally(call);
    call->pause = 1;
    return status;
}

/* Shares out its tasks itself: the even ones, then the odd ones, and a pause comes between. */
int tally_out_of_order(ss_call *call) {
    for (int parity = 0; parity < 2; parity++) {
        for (int64_t task = call->first + parity; task < call->end; task += 2) {
            ss_call one = {call->arrays, call->numbers, call->sums, .threads = 1,
                           .first = task, .next = task, .end = task + 1};
            tally(&one);
            ss_report_finished(call, task, task + 1);
        }
        if (call->end - call->first > 10) return call->pause = 1, call->status;
    }
    return call->status;
}

/* Faulty: reports as many tasks as it was given, but one twice and another never. */
int report_a_task_twice(ss_call *call) {
    ss_report_finished(call, call->first, call->end - 1);
    ss_report_finished(call, call->first + 1, call->first + 2);
    return call->status;
}

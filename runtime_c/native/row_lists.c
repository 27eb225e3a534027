/* The rows behind each match of a listing. */
/* flags: -O2 */
#include "call.h"
#include "conditions.h"

typedef struct {
    ss_row_search search;
    bool resuming;   /* whether each step is to go on from the row that it has chosen */
    int64_t match;
    int64_t *out, *end;
} ss_row_lister;

/* Writes the choices from this step on. Gives false once there is to be no more of this match. */
static bool ss_write_choices(ss_row_lister *lister, int number) {
    ss_row_search *search = &lister->search;
    if (number == search->test->step_count) {
        lister->resuming = lister->out == lister->end;
        if (lister->resuming) return false;
        *lister->out++ = lister->match;
        for (int i = 0; i < number; i++) *lister->out++ = search->chosen[i];
        return search->test->counts;
    }
    const int64_t code = search->test->steps[number].code;
    ss_row_range rows = ss_open_rows(search, number);
    if (lister->resuming) rows.first = search->chosen[number];
    for (int64_t row = rows.first; row < rows.end; row++) {
        search->chosen[number] = row;
        if ((!code || ss_code_holds(search, code)) && !ss_write_choices(lister, number + 1))
            return false;
    }
    return true;
}

/* Writes up to `room` choices, each as a match's index and a row for every step, and gives their
 * number. A test that does not count gives just the first choice of each match.
 *
 * `cursor` starts zeroed, and keeps the place from one call to the next: the match, whether it has
 * been begun, and its rows. */
int64_t ss_list_rows(const void *data, const void *test, const uint32_t *matches, int64_t count,
                     int width, int64_t *cursor, int64_t *out, int64_t room) {
    const int64_t steps = ((const ss_joint_test *)test)->step_count;
    ss_row_lister lister = {.search = {.data = data, .test = test}, .resuming = cursor[1]};
    lister.out = out, lister.end = out + room * (1 + steps);
    memcpy(lister.search.chosen, cursor + 2, steps * sizeof *cursor);
    for (lister.match = cursor[0]; lister.match < count; lister.match++) {
        lister.search.vertices = matches + lister.match * width, lister.search.located = 0;
        ss_write_choices(&lister, 0);
        if (lister.resuming) break;
    }
    cursor[0] = lister.match, cursor[1] = lister.resuming;
    memcpy(cursor + 2, lister.search.chosen, steps * sizeof *cursor);
    return (lister.out - out) / (1 + steps);
}

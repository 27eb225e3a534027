/* What the samplers share: random numbers, and the rows in which they report.
 *
 * A draw either fails, or gives a mapping and a weight: the inverse of the chance of drawing that
 * match. So the mean weight of all draws, failures included, estimates the number of matches.
 * Each task has its own random numbers and its own row, so the threads change nothing. */
#include "call.h"
#include "sampling/splitmix.h"

enum { PROPOSALS = 4 }; /* ways of choosing a vertex, of which each draw follows one */

/* The numbers of a call. CEILING, SCALE and SWITCHING hold doubles. Cliques end before SCALE. */
enum { SEED, SIZE, CEILING, VERTEX_COUNT, LONGEST_ROW, SCALE, SWITCHING, LEVELS, DRAWS, TASKS };

/* A row's cells, which all hold doubles but for the vertices. Every task ends with a summary. */
enum {
    ROW_HITS, /* negative in the row of an accepted draw */
    ROW_LARGEST,
    ROW_SUM,     /* of the weights, in units of the largest */
    ROW_SQUARES, /* the same */
    ROW_WORK,    /* in list entries read */
    ROW_SEARCH,  /* Knuth's estimate of the work of a full search, summed over the draws */
    ROW_CREDITS, /* for each proposal, its part in ROW_SQUARES */
    SUMMARY_WIDTH = 10,
};
enum { ROW_PRIORITY = 1, ROW_VERTICES };

/* Strictly between 0 and 1. */
SS_INLINE double next_fraction(uint64_t *state) {
    return ((next_random(state) >> 12) + 0.5) * 0x1p-52;
}

SS_INLINE double real_number(const ss_call *call, int slot) {
    double value;
    memcpy(&value, call->numbers + slot, sizeof value);
    return value;
}

/* One task's draws. A long double has the range for the square of any weight. */
typedef struct {
    uint64_t random;
    long double largest, sum, squares, search, credits[PROPOSALS];
    int64_t hits, work;
} draw_summary;

SS_INLINE draw_summary start_draws(const ss_call *call, int64_t task) {
    uint64_t mixed = task, state = call->numbers[SEED] ^ next_random(&mixed);
    return (draw_summary){.random = next_random(&state)};
}

SS_INLINE int draw_row_width(const ss_call *call) {
    const int width = ROW_VERTICES + call->numbers[SIZE];
    return width > SUMMARY_WIDTH ? width : SUMMARY_WIDTH;
}

/* Counts a successful draw. With a ceiling it also emits the mapping, with the chance
 * weight / ceiling, which makes all matches equally likely (rejection sampling). */
SS_INLINE void add_hit(ss_call *call, ss_rows *rows, draw_summary *draws, long double weight,
                       const vertex_t *mapping) {
    draws->hits++;
    draws->sum += weight;
    draws->squares += weight * weight;
    if (weight > draws->largest) draws->largest = weight;
    if (!call->numbers[CEILING]) return;
    const double head[] = {[ROW_HITS] = -1, [ROW_PRIORITY] = weight / next_fraction(&draws->random)};
    if (head[ROW_PRIORITY] < real_number(call, CEILING)) return;
    int64_t *row = ss_row(call, rows, draw_row_width(call));
    if (!row) return;
    memset(row, 0, draw_row_width(call) * sizeof *row);
    memcpy(row, head, sizeof head);
    for (int i = 0; i < call->numbers[SIZE]; i++) row[ROW_VERTICES + i] = mapping[i];
}

SS_STATIC void emit_summary(ss_call *call, ss_rows *rows, const draw_summary *draws) {
    const long double unit = draws->hits ? draws->largest : 1;
    double cells[SUMMARY_WIDTH] = {
        [ROW_HITS] = draws->hits,
        [ROW_LARGEST] = draws->largest,
        [ROW_SUM] = draws->sum / unit,
        [ROW_SQUARES] = draws->squares / unit / unit,
        [ROW_WORK] = draws->work,
        [ROW_SEARCH] = draws->search,
    };
    for (int i = 0; i < PROPOSALS; i++) cells[ROW_CREDITS + i] = draws->credits[i] / unit / unit;
    int64_t *row = ss_row(call, rows, draw_row_width(call));
    if (!row) return;
    memset(row, 0, draw_row_width(call) * sizeof *row);
    memcpy(row, cells, sizeof cells);
}

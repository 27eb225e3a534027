/* Completes per-edge tables: each edge gets what was added at its other end too.
 *
 * A task is a table, and has these inputs and numbers.
 */

enum { SS_EDGES, SS_REVERSE_EDGES = 3, SS_OWN_END = 6, SS_OTHER_END, SS_MIRROR_INPUTS };
enum { SS_IS_NARROW, SS_HAS_OWN_END, SS_MIRROR_NUMBERS };
#define SS_MIRROR(type)                                                                            \
    for (int64_t v = 0; v < vertices && !ss_stopped(call); v++) {                                  \
        const type *own = arrays[SS_OWN_END], *other = arrays[SS_OTHER_END];                         \
        for (int64_t edge = graph.offsets[v]; edge < graph.offsets[v + 1]; edge++) {               \
            const type sum = (has_own ? own[edge] : 0) + other[next[graph.neighbours[edge]]++];    \
            ((type *)call->sums[task])[edge] = sum;                                                \
        }                                                                                          \
    }

SS_STATIC void *ss_mirror_tables(void *argument) {
    ss_call *call = argument;
    const int64_t vertices = call->numbers[SS_VERTICES];
    /* Rows are sorted, so going through the vertices in order meets each row's edges in order. */
    int64_t *next = malloc((vertices + 1) * sizeof *next), task, end;
    if (!next) ss_stop(call, SS_NO_MEMORY);
    while (next && ss_claim(call, 1, &task, &end)) {
        const void *const *arrays = call->arrays + SS_INPUTS + SS_MIRROR_INPUTS * task;
        const int64_t *numbers = call->numbers + SS_OWN_NUMBERS + SS_MIRROR_NUMBERS * task;
        const ss_relation graph = ss_relation_at(arrays, SS_EDGES);
        const bool has_own = numbers[SS_HAS_OWN_END];
        memcpy(next, arrays[SS_REVERSE_EDGES], vertices * sizeof *next);
        if (!numbers[SS_IS_NARROW]) {
            SS_MIRROR(count_t)
        } else {
            SS_MIRROR(uint32_t)
        }
    }
    free(next);
    return NULL;
}

int ss_mirror(ss_call *call) { return ss_parallel(call, ss_mirror_tables); }

/* Random networks with a graph's degrees. A task makes one, and takes its census or emits it. */
/* flags: -O2 */
#include "motifs/census.h"
#include "motifs/switching.h"

enum { OFFSETS, ENDS, KIND_OF, KINDS, END_DIRECTIONS, LABELS };
enum { VERTEX_COUNT, EDGE_COUNT, SEED, STEPS, FIRST_NETWORK, SIZE, ARC_BITS, LABEL_BITS, LABELLED };

static null_model model_of(const ss_call *call) {
    const int64_t *numbers = call->numbers;
    return (null_model){numbers[VERTEX_COUNT], numbers[EDGE_COUNT], call->arrays[OFFSETS],
                        call->arrays[ENDS],    call->arrays[KIND_OF], call->arrays[KINDS],
                        numbers[SEED],         numbers[STEPS],        false};
}

/* The one sum is the number of switches made. */
static void make_task(random_network *net, int64_t task) {
    const uint64_t made = make_network(net, net->call->numbers[FIRST_NETWORK] + task);
    __atomic_fetch_add((uint64_t *)net->call->sums[0], made, __ATOMIC_RELAXED);
}

/* Emits each network's motifs, with its task as their group. */
static void *count_motifs(void *argument) {
    ss_call *call = argument;
    const int64_t *numbers = call->numbers, entries = 2 * numbers[EDGE_COUNT];
    const uint8_t *end_directions = call->arrays[END_DIRECTIONS];
    uint8_t *directions = malloc(entries + 1);
    random_network net;
    bool ready = start_network(&net, call, model_of(call)) && directions;
    const code_layout layout = {numbers[SIZE], numbers[ARC_BITS], numbers[LABEL_BITS]};
    const census_graph graph = {numbers[VERTEX_COUNT], call->arrays[OFFSETS], net.neighbours,
                                directions, numbers[LABELLED] ? call->arrays[LABELS] : NULL};
    census_search search;
    if (!start_census(&search, call, layout, graph) || !ready) ss_stop(call, SS_NO_MEMORY);
    ss_rows rows = {0};
    for (int64_t task, end; ss_claim(call, 1, &task, &end);) {
        make_task(&net, task);
        for (int64_t entry = 0; entry < entries; entry++)
            directions[entry] = end_directions[net.end_at[entry]];
        for (vertex_t root = 0; root < graph.vertex_count && !ss_stopped(call); root++)
            count_from_root(&search, root, 0, SIZE_MAX);
        emit_motifs(&search.counter, &rows, task);
    }
    ss_rows_finish(call, &rows, MOTIF_ROW_WIDTH);
    free_census(&search), free_network(&net), free(directions);
    return NULL;
}

/* Emits a row for each network: its task, and for each entry its end above its neighbour. */
static void *emit_networks(void *argument) {
    ss_call *call = argument;
    const int entries = 2 * call->numbers[EDGE_COUNT];
    random_network net;
    if (!start_network(&net, call, model_of(call))) ss_stop(call, SS_NO_MEMORY);
    ss_rows rows = {0};
    for (int64_t task, end, *row; ss_claim(call, 1, &task, &end);) {
        make_task(&net, task);
        if (!(row = ss_row(call, &rows, 1 + entries))) break;
        *row++ = task;
        for (int i = 0; i < entries; i++) row[i] = (int64_t)net.end_at[i] << 32 | net.neighbours[i];
    }
    ss_rows_finish(call, &rows, 1 + entries);
    free_network(&net);
    return NULL;
}

int random_censuses(ss_call *call) { return ss_parallel(call, count_motifs); }
int random_networks(ss_call *call) { return ss_parallel(call, emit_networks); }

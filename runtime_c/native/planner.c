/* flags: -O2 */
/* The planner's inner loops: estimates of cardinalities, the prices of steps, and the search for a
 * formula's nests. planner/cost/native.py declares these functions. */
#include "planner/eliminate.h"

void ss_free_model(ss_model *model) {
    free_walks(&model->sampler);
    free(model->counts.entries);
    free(model);
}

/* A model of this graph, or with no walks of an assumed one. NULL if memory runs out. */
ss_model *ss_new_model(const int64_t *offsets, const uint32_t *neighbours, int64_t vertices, int walks) {
    ss_model *model = calloc(1, sizeof(ss_model));
    if (!model || !walks) return model;
    model->sampler.offsets = offsets, model->sampler.neighbours = neighbours;
    return start_walks(&model->sampler, vertices, walks) ? model : (ss_free_model(model), NULL);
}

/* Has a function of the caller's give each skeleton's estimate, so that any plan can be provoked. */
void ss_set_estimator(ss_model *model, double (*estimate)(void)) { model->estimate = estimate; }

double ss_count(ss_model *model, int size, const mask_t *joined, const mask_t *less) {
    skeleton_t skeleton = {.size = size};
    memcpy(skeleton.joined, joined, size * sizeof(mask_t));
    memcpy(skeleton.less, less, size * sizeof(mask_t));
    return count_of(model, &skeleton);
}

/* The questions about a prefix of a matching order, and about up to two vertices that it leaves unbound. */
enum { TURNS, MATRIX_COST, STEP_COST, SIZE_COST, COMMON_COST, NARROWED_BY };

double ss_ask(int question, const ss_shape *given, int place, const uint8_t *order, int length, int v, int other) {
    shape_t shape;
    read_shape(&shape, given);
    prefix_t prefix = start_at(&shape, order[0], place);
    for (int level = 1; level < length; level++) prefix = then(&prefix, order[level], 0);
    switch (question) {
    case TURNS: return turns(&prefix, prefix.last);
    case MATRIX_COST: return matrix_cost(&prefix);
    case SIZE_COST: return set_cost(&prefix, v, true);
    case COMMON_COST: return common_cost(&prefix, v, other);
    case NARROWED_BY: return narrowed_by(&prefix, prefix.last, v);
    }
    const prefix_t after = then(&prefix, v, 0);
    return set_cost(&prefix, v, false) + loop_cost(&after);
}

/* Looks for a nest from this root that costs less than *cost, which it then lowers. Gives the
 * number of its moves, or 0. There must be room for MAX_MOVES. */
int ss_eliminate(ss_search *search, const ss_shape *given, int place, int root, double *cost, ss_move *moves) {
    shape_t shape;
    read_shape(&shape, given);
    const prefix_t start = start_at(&shape, root, place);
    part_t nest;
    if (!best_nest(search, &start, *cost, &nest)) return 0;
    *cost = nest.cost;
    memcpy(moves, nest.moves, nest.length * sizeof(ss_move));
    return nest.length;
}

/* Gives each vertex a side, breadth first. Where there are odd cycles it soon meets one.
 * Without memory it says no, which proves nothing. */
bool ss_is_bipartite(const int64_t *offsets, const uint32_t *neighbours, int64_t vertices) {
    int8_t *side = calloc(vertices, 1);
    uint32_t *queue = malloc(vertices * sizeof(uint32_t));
    bool consistent = side && queue;
    for (int64_t start = 0, head = 0, tail = 0; start < vertices && consistent; start++) {
        if (!side[start]) side[queue[tail++] = start] = 1;
        for (; head < tail && consistent; head++) {
            const uint32_t v = queue[head];
            for (int64_t e = offsets[v]; e < offsets[v + 1]; e++) {
                if (!side[neighbours[e]]) side[queue[tail++] = neighbours[e]] = -side[v];
                consistent &= side[neighbours[e]] != side[v];
            }
        }
    }
    free(side), free(queue);
    return consistent;
}

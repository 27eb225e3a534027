/* How often a skeleton maps into a skewed sparse graph with some clustering, for when there is no
 * graph to ask. Its vertices fall into classes by degree, and edges are independent (Chung and Lu). */
#include "planner/skeleton.h"

enum { CLASSES = 4 };
static const double CLASS_SIZE[CLASSES] = {20, 500, 10000, 90000};
static const double CLASS_DEGREE[CLASSES] = {2500, 300, 35, 4};
static const double CLOSURE = 0.16; /* scales the chance of an edge that closes a triangle */

/* For u < v: the chance that vertices of two classes satisfy the pair (u, v). */
typedef double chances_t[MAX_VERTICES][MAX_VERTICES][CLASSES][CLASSES];

static double edge_chance(int one, int other, bool closes_triangle) {
    double ends = 0;
    for (int class = 0; class < CLASSES; class++) ends += CLASS_SIZE[class] * CLASS_DEGREE[class];
    double chance = CLASS_DEGREE[one] * CLASS_DEGREE[other] / ends;
    if (chance > 0.8) chance = 0.8;
    const double closing = CLOSURE * __builtin_sqrt(chance);
    return closes_triangle && closing > chance ? closing : chance;
}

/* The chance that u is numbered below v, if that is asked and follows from no other order. */
static double order_chance(const skeleton_t *skeleton, int u, int v, int u_class, int v_class) {
    mask_t direct = skeleton->less[v];
    FOR_EACH(middle, skeleton->less[v]) direct &= ~skeleton->less[middle];
    return !has(direct, u) || u_class < v_class ? 1 : u_class == v_class ? 0.5 : 0;
}

/* Sums over the classes of v and of all later vertices. */
static double sum_over_classes(chances_t chances, int size, int v, int *class) {
    if (v == size) return 1;
    double total = 0;
    for (class[v] = 0; class[v] < CLASSES; class[v]++) {
        double ways = CLASS_SIZE[class[v]];
        for (int u = 0; u < v; u++) ways *= chances[u][v][class[u]][class[v]];
        if (ways > 0) total += ways * sum_over_classes(chances, size, v + 1, class);
    }
    return total;
}

static double assumed_count(const skeleton_t *skeleton) {
    chances_t chances;
    int witnesses = 0, class[MAX_VERTICES];
    for (int v = 0; v < skeleton->size; v++) {
        witnesses += has(skeleton->joined[v], v);
        for (int u = 0; u < v; u++) {
            const bool closes = skeleton->joined[u] & skeleton->joined[v] & BELOW(u);
            for (int a = 0; a < CLASSES; a++)
                for (int b = 0; b < CLASSES; b++)
                    chances[u][v][a][b] = (has(skeleton->joined[v], u) ? edge_chance(a, b, closes) : 1) *
                                          order_chance(skeleton, u, v, a, b) * order_chance(skeleton, v, u, b, a);
        }
    }
    return sum_over_classes(chances, skeleton->size, 0, class) / (1 + witnesses);
}

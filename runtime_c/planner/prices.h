/* What the steps of a prefix cost, in rough nanoseconds of one core. */
#include "planner/prefix.h"

/* The unit prices. They are variables so that benchmarks/prices.py can fit them. */
enum {
    STEP,       /* one turn of a loop */
    LIST,       /* starting a loop, or finding a list to run it over */
    KEPT_ROW,   /* finding a list in the root's local graph */
    NEW_ROW,    /* entering one there, apart from its members */
    INDEXED,    /* finding one in the triangle index, which is seldom in the cache */
    INDEXING,   /* a share of building the index, for each step from a hub to a neighbour's neighbour */
    INTERSECT,  /* choosing how to intersect two lists */
    SLICE,      /* searching a list for a bound */
    PROBE,      /* testing one member of a list against the marks */
    COLLECT,    /* the same, where those that pass are written out or entered in a bit matrix */
    GALLOP,     /* searching a long list for one member of a short one */
    MARK,       /* marking one member of a list, and clearing the mark */
    WORD,       /* one word of a bit set, counted with AVX2 */
    BIT_STEP,   /* one turn of a loop over a bit set */
    BIT_LOOP,   /* starting such a loop */
    BIT_SET,    /* finding such a set or its size, apart from its words */
    MATRIX_BIT, /* entering one edge in a bit matrix */
    FRINGE_BIT, /* counting one step from a local vertex to the fringe, and entering it in a row */
    READ,       /* an entry of a table or an accumulator */
    SCATTER,    /* an addition to a table that all threads share */
    ACCUMULATE, /* an addition to an accumulator */
    BULK,       /* the same, where a whole list is added at once */
    LOCAL_BULK, /* and where its keys are the root's local vertices, whose cells are in the cache */
    KEY,        /* one turn of a loop that adds at each of an accumulator's keys */
    WIDE,       /* more for an addition, when the cells take 64 bits */
    CLEAR,      /* starting and clearing an accumulator */
    PRICES
};

double ss_price[PRICES] = {
    [STEP] = 0.32, [LIST] = 9, [KEPT_ROW] = 1.3, [NEW_ROW] = 19, [INDEXED] = 35, [INDEXING] = 0.3,
    [INTERSECT] = 4, [SLICE] = 8, [PROBE] = 0.35, [COLLECT] = 0.7, [GALLOP] = 5.2, [MARK] = 1.3,
    [WORD] = 0.67, [BIT_STEP] = 0.4, [BIT_LOOP] = 4.6, [BIT_SET] = 0.23, [MATRIX_BIT] = 1.1, [FRINGE_BIT] = 1.4,
    [READ] = 0.3, [SCATTER] = 1.2, [ACCUMULATE] = 1.8, [BULK] = 0.8, [LOCAL_BULK] = 0.17, [KEY] = 1.7,
    [WIDE] = 0.17, [CLEAR] = 12,
};

static double least(double a, double b) { return a < b ? a : b; }

/* The sizes of v's set, as far as these parents make it, summed over all turns of a loop. */
static double members(const prefix_t *prefix, int level, int v, mask_t parents) {
    return mappings_with(prefix->shape, prefix->reach[level], v, parents, prefix->reach[level].bound);
}

/* Of passing once over a row of the root's bit matrix, at each turn of a loop. */
static double words_cost(const prefix_t *prefix, int level) {
    const mask_t root = BIT(prefix->order[0]), bounds = prefix->place == IN_MATRIX ? 0 : root;
    const int other = lowest(prefix->shape->adjacent[prefix->order[0]]);
    return ss_price[WORD] * mappings_with(prefix->shape, prefix->reach[level], other, root, bounds) / 64;
}

/* Of filling every root's bit matrix. */
static double matrix_cost(const prefix_t *prefix) {
    const mask_t ROOT = 1, ROW = 2, COLUMN = 4; /* a column is numbered below its row */
    const shape_t *shape = prefix->shape;
    const mask_t below_root = prefix->place == IN_LESSER_MATRIX ? ROW | COLUMN : 0;
    const mask_t root = prefix->place == IN_GREATER_MATRIX ? ROOT : 0;
    const skeleton_t rows = {2, {ROW, ROOT}, .less = {below_root & ROW, root}};
    const skeleton_t probes = {3, {ROW, ROOT | COLUMN, ROW}, .less = {below_root, COLUMN | root, root}};
    const skeleton_t edges = {3, {ROW | COLUMN, ROOT | COLUMN, ROOT | ROW}, .less = {below_root, COLUMN | root, root}};
    const skeleton_t cells = {3, {ROW | COLUMN, ROOT, ROOT}, .less = {below_root, root, root}};
    return shape->vertex[0].share * shape->vertex[1].share *
           (3 * ss_price[LIST] * count_of(shape->model, &rows) + ss_price[COLLECT] * count_of(shape->model, &probes) +
            ss_price[MATRIX_BIT] * count_of(shape->model, &edges) + 3 * ss_price[WORD] * count_of(shape->model, &cells) / 64);
}

/* Whether a loop in a bit matrix finds v in a row that is kept as a list, as ir/access.py has it. */
static bool is_listed_row(const prefix_t *prefix, int v) {
    const shape_t *shape = prefix->shape;
    const int root = prefix->order[0];
    const mask_t rows = levels_of(prefix, shape->adjacent[v]) & ~BIT(0);
    const bool whole = prefix->place == IN_MATRIX ? !shape->pair[root][v].order : prefix->place == IN_GREATER_MATRIX;
    FOR_EACH(u, prefix->fixed & ~shape->adjacent[v]) if (shape->pair[u][v].forbidden) return false;
    return shape->cone && whole && size_of(rows) == 1 && lowest(rows) > 1;
}

/* Of running the innermost loop, apart from finding its set. */
static double loop_cost(const prefix_t *prefix) {
    const double inner = turns(prefix, prefix->last), outer = turns(prefix, prefix->last - 1);
    if (is_listed_row(prefix, prefix->order[prefix->last])) return ss_price[STEP] * inner + ss_price[BIT_LOOP] * outer;
    if (prefix->place == IN_LISTS) return ss_price[STEP] * inner + ss_price[LIST] * outer;
    return ss_price[BIT_STEP] * inner + ss_price[BIT_LOOP] * outer + words_cost(prefix, prefix->last - 1);
}

/* The same for a loop over an accumulator's keys. One that only sums can often run down its cells. */
static double keys_cost(const prefix_t *prefix, bool only_sums) {
    return ss_price[only_sums ? STEP : KEY] * turns(prefix, prefix->last) + ss_price[LIST] * turns(prefix, prefix->last - 1);
}

/* Of finding the fringe of each root, with its rows, and of the loop over it that has just begun. */
static double fringe_cost(const prefix_t *prefix) {
    const shape_t *shape = prefix->shape;
    const mask_t root = BIT(prefix->order[0]), far = BIT(prefix->order[1]);
    const mask_t between = BIT(lowest(shape->adjacent[prefix->order[1]]));
    return ss_price[FRINGE_BIT] * mappings(shape, (reach_t){root | between | far, 0, 0}) +
           2 * (ss_price[LIST] + ss_price[SLICE]) * mappings(shape, (reach_t){root | between, 0, 0}) +
           ss_price[BIT_STEP] * turns(prefix, 1) + words_cost(prefix, 1);
}

/* A row of the root's local graph is found once for each root and each vertex that it reaches. */
static double local_rows_cost(const prefix_t *prefix, int level, int v) {
    const shape_t *shape = prefix->shape;
    const mask_t root = BIT(prefix->order[0]), owner = BIT(prefix->order[level]);
    const reach_t here = prefix->reach[level];
    reach_t pairs = {root | owner, 0, 0};
    if (!(around(shape->adjacent, root) & owner)) {
        const mask_t between = around(shape->adjacent, root) & around(shape->adjacent, owner) & (here.bound | here.witnesses);
        pairs = between ? (reach_t){root | owner, BIT(lowest(between)), root | owner} : here;
    }
    const double rows = mappings(shape, pairs);
    const double finding = least(ss_price[COLLECT] * mappings_with(shape, pairs, v, owner, root),
                                 ss_price[GALLOP] * mappings_with(shape, pairs, v, root, root));
    return least(1, turns(prefix, level) / rows) * (ss_price[NEW_ROW] * rows + finding);
}

/* The earlier level whose list has already narrowed the one that v needs from `level`: 0 in the
 * root's local graph, more in the triangle index, or -1. These are the rules of ir/access.py. */
static int narrowed_by(const prefix_t *prefix, int level, int v) {
    const shape_t *shape = prefix->shape;
    const int owner = prefix->order[level];
    if (shape->cone && level > 1 && has(shape->adjacent[v], prefix->order[0])) return 0;
    mask_t plain = 0; /* the vertices whose whole lists v needs */
    FOR_EACH(u, shape->adjacent[v] & prefix->fixed) {
        const bool labelled = shape->vertex[u].predicate_code || shape->vertex[v].predicate_code;
        plain |= (!labelled && shape->pair[u][v].constraint_code == PLAIN_EDGE) << u;
    }
    const mask_t partners = levels_of(prefix, shape->adjacent[owner] & plain) & BELOW(level) & ~BIT(0);
    return shape->index && has(plain, owner) && partners ? highest(partners) : -1;
}

/* Whether a set must be searched for its bounds on one side. A bound at its last list's own vertex
 * is free, and so are those that it implies, which are `beyond` that vertex. */
static bool needs_search(const prefix_t *prefix, mask_t bounds, const mask_t *beyond, int last_list) {
    if (!has(bounds, last_list)) return bounds;
    return bounds & ~BIT(last_list) & ~levels_of(prefix, beyond[prefix->order[last_list]]);
}

/* Of finding the candidates of a vertex that is not bound yet, or only their number. */
static double set_cost(const prefix_t *prefix, int v, bool only_size) {
    static const skeleton_t wedge_from_hub = {3, {2, 1 | 4, 2}, .less = {0, 1, 0}};
    const shape_t *shape = prefix->shape;
    const mask_t lists = levels_of(prefix, shape->adjacent[v]);
    const mask_t upper = levels_of(prefix, shape->greater[v]), lower = levels_of(prefix, shape->less[v]);
    mask_t subtracted = 0;
    FOR_EACH(level, BELOW(prefix->last + 1) & ~lists) subtracted |= (shape->pair[prefix->order[level]][v].forbidden > 0) << level;
    const mask_t levels = lists | subtracted | upper | lower;
    double cost = 0;
    if (!only_size && is_listed_row(prefix, v)) {
        const int searches = !!upper + !!(lower & ~BIT(0));
        return ss_price[KEPT_ROW] * turns(prefix, highest(lists)) + ss_price[SLICE] * searches * turns(prefix, highest(levels));
    }
    if (prefix->place != IN_LISTS) {
        FOR_EACH(level, levels & ~BIT(0)) cost += ss_price[BIT_SET] * turns(prefix, level) + words_cost(prefix, level);
        return cost * (lower ? 1.2 : 1);
    }
    const int first = lowest(lists), known_at = highest(levels);
    int earlier = first;
    mask_t parents = BIT(prefix->order[first]);
    FOR_EACH(level, lists & ~BIT(first)) {
        const int partner = narrowed_by(prefix, level, v);
        const mask_t parent = BIT(prefix->order[level]), applied = partner < 0 ? 0 : BIT(prefix->order[partner]);
        const double times = turns(prefix, level);
        if (partner == 0) cost += ss_price[KEPT_ROW] * times + local_rows_cost(prefix, level, v);
        if (partner > 0) cost += ss_price[INDEXED] * times + ss_price[INDEXING] * count_of(shape->model, &wedge_from_hub);
        if (parents != applied) {
            const double probe = ss_price[only_size && (int)level == known_at ? PROBE : COLLECT];
            const double scattering = lower ? 1.2 : 1; /* the marks of vertices of low degree lie far apart */
            cost += least(scattering * probe * members(prefix, level, v, parent | applied),
                          ss_price[GALLOP] * members(prefix, level, v, parents));
            cost += ss_price[MARK] * members(prefix, earlier, v, parents);
            cost += (ss_price[LIST] + ss_price[INTERSECT]) * times;
        }
        parents |= parent, earlier = level;
    }
    FOR_EACH(level, subtracted) {
        const int u = prefix->order[level];
        const double marking = ss_price[MARK] * members(prefix, (int)level > first ? (int)level : first, v, BIT(u));
        cost += shape->pair[u][v].forbidden * (marking + ss_price[PROBE] * members(prefix, known_at, v, parents));
    }
    const int searches = needs_search(prefix, upper, shape->greater, earlier) + needs_search(prefix, lower, shape->less, earlier);
    return searches ? cost + ss_price[SLICE] * searches * turns(prefix, known_at) : cost;
}

/* Of counting the candidates that two vertices share, unless one set holds the other. */
static double common_cost(const prefix_t *prefix, int u, int v) {
    const mask_t one = prefix->shape->adjacent[u] & prefix->fixed, other = prefix->shape->adjacent[v] & prefix->fixed;
    if (!(one & ~other) || !(other & ~one)) return 0;
    const int level = highest(levels_of(prefix, one | other));
    return ss_price[LIST] * turns(prefix, level) + ss_price[PROBE] * members(prefix, level, u, BIT(prefix->order[level]));
}

/* Of finding the innermost vertex's place in the list of the vertex at `start`. A loop over that
 * very list knows it; any other must note each neighbour's place, and look it up. */
static double position_cost(const prefix_t *prefix, int start, bool over_keys) {
    const int v = prefix->order[prefix->last];
    const bool along = !over_keys && levels_of(prefix, prefix->shape->adjacent[v]) == BIT(start);
    if (along || (prefix->place != IN_LISTS && !start)) return 0;
    const mask_t owner = BIT(prefix->order[start]);
    const double noting = mappings_with(prefix->shape, prefix->reach[start], v, owner, owner);
    return ss_price[MARK] * noting + ss_price[READ] * turns(prefix, prefix->last);
}

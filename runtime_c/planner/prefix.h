/* A shape as the cost model sees it, a matching order in the making, and how often its loops turn. */
#include "planner/assumed.h"
#include "planner/sampler.h"

typedef struct {
    sampler_t sampler; /* it has no roots if the graph is assumed */
    double (*estimate)(void); /* if set, it stands in for both */
    memo_t counts;
} ss_model;

/* The number of homomorphisms, plus one. Isomorphic skeletons get the very same estimate. */
static double count_of(ss_model *model, const skeleton_t *skeleton) {
    const uint64_t key = hash_of(skeleton);
    const memo_entry *known = recall(&model->counts, key);
    if (known) return known->number;
    const skeleton_t form = canonical(skeleton);
    const uint64_t form_key = hash_of(&form);
    known = recall(&model->counts, form_key);
    const double count = known                  ? known->number
                         : model->estimate      ? 1 + model->estimate()
                         : model->sampler.roots ? 1 + sampled_count(&model->sampler, &form)
                                                : 1 + assumed_count(&form);
    remember(&model->counts, (memo_entry){form_key, .number = count});
    remember(&model->counts, (memo_entry){key, .number = count});
    return count;
}

/* In these two, a `_code` is equal for equal things, and 0 where there is nothing. */
typedef struct {
    float share; /* of all edge ends, those that satisfy its predicate */
    uint32_t predicate_code, weights_code;
    uint16_t weights, role;
} ss_vertex;

typedef struct {
    float share; /* of all edges, those that satisfy its constraint */
    uint32_t constraint_code, weights_code;
    int8_t order;
    uint8_t weights, required, forbidden; /* how many tables, and how many arcs of each kind */
} ss_pair;

enum { PLAIN_EDGE = 1, PLAIN_ANTI_EDGE }; /* the codes of those with no direction and no label */

/* As planner/cost/native.py hands it over. */
typedef struct {
    ss_model *model;
    int size;
    bool cone, index, pivot; /* which of these rules are on */
    const ss_vertex *vertices;
    const ss_pair *pairs; /* row by row */
} ss_shape;

typedef struct {
    ss_model *model;
    int size;
    bool cone, index, pivot;
    ss_vertex vertex[MAX_VERTICES];
    ss_pair pair[MAX_VERTICES][MAX_VERTICES];
    /* For each vertex. Two are tied if an edge or an order holds between them. */
    mask_t adjacent[MAX_VERTICES], less[MAX_VERTICES], greater[MAX_VERTICES], tied[MAX_VERTICES];
    mask_t apart[MAX_VERTICES]; /* its anti-edges, if the graph is sampled: an assumed one is sparse */
} shape_t;

static void derive_masks(shape_t *shape) {
    for (int u = 0; u < shape->size; u++) {
        mask_t adjacent = 0, less = 0, greater = 0, apart = 0;
        for (int v = 0; v < shape->size; v++) {
            const ss_pair *pair = &shape->pair[u][v];
            adjacent |= (pair->required > 0) << v, less |= (pair->order > 0) << v, greater |= (pair->order < 0) << v;
            apart |= (pair->constraint_code == PLAIN_ANTI_EDGE) << v;
        }
        shape->adjacent[u] = adjacent, shape->less[u] = less, shape->greater[u] = greater;
        shape->tied[u] = adjacent | less | greater;
        shape->apart[u] = shape->model->sampler.roots ? apart : 0;
    }
}

static void read_shape(shape_t *shape, const ss_shape *given) {
    shape->model = given->model, shape->size = given->size;
    shape->cone = given->cone, shape->index = given->index, shape->pivot = given->pivot;
    memcpy(shape->vertex, given->vertices, given->size * sizeof(ss_vertex));
    for (int u = 0; u < given->size; u++) memcpy(shape->pair[u], given->pairs + u * given->size, given->size * sizeof(ss_pair));
    derive_masks(shape);
}

/* The vertices outside a set that are related to it. */
static mask_t around(const mask_t *related, mask_t set) {
    mask_t reached = 0;
    FOR_EACH(v, set) reached |= related[v];
    return reached & ~set;
}

/* What some loops run over. */
typedef struct {
    mask_t bound;
    mask_t witnesses; /* unbound vertices that are known to exist */
    mask_t seen;      /* the bound vertices that the witnesses were checked against */
} reach_t;

static double share_of(const shape_t *shape, int v, mask_t parents) {
    double share = shape->vertex[v].share;
    FOR_EACH(u, parents) share *= shape->pair[u][v].share;
    return share;
}

/* Fills in the skeleton of a reach, by the shape's own numbers. Gives the share of its mappings
 * that labels and directions let through. */
static double outline(const shape_t *shape, reach_t reach, skeleton_t *skeleton) {
    const mask_t all = reach.bound | reach.witnesses;
    double share = 1;
    FOR_EACH(v, all) {
        const mask_t kept = has(reach.witnesses, v) ? reach.seen | reach.witnesses : has(reach.seen, v) ? all : reach.bound;
        skeleton->joined[v] = (shape->adjacent[v] & kept) | (reach.witnesses & BIT(v));
        skeleton->less[v] = shape->less[v] & kept, skeleton->apart[v] = shape->apart[v] & kept;
        share *= share_of(shape, v, skeleton->joined[v] & BELOW(v));
    }
    return share;
}

/* The ways to map the vertices of a reach. */
static double mappings(const shape_t *shape, reach_t reach) {
    skeleton_t whole;
    const double share = outline(shape, reach, &whole);
    const skeleton_t part = restricted(&whole, reach.bound | reach.witnesses);
    return share * count_of(shape->model, &part);
}

/* The same with one more vertex, which is like v but has only some of its edges and its orders. */
static double mappings_with(const shape_t *shape, reach_t reach, int v, mask_t parents, mask_t bounds) {
    skeleton_t whole;
    const double share = outline(shape, reach, &whole) * share_of(shape, v, parents);
    const int extra = shape->size;
    whole.joined[extra] = parents, whole.less[extra] = shape->less[v] & bounds, whole.apart[extra] = 0;
    FOR_EACH(u, parents) whole.joined[u] |= BIT(extra);
    FOR_EACH(u, shape->greater[v] & bounds) whole.less[u] |= BIT(extra);
    const skeleton_t part = restricted(&whole, reach.bound | reach.witnesses | BIT(extra));
    return share * count_of(shape->model, &part);
}

/* Where the loops below the root find their vertices: in lists, or in a bit matrix over all the
 * root's neighbours, over those numbered below it, or over those numbered above it. */
enum { IN_LISTS, IN_MATRIX, IN_LESSER_MATRIX, IN_GREATER_MATRIX };

typedef struct {
    const shape_t *shape;
    int place;
    int last; /* the innermost level */
    mask_t fixed;
    uint8_t order[MAX_VERTICES];
    reach_t reach[MAX_VERTICES]; /* of the loops down to each level */
    uint32_t path[MAX_VERTICES]; /* their fingerprint, when they are a formula's */
} prefix_t;

static prefix_t start_at(const shape_t *shape, int root, int place) {
    return (prefix_t){shape, place, 0, BIT(root), {root}, {{BIT(root), 0, 0}},
                      {mix(mix(0, place), shape->vertex[root].predicate_code) >> 32}};
}

/* Binds a vertex. One that is reached through witnesses is visited once, not once for each path. */
static prefix_t then(const prefix_t *prefix, int v, mask_t witnesses) {
    prefix_t after = *prefix;
    const reach_t outer = prefix->reach[prefix->last];
    after.fixed |= BIT(v);
    const mask_t hidden = (outer.witnesses | witnesses) & ~after.fixed;
    after.order[++after.last] = v;
    after.reach[after.last] = (reach_t){after.fixed, hidden, !hidden ? 0 : witnesses ? after.fixed : outer.seen};
    return after;
}

static prefix_t back_to(const prefix_t *prefix, int level) {
    prefix_t before = *prefix;
    before.last = level, before.fixed = prefix->reach[level].bound;
    return before;
}

/* The levels that bind some of these vertices. */
static mask_t levels_of(const prefix_t *prefix, mask_t vertices) {
    mask_t levels = 0;
    for (int level = 0; level <= prefix->last; level++) levels |= has(vertices, prefix->order[level]) << level;
    return levels;
}

/* How often the loop at a level turns, in the whole search. */
static double turns(const prefix_t *prefix, int level) { return mappings(prefix->shape, prefix->reach[level]); }

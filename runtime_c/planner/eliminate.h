/* The search for the cheapest nest that counts a term's homomorphisms, by variable elimination.
 *
 * Once some vertices are bound, the rest fall into components whose counts multiply. A component is
 * summed where it stands, or eliminated beforehand into a sparse accumulator that later loops read.
 * That is the cut at a non-adjacent pair or a triangle: a 4-cycle is the square of a count of wedges.
 *
 * It is a beam search with branch and bound. Each function gives its best part under the budget, if any.
 */
#include "planner/moves.h"
#include "planner/prices.h"

enum {
    MAX_ELIMINATED = 3, /* vertices in one accumulator */
    MAX_KEYS_LEVEL = 2, /* the deepest loop that may run over an accumulator's keys */
    MIN_PIVOTED = 4,    /* below this size, nested loops over the bit matrix beat pivoting on any graph */
    NO_KEY = -1,
};

typedef struct {
    int beam;            /* how many of the most promising vertices are tried for each loop */
    int64_t tries;       /* loops that have been tried */
    int64_t most_tries;  /* past this, the beam is one vertex wide */
    const ss_move *paid; /* the moves of other nests, whose loops, sizes and accumulators cost nothing more */
    int paid_length;
} ss_search;

static bool best_loop(ss_search *search, const prefix_t *prefix, mask_t region, mask_t outputs, int key, double budget, part_t *best);

/* ---- Reading the shape ---- */

/* The connected component of the least vertex of a set. */
static mask_t first_component(const shape_t *shape, mask_t set) {
    mask_t component = BIT(lowest(set));
    for (mask_t more; (more = around(shape->tied, component) & set);) component |= more;
    return component;
}

static bool has_weights(const shape_t *shape, mask_t piece) {
    FOR_EACH(v, piece) {
        if (shape->vertex[v].weights) return true;
        FOR_EACH(u, shape->adjacent[v]) if (shape->pair[v][u].weights) return true;
    }
    return false;
}

static bool are_twins(const shape_t *shape, int u, int v) {
    if (memcmp(&shape->vertex[u], &shape->vertex[v], sizeof(ss_vertex))) return false;
    for (int w = 0; w < shape->size; w++)
        if (memcmp(&shape->pair[u][w], &shape->pair[v][w == u ? v : w == v ? u : w], sizeof(ss_pair))) return false;
    return true;
}

static uint64_t relation_fingerprint(const shape_t *shape, int u, int v) {
    return mix(mix(mix(0, shape->pair[u][v].constraint_code), shape->vertex[u].predicate_code), shape->vertex[v].predicate_code);
}

/* Equal for vertices that have the same candidates. */
static uint64_t set_fingerprint(const prefix_t *prefix, int v) {
    const shape_t *shape = prefix->shape;
    uint64_t hash = mix(0, levels_of(prefix, shape->less[v]) << 16 | levels_of(prefix, shape->greater[v]));
    FOR_EACH(level, levels_of(prefix, shape->adjacent[v]))
        hash = mix(mix(hash, level), relation_fingerprint(shape, prefix->order[level], v));
    return hash;
}

/* Whether a piece counts the cliques of one set in the root's matrix, each in one order. */
static bool is_pivoted(const prefix_t *prefix, mask_t piece) {
    const shape_t *shape = prefix->shape;
    if (!shape->pivot || prefix->place != IN_LESSER_MATRIX || size_of(piece) < MIN_PIVOTED || has_weights(shape, piece)) return false;
    const int first = lowest(piece), second = lowest(piece & ~BIT(first));
    FOR_EACH(v, piece) {
        const mask_t others = piece & ~BIT(v);
        if ((others | prefix->fixed) & ~shape->adjacent[v] || others & ~(shape->less[v] | shape->greater[v])) return false;
        if (set_fingerprint(prefix, v) != set_fingerprint(prefix, first)) return false;
        FOR_EACH(u, others) if (relation_fingerprint(shape, u, v) != relation_fingerprint(shape, first, second)) return false;
    }
    return true;
}

/* What leads to v from a bound vertex that it has no edge to, if anything short does. That is a
 * component which v cuts off, else its neighbour of least degree, which is then bound later. */
static mask_t path_to(const prefix_t *prefix, int v, mask_t region, mask_t outputs) {
    const shape_t *shape = prefix->shape;
    const mask_t strangers = prefix->fixed & ~shape->adjacent[v], others = region & ~BIT(v);
    for (mask_t left = strangers ? others : 0, piece; left; left &= ~piece) {
        piece = first_component(shape, left);
        if (size_of(piece) <= 2 && !(piece & outputs) && around(shape->adjacent, piece) & strangers) return piece;
    }
    mask_t between = 0;
    FOR_EACH(u, others & shape->adjacent[v] & ~outputs) {
        const bool sparser = !between || size_of(shape->adjacent[u]) < size_of(shape->adjacent[lowest(between)]);
        if (sparser && shape->adjacent[u] & strangers) between = BIT(u);
    }
    return between;
}

/* The fingerprint of something that is computed inside the prefix's innermost loop. */
static uint32_t inside(const prefix_t *prefix, uint64_t fingerprint) { return mix(prefix->path[prefix->last], fingerprint) >> 32; }

/* Whether another nest makes the same move, which lowering then fuses with this one. */
static bool is_paid(const ss_search *search, ss_move move) {
    for (int i = 0; i < search->paid_length; i++)
        if (search->paid[i].fingerprint == move.fingerprint) return true;
    return false;
}

/* ---- Accumulators ---- */

/* Takes a key's role and weights away, and unless it is linked its edges to the bound vertices. */
static void strip(shape_t *shape, int key, mask_t bound, bool linked) {
    shape->vertex[key] = (ss_vertex){.share = shape->vertex[key].share, .predicate_code = shape->vertex[key].predicate_code};
    FOR_EACH(u, bound) {
        ss_pair *both[] = {&shape->pair[u][key], &shape->pair[key][u]};
        for (int i = 0; i < 2; i++) {
            both[i]->weights = both[i]->weights_code = 0;
            if (!linked) *both[i] = (ss_pair){.share = 1, .order = both[i]->order};
        }
    }
    derive_masks(shape);
}

/* A piece's count for every image of `key`, filled as early as its other ends allow. A linked one
 * has entries only where `key` meets its edges to the levels up to there. One that gives a loop its
 * vertices must wait for all the key's own ends too. */
static bool best_accumulator(ss_search *search, const prefix_t *prefix, mask_t piece, int key, bool linked, bool as_source, part_t *filling) {
    const shape_t *shape = prefix->shape;
    if (!(around(shape->adjacent, piece) & prefix->fixed) || !(shape->adjacent[key] & piece)) return false;
    const int level = highest(levels_of(prefix, around(shape->tied, piece | as_source << key)));
    shape_t stripped = *shape;
    strip(&stripped, key, prefix->fixed, linked);
    prefix_t start = back_to(prefix, level);
    start.shape = &stripped;
    start.path[level] = inside(&start, FILL); /* its loops end before those that read it begin */
    part_t loops;
    if (!best_loop(search, &start, piece | BIT(key), BIT(key), key, __builtin_inf(), &loops) || loops.over_keys) return false;

    const ss_move fill = {linked ? FILL_LINKED : FILL, level, piece, inside(&start, loops.fingerprint)};
    const double upkeep = ss_price[CLEAR] * turns(&start, level) + (loops.width > NARROW) * ss_price[WIDE] * loops.turns;
    begin(filling, fill, 0, upkeep, 0);
    append(filling, &loops);
    filling->fingerprint = loops.fingerprint, filling->width = 0;
    if (filling->length > 1 && is_paid(search, fill)) filling->cost = 0;
    return true;
}

/* ---- Factors ---- */

/* The loop whose body is being planned. */
typedef struct {
    const prefix_t *prefix;
    double turns;
    uint64_t keys;       /* the fingerprint of the accumulator that it runs over, or 0 */
    bool may_accumulate; /* not where the vertex is itself an accumulator's key */
    uint64_t factors[MAX_VERTICES];
    int factor_count;
} loop_t;

/* The ways to count a piece without a loop here: as a set's size, by pivoting, or from an accumulator. */
static int shortcuts(ss_search *search, const loop_t *loop, mask_t piece, part_t *options) {
    const prefix_t *prefix = loop->prefix;
    const shape_t *shape = prefix->shape;
    const int v = prefix->order[prefix->last], first = lowest(piece);
    const double reading = ss_price[READ] * loop->turns;
    int count = 0;
    if (piece == BIT(first) && !has_weights(shape, piece)) {
        const uint64_t set = set_fingerprint(prefix, first);
        const ss_move size = {SIZE, .fingerprint = inside(prefix, set)};
        begin(&options[count++], size, set, (is_paid(search, size) ? 0 : set_cost(prefix, first, true)) + reading, 1);
    } else if (is_pivoted(prefix, piece)) {
        const prefix_t deeper = then(prefix, first, 0);
        const uint64_t fingerprint = mix(set_fingerprint(prefix, first), size_of(piece));
        begin(&options[count++], (ss_move){.kind = CLIQUES}, fingerprint, size_of(piece) * loop_cost(&deeper), TOO_WIDE);
    }
    if (!loop->may_accumulate || !prefix->last || size_of(piece) > MAX_ELIMINATED) return count;
    /* An accumulator pays only if it outlives the loop, or reaches past the vertex's edges. */
    const prefix_t before = back_to(prefix, prefix->last - 1);
    const mask_t ends = around(shape->tied, piece) & before.fixed;
    if (!(ends & ~shape->adjacent[v]) && has(ends, before.order[before.last])) return count;
    const struct {
        bool applies, linked, as_source;
    } ways[] = {
        {loop->keys != 0, true, true},
        {shape->adjacent[v] & before.fixed && prefix->place == IN_LISTS, false, false},
        {true, true, false},
    };
    for (int i = 0; i < 3; i++) {
        part_t filling;
        if (!ways[i].applies || !best_accumulator(search, &before, piece, v, ways[i].linked, ways[i].as_source, &filling)) continue;
        if (filling.fingerprint == loop->keys) filling.cost = 0;
        begin(&options[count], (ss_move){.kind = LOOKUP}, 0, reading, TOO_WIDE);
        append(&options[count++], &filling);
    }
    return count;
}

/* The count of one component, given the vertices that are bound. */
static bool best_factor(ss_search *search, const loop_t *loop, mask_t piece, double budget, part_t *best) {
    part_t options[4], sum, inner;
    const int count = shortcuts(search, loop, piece, options);
    bool found = false;
    for (int i = 0; i < count; i++) {
        for (int known = 0; known < loop->factor_count; known++)
            if (loop->factors[known] == options[i].fingerprint && options[i].cost < __builtin_inf()) options[i].cost = 0;
        found |= keep_if_cheaper(best, &options[i], &budget);
    }
    const bool is_size = count && options[0].moves[0].kind == SIZE;
    if (is_size || budget <= 0 || !best_loop(search, loop->prefix, piece, 0, NO_KEY, budget, &inner)) return found;
    begin(&sum, (ss_move){.kind = SUM}, 0, 0, TOO_WIDE);
    append(&sum, &inner);
    return keep_if_cheaper(best, &sum, &budget) || found;
}

/* ---- Loops ---- */

/* Adds the tables that are read once the loop's vertex is bound. */
static void read_weights(const loop_t *loop, part_t *part) {
    const prefix_t *prefix = loop->prefix;
    const int v = prefix->order[prefix->last];
    const double reading = ss_price[READ] * loop->turns;
    const ss_vertex *vertex = &prefix->shape->vertex[v];
    part->cost += vertex->weights * reading, part->width += vertex->weights * TOO_WIDE;
    part->fingerprint = mix(part->fingerprint, vertex->weights_code);
    for (int level = 0; level < prefix->last; level++) {
        const ss_pair *pair = &prefix->shape->pair[prefix->order[level]][v];
        if (!pair->weights) continue;
        part->cost += pair->weights * (reading + position_cost(prefix, level, loop->keys)), part->width += TOO_WIDE;
        part->fingerprint = mix(mix(part->fingerprint, level), pair->weights_code);
    }
}

/* Of adding the product to an accumulator, or to a table at the images of the outputs. */
static double write_cost(const loop_t *loop, mask_t outputs, bool has_factors) {
    const prefix_t *prefix = loop->prefix;
    if (!prefix->shape->vertex[lowest(outputs)].role)
        return ss_price[has_factors ? ACCUMULATE : prefix->place == IN_LISTS ? BULK : LOCAL_BULK] * loop->turns;
    const int first = lowest(levels_of(prefix, outputs));
    return ss_price[SCATTER] * loop->turns + (first < prefix->last ? position_cost(prefix, first, loop->keys) : 0);
}

/* Finishes a loop whose vertex has just been bound. Its loops go on until the outputs are bound. */
static bool finish_body(ss_search *search, loop_t *loop, mask_t rest, mask_t outputs, double budget, part_t *part) {
    if (part->cost >= budget) return false;
    read_weights(loop, part);
    part->over_keys = loop->keys, part->turns = loop->turns;
    part_t inner;
    mask_t spine = 0;
    for (mask_t piece; rest; rest &= ~piece) {
        piece = first_component(loop->prefix->shape, rest);
        if (piece & outputs) {
            spine = piece;
            continue;
        }
        if (!best_factor(search, loop, piece, budget - part->cost, &inner)) return false;
        loop->factors[loop->factor_count++] = inner.fingerprint;
        append(part, &inner);
    }
    if (spine) {
        if (!best_loop(search, loop->prefix, spine, outputs, NO_KEY, budget - part->cost, &inner)) return false;
        append(part, &inner);
        part->over_keys = inner.over_keys, part->turns = inner.turns;
    } else if (outputs) {
        part->cost += write_cost(loop, outputs, part->width > 1);
    }
    return true;
}

/* A way to bind the next vertex: along its edges, or over the keys of a piece's accumulator. */
typedef struct {
    int vertex;
    mask_t through;
    double turns;
} step_t;

/* Inserts a step among those with the fewest turns, and gives their new number. */
static int rank_step(const prefix_t *prefix, step_t *steps, int count, int v, mask_t through) {
    const prefix_t after = then(prefix, v, through);
    const step_t step = {v, through, turns(&after, after.last)};
    int place = count;
    for (; place && steps[place - 1].turns > step.turns * (1 + 1e-9); place--) steps[place] = steps[place - 1];
    steps[place] = step;
    return count + 1;
}

/* The steps that the beam has room for. */
static int promising_steps(const ss_search *search, const prefix_t *prefix, mask_t region, mask_t outputs, int key, step_t *steps) {
    const shape_t *shape = prefix->shape;
    const int beam = search->tries < search->most_tries ? search->beam : 1;
    mask_t unlike = region; /* twins would only repeat each other */
    FOR_EACH(v, region & ~outputs) FOR_EACH(u, unlike & ~outputs & BELOW(v)) if (are_twins(shape, u, v)) unlike &= ~BIT(v);
    /* In a tie, an output leaves the rest free to be summed. */
    const mask_t preferred = unlike & outputs & ~(key == NO_KEY ? 0 : BIT(key));
    const mask_t groups[] = {preferred, unlike & ~preferred};
    step_t through[MAX_VERTICES];
    int along = 0, paths = 0;
    for (int i = 0; i < 2; i++)
        FOR_EACH(v, groups[i]) {
            if (shape->adjacent[v] & prefix->fixed) along = rank_step(prefix, steps, along, v, 0);
            const mask_t piece = prefix->last < MAX_KEYS_LEVEL && (int)v != key ? path_to(prefix, v, region, outputs) : 0;
            if (piece) paths = rank_step(prefix, through, paths, v, piece);
        }
    int count = along < beam ? along : beam;
    for (int i = 0; i < paths && i < beam; i++) steps[count++] = through[i];
    return count;
}

/* In a bit matrix, a vertex that is no neighbour of the root comes first, from the fringe. */
static bool fringe_loop(ss_search *search, const prefix_t *root, int far, mask_t region, mask_t outputs, double budget, part_t *best) {
    const shape_t *shape = root->shape;
    const mask_t between = shape->adjacent[far];
    mask_t witnesses = BIT(lowest(between)); /* an edge, if there is one, since the fringe is sifted */
    FOR_EACH(u, between) if (shape->adjacent[u] & between) witnesses = BIT(u) | BIT(lowest(shape->adjacent[u] & between));
    prefix_t after = then(root, far, witnesses);
    const uint64_t fingerprint = mix(set_fingerprint(root, far), relation_fingerprint(shape, lowest(between), far));
    const ss_move move = {FRINGE, far, .fingerprint = after.path[1] = inside(root, mix(fingerprint, size_of(witnesses)))};
    loop_t loop = {.prefix = &after, .turns = turns(&after, 1)};
    part_t part;
    begin(&part, move, fingerprint, is_paid(search, move) ? 0 : fringe_cost(&after), TOO_WIDE);
    return finish_body(search, &loop, region & ~BIT(far), outputs, budget, &part) && keep_if_cheaper(best, &part, &budget);
}

/* Binds one vertex of a component, and goes on. `key` is given when an accumulator starts. */
static bool best_loop(ss_search *search, const prefix_t *prefix, mask_t region, mask_t outputs, int key, double budget, part_t *best) {
    const mask_t far = prefix->place == IN_LISTS ? 0 : region & ~prefix->shape->adjacent[prefix->order[0]];
    if (far) return fringe_loop(search, prefix, lowest(far), region, outputs, budget, best);
    step_t steps[2 * MAX_VERTICES];
    const int count = promising_steps(search, prefix, region, outputs, key, steps);
    bool found = false;
    search->tries++;
    for (int i = 0; i < count; i++) {
        const int v = steps[i].vertex;
        prefix_t after = then(prefix, v, steps[i].through);
        loop_t loop = {.prefix = &after, .turns = steps[i].turns, .may_accumulate = v != key};
        part_t part, filling;
        const uint64_t fingerprint = mix(set_fingerprint(prefix, v), after.last);
        const ss_move along = {ALONG, v, .fingerprint = inside(prefix, fingerprint)};
        const bool fused = !steps[i].through && is_paid(search, along);
        const double running = steps[i].through ? keys_cost(&after, !outputs) : fused ? 0 : loop_cost(&after);
        if (running >= budget) continue;
        if (steps[i].through) {
            if (!best_accumulator(search, prefix, steps[i].through, v, true, true, &filling)) continue;
            loop.keys = filling.fingerprint, after.path[after.last] = inside(prefix, loop.keys);
            begin(&part, (ss_move){.kind = OVER_KEYS, .at = v}, after.last, running, 1);
            append(&part, &filling);
        } else {
            after.path[after.last] = along.fingerprint;
            begin(&part, along, fingerprint, running + (fused ? 0 : set_cost(prefix, v, false)), 1);
        }
        if (finish_body(search, &loop, region & ~BIT(v), outputs, budget, &part)) found |= keep_if_cheaper(best, &part, &budget);
    }
    return found;
}

/* The whole nest below a root. Its first move names the root. */
static bool best_nest(ss_search *search, const prefix_t *root, double budget, part_t *best) {
    const shape_t *shape = root->shape;
    mask_t outputs = 0;
    for (int v = 0; v < shape->size; v++) outputs |= (shape->vertex[v].role > 0) << v;
    loop_t loop = {.prefix = root, .turns = turns(root, 0)};
    part_t part;
    const ss_move start = {ALONG, root->order[0], .fingerprint = root->path[0]};
    begin(&part, start, 0, root->place == IN_LISTS || is_paid(search, start) ? 0 : matrix_cost(root), 1);
    return finish_body(search, &loop, BELOW(shape->size) & ~root->fixed, outputs, budget, &part) && keep_if_cheaper(best, &part, &budget);
}

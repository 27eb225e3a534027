/* Random networks with a graph's degrees, by switching edges.
 *
 * Edge e has the ends 2e and 2e + 1, and a switch swaps the vertices at two ends of the same sort.
 * So each vertex keeps its number of ends of each sort: heads, tails, ends of mutual pairs. A move
 * that would make a loop or join a pair twice is refused, but still counts as a step. Each move is
 * as likely as its reverse, so in the limit all networks are equally likely.
 *
 * Single switches cannot reach every network; they cannot turn a directed triangle round. So some
 * moves are runs of switches, of which only the outcome must be a simple graph. */
#include "call.h"
#include "sampling/splitmix.h"

enum { BATCH = 32, MAX_RUN = 32, CACHED_WORDS = 1 << 16 };

/* The edges of one kind are consecutive. Their two ends are of one sort if they are symmetric. */
typedef struct {
    uint32_t first, count, symmetric;
} edge_kind;

typedef struct {
    int64_t vertex_count, edge_count;
    const int64_t *offsets;
    const vertex_t *ends;
    const uint32_t *kind_of;
    const edge_kind *kinds;
    uint64_t seed;
    int64_t steps;
    bool one_kind;
} null_model;

typedef struct {
    ss_call *call;
    null_model model;
    uint64_t state; /* of the random numbers */
    vertex_t *ends;
    bool is_matrix;  /* the adjacent pairs are a bit matrix if that is small, else a hash table */
    uint64_t *pairs; /* in the table, linear probing and zero for an empty slot */
    size_t words;
    int64_t *fill;
    uint32_t *unsorted;
    vertex_t *neighbours; /* the result, with the graph's own offsets */
    uint32_t *end_at;     /* for each entry, the end that is at its row */
} random_network;

/* Gives false if memory runs out. Either way, end with free_network. */
static bool start_network(random_network *net, ss_call *call, null_model model) {
    const size_t ends = 2 * model.edge_count + 1;
    const size_t matrix = (size_t)model.vertex_count * model.vertex_count / 64 + 1;
    size_t table = 64;
    while (2 * table < 3 * ends) table *= 2;
    const bool is_matrix = matrix <= 2 * table || matrix < CACHED_WORDS / 8;
    const size_t words = is_matrix ? matrix : table;
    model.one_kind = model.edge_count && model.kinds->count == model.edge_count;
    *net = (random_network){
        .call = call,
        .model = model,
        .ends = malloc(ends * sizeof(vertex_t)),
        .is_matrix = is_matrix,
        .pairs = malloc(words * sizeof(uint64_t)),
        .words = words,
        .fill = malloc((model.vertex_count + 1) * sizeof(int64_t)),
        .unsorted = malloc(ends * sizeof(uint32_t)),
        .neighbours = malloc(ends * sizeof(vertex_t)),
        .end_at = malloc(ends * sizeof(uint32_t)),
    };
    return net->ends && net->pairs && net->fill && net->unsorted && net->neighbours && net->end_at;
}

static void free_network(random_network *net) {
    free(net->ends), free(net->pairs), free(net->fill), free(net->unsorted);
    free(net->neighbours), free(net->end_at);
}

/* Never zero, unless the pair is a loop. */
SS_INLINE uint64_t pair_key(const random_network *net, vertex_t u, vertex_t v) {
    const vertex_t low = u < v ? u : v;
    return (uint64_t)low * net->model.vertex_count + (u ^ v ^ low);
}

SS_INLINE size_t home_slot(const random_network *net, uint64_t key) {
    return key * 0x9E3779B97F4A7C15u >> (64 - __builtin_ctzll(net->words));
}

SS_INLINE size_t find_slot(const random_network *net, uint64_t key) {
    size_t slot = home_slot(net, key);
    while (net->pairs[slot] && net->pairs[slot] != key) slot = (slot + 1) & (net->words - 1);
    return slot;
}

SS_INLINE void fetch_pair(const random_network *net, vertex_t u, vertex_t v) {
    const uint64_t key = pair_key(net, u, v);
    __builtin_prefetch(net->pairs + (net->is_matrix ? key / 64 : home_slot(net, key)));
}

SS_INLINE bool can_join(const random_network *net, vertex_t u, vertex_t v) {
    const uint64_t key = pair_key(net, u, v);
    if (net->is_matrix) return (u != v) & !(net->pairs[key / 64] >> key % 64 & 1);
    return u != v && !net->pairs[find_slot(net, key)];
}

SS_INLINE void join(random_network *net, vertex_t u, vertex_t v) {
    const uint64_t key = pair_key(net, u, v);
    if (net->is_matrix) net->pairs[key / 64] |= (uint64_t)1 << key % 64;
    else net->pairs[find_slot(net, key)] = key;
}

SS_INLINE void part(random_network *net, vertex_t u, vertex_t v) {
    const uint64_t key = pair_key(net, u, v), mask = net->words - 1;
    if (net->is_matrix) {
        net->pairs[key / 64] &= ~((uint64_t)1 << key % 64);
        return;
    }
    size_t gap = find_slot(net, key); /* later keys move back into it, so that none is cut off */
    for (size_t slot = (gap + 1) & mask; net->pairs[slot]; slot = (slot + 1) & mask)
        if (((slot - home_slot(net, net->pairs[slot])) & mask) >= ((slot - gap) & mask))
            net->pairs[gap] = net->pairs[slot], gap = slot;
    net->pairs[gap] = 0;
}

typedef struct {
    uint32_t a, b;
} end_pair;

/* Two ends of one sort. The choice does not depend on the network, as reversibility needs. */
SS_INLINE end_pair pick_ends(const null_model *model, uint64_t random) {
    const uint32_t a = (random >> 32) * (2 * model->edge_count) >> 32;
    const edge_kind kind = model->kinds[model->one_kind ? 0 : model->kind_of[a / 2]];
    const uint32_t b = 2 * kind.first + ((uint64_t)(uint32_t)random * (2 * kind.count) >> 32);
    return (end_pair){a, b ^ ((a ^ b) & !kind.symmetric)};
}

SS_INLINE void swap_ends(vertex_t *ends, end_pair pair) {
    const vertex_t held = ends[pair.a];
    ends[pair.a] = ends[pair.b], ends[pair.b] = held;
}

SS_INLINE bool try_switch(random_network *net, end_pair pair) {
    const vertex_t *ends = net->ends;
    const vertex_t u = ends[pair.a], x = ends[pair.a ^ 1], v = ends[pair.b], y = ends[pair.b ^ 1];
    if (!((int)can_join(net, v, x) & (int)can_join(net, u, y))) return false;
    part(net, u, x), part(net, v, y), join(net, v, x), join(net, u, y);
    swap_ends(net->ends, pair);
    return true;
}

/* Tries some single switches, and gives the number made. The choices do not depend on the network,
 * so the memory that they will read can be fetched beforehand. */
static uint64_t try_switches(random_network *net, int count) {
    random_network own = *net; /* which no store can alias, so it stays in registers */
    end_pair pairs[BATCH];
    uint64_t made = 0;
    for (int i = 0; i < count; i++) pairs[i] = pick_ends(&own.model, next_random(&own.state));
    net->state = own.state;
    if (own.is_matrix && own.words < CACHED_WORDS) {
        for (int i = 0; i < count; i++) made += try_switch(&own, pairs[i]);
        return made;
    }
    for (int i = 0; i < count; i++)
        __builtin_prefetch(own.ends + pairs[i].a), __builtin_prefetch(own.ends + pairs[i].b);
    for (int i = 0; i < count; i++) {
        const vertex_t *first = own.ends + pairs[i].a, *second = own.ends + pairs[i].b;
        const vertex_t x = own.ends[pairs[i].a ^ 1], y = own.ends[pairs[i].b ^ 1];
        fetch_pair(&own, *first, x), fetch_pair(&own, *first, y);
        fetch_pair(&own, *second, x), fetch_pair(&own, *second, y);
    }
    for (int i = 0; i < count; i++) made += try_switch(&own, pairs[i]);
    return made;
}

/* A run of two switches or more, each length half as likely as the one before. */
static __attribute__((noinline)) void try_run(random_network *net) {
    const int length = 2 + __builtin_ctzll(next_random(&net->state) | (uint64_t)1 << (MAX_RUN - 2));
    end_pair run[MAX_RUN];
    vertex_t *edges[2 * MAX_RUN];
    int count = 0, joined = 0;
    for (int i = 0; i < 2 * length; i++) {
        if (i % 2 == 0) run[i / 2] = pick_ends(&net->model, next_random(&net->state));
        edges[count] = net->ends + ((i % 2 ? run[i / 2].b : run[i / 2].a) & ~1u);
        int first = 0;
        while (edges[first] != edges[count]) first++;
        count += first == count;
    }
    for (int i = 0; i < count; i++) part(net, edges[i][0], edges[i][1]);
    for (int i = 0; i < length; i++) swap_ends(net->ends, run[i]);
    for (; joined < count && can_join(net, edges[joined][0], edges[joined][1]); joined++)
        join(net, edges[joined][0], edges[joined][1]);
    if (joined == count) return;
    for (int i = 0; i < joined; i++) part(net, edges[i][0], edges[i][1]);
    for (int i = length - 1; i >= 0; i--) swap_ends(net->ends, run[i]);
    for (int i = 0; i < count; i++) join(net, edges[i][0], edges[i][1]);
}

/* Groups the ends by vertex, and then goes through the vertices in order, which sorts the rows. */
static void write_rows(random_network *net) {
    const null_model *model = &net->model;
    memcpy(net->fill, model->offsets, model->vertex_count * sizeof *net->fill);
    for (uint32_t end = 0; end < 2 * model->edge_count; end++)
        net->unsorted[net->fill[net->ends[end]]++] = end;
    memcpy(net->fill, model->offsets, model->vertex_count * sizeof *net->fill);
    for (int64_t i = 0; i < 2 * model->edge_count; i++) {
        const uint32_t end = net->unsorted[i];
        const int64_t entry = net->fill[net->ends[end ^ 1]]++;
        net->neighbours[entry] = net->ends[end], net->end_at[entry] = end ^ 1;
    }
}

/* Makes the network of this number, from the graph itself: it depends on no other, nor on the
 * thread. Gives the number of single switches that were made. */
static uint64_t make_network(random_network *net, uint64_t number) {
    const null_model *model = &net->model;
    uint64_t made = 0;
    net->state = splitmix(splitmix(model->seed + 1) + number);
    memcpy(net->ends, model->ends, 2 * model->edge_count * sizeof *net->ends);
    memset(net->pairs, 0, net->words * sizeof *net->pairs);
    for (int64_t e = 0; e < model->edge_count; e++)
        join(net, net->ends[2 * e], net->ends[2 * e + 1]);
    /* A run is dear, and matters only where few single switches succeed: in small graphs. */
    const int64_t batches_per_run = 1 + model->edge_count / 32;
    int64_t batches = 0;
    for (int64_t left = model->steps; left > 0 && !ss_stopped(net->call); left -= BATCH) {
        made += try_switches(net, left < BATCH ? left : BATCH);
        if (++batches == batches_per_run) try_run(net), batches = 0;
    }
    write_rows(net);
    return made;
}

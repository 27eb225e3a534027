/* A shape's canonical form and the orbits of its vertices, without listing its automorphisms. */

/* Isomorphic connected shapes have equal forms. */
typedef struct {
    shape_t shape;
    uint8_t place[MAX_VERTICES]; /* where each vertex of the original went */
    uint8_t orbit[MAX_VERTICES]; /* the lowest vertex of the original in each one's orbit */
} form_t;

/* A colouring gives each vertex the number of vertices with a lower key. Says if all differ. */
static bool colour_by(const uint64_t *key, int vertices, uint8_t *colour) {
    int total = 0;
    for (int v = 0; v < vertices; v++) {
        int lower = 0;
        for (int u = 0; u < vertices; u++) lower += key[u] < key[v];
        colour[v] = (uint8_t)lower;
        total += lower;
    }
    return 2 * total == vertices * (vertices - 1);
}

SS_INLINE uint64_t scramble(uint64_t x) {
    x = (x + 1) * 0x9e3779b97f4a7c15u;
    return (x ^ x >> 32) * 0xd6e8feb86659fd93u;
}

/* Splits colours by their neighbours' colours. A clash of hashes only leaves more to the search. */
static bool refine(const shape_t *shape, uint8_t *colour) {
    for (;;) {
        uint64_t key[MAX_VERTICES];
        uint8_t before[MAX_VERTICES];
        for (int v = 0; v < shape->vertices; v++) key[v] = 0;
        for (int e = 0; e < shape->edges; e++) {
            int source = edge_source(shape->edge[e]), target = edge_target(shape->edge[e]);
            uint64_t label = (uint64_t)edge_label(shape->edge[e]) << 9;
            key[source] += scramble(label | colour[target]);
            key[target] += scramble(label | shape->directed << 8 | colour[source]);
        }
        for (int v = 0; v < shape->vertices; v++)
            key[v] = (uint64_t)(before[v] = colour[v]) << 58 | key[v] >> 6;
        if (colour_by(key, shape->vertices, colour)) return true;
        if (!memcmp(before, colour, shape->vertices)) return false;
    }
}

/* The search for the least numbering, by singling out one vertex after another (McKay, 1981). */
typedef struct {
    const shape_t *shape;
    form_t *least;
    uint8_t path[MAX_VERTICES], least_path[MAX_VERTICES];
} numbering;

static void join_orbits(numbering *search, int a, int b) {
    uint8_t *orbit = search->least->orbit;
    uint8_t low = orbit[a] < orbit[b] ? orbit[a] : orbit[b], high = orbit[a] ^ orbit[b] ^ low;
    for (int v = high; v < search->shape->vertices; v++)
        if (orbit[v] == high) orbit[v] = low;
}

/* Gives the depth to go on from: an automorphism shows a whole branch to be a copy. */
static int try_numbering(numbering *search, const uint8_t *place, int depth) {
    form_t *least = search->least;
    shape_t moved;
    shape_move(search->shape, place, &moved);
    int order = least->shape.vertices
                    ? memcmp(moved.edge, least->shape.edge, moved.edges * sizeof *moved.edge)
                    : -1;
    if (order < 0) {
        least->shape = moved;
        memcpy(least->place, place, moved.vertices);
        memcpy(search->least_path, search->path, depth);
    }
    if (order) return depth;
    uint8_t holder[MAX_VERTICES];
    for (int v = 0; v < moved.vertices; v++) holder[least->place[v]] = (uint8_t)v;
    for (int v = 0; v < moved.vertices; v++) join_orbits(search, v, holder[place[v]]);
    int shared = 0;
    while (search->path[shared] == search->least_path[shared]) shared++;
    return shared;
}

static int number_from(numbering *search, uint8_t *colour, int depth) {
    const shape_t *shape = search->shape;
    if (refine(shape, colour)) return try_numbering(search, colour, depth);
    members_t seen = 0, repeated = 0, cell = 0;
    for (int v = 0; v < shape->vertices; v++) {
        repeated |= seen & MEMBER(colour[v]);
        seen |= MEMBER(colour[v]);
    }
    for (int v = 0; v < shape->vertices; v++)
        if (colour[v] == __builtin_ctzll(repeated)) cell |= MEMBER(v);
    unsigned first = __builtin_ctzll(cell);
    EACH_MEMBER(chosen, cell) {
        if (chosen != first && shape_twins(shape, first, chosen)) {
            join_orbits(search, first, chosen);
            continue;
        }
        uint8_t finer[MAX_VERTICES];
        memcpy(finer, colour, shape->vertices);
        EACH_MEMBER(other, cell & ~MEMBER(chosen)) finer[other]++;
        search->path[depth] = (uint8_t)chosen;
        int resume = number_from(search, finer, depth + 1);
        if (resume < depth) return resume;
    }
    return depth;
}

static void walk_from(const members_t *neighbours, int v, members_t *seen, uint8_t *place) {
    place[v] = (uint8_t)member_count(*seen);
    *seen |= MEMBER(v);
    while (neighbours[v] & ~*seen)
        walk_from(neighbours, __builtin_ctzll(neighbours[v] & ~*seen), seen, place);
}

/* Numbers depth first from a vertex of the lowest degree, which is how a person would write it. */
static void number_by_walk(form_t *form) {
    shape_t shape = form->shape;
    members_t neighbours[MAX_VERTICES], seen = 0;
    uint8_t place[MAX_VERTICES];
    shape_neighbours(&shape, neighbours);
    int start = 0;
    for (int v = 1; v < shape.vertices; v++)
        if (member_count(neighbours[v]) < member_count(neighbours[start])) start = v;
    walk_from(neighbours, start, &seen, place);
    shape_move(&shape, place, &form->shape);
    for (int v = 0; v < shape.vertices; v++) form->place[v] = place[form->place[v]];
}

/* The shape must be connected. */
static void canonise(const shape_t *shape, form_t *form) {
    numbering search = {.shape = shape, .least = form};
    uint64_t key[MAX_VERTICES] = {0};
    uint8_t colour[MAX_VERTICES];
    for (int v = 0; v < shape->vertices; v++) {
        key[v] = (uint32_t)shape->label[v];
        form->orbit[v] = (uint8_t)v;
    }
    colour_by(key, shape->vertices, colour);
    form->shape.vertices = 0;
    number_from(&search, colour, 0);
    number_by_walk(form);
}

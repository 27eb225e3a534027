/* A pattern as a DFS code: its edges in the order of a depth-first walk (Yan and Han, gSpan, 2002).
 *
 * Vertices are numbered as they are reached. A forward edge reaches a new one, from the rightmost
 * path: that from vertex 0 to the newest. A backward edge runs from the newest vertex to that path.
 * The least of a pattern's codes is its canonical form, and each prefix of it is canonical too. */

enum { MAX_VERTICES = 32, MAX_EDGES = 64 };

typedef struct {
    uint32_t kind;
    uint8_t source, target;
} code_edge;

typedef struct {
    uint32_t kind;
    uint8_t target, edge;
} code_half_edge;

typedef struct {
    int vertices, edges;
    code_edge edge[MAX_EDGES];
    uint8_t parent[MAX_VERTICES], degree[MAX_VERTICES];
    uint64_t incident[MAX_VERTICES]; /* a set of edges */
    code_half_edge half_edges[MAX_VERTICES][MAX_EDGES];
} dfs_code;

#define BIT(i) ((uint64_t)1 << (i))
#define EACH_CODE_HALF_EDGE(h, code, v)                                                   \
    for (const code_half_edge *h = (code)->half_edges[v], *h##_end = h + (code)->degree[v]; \
         h < h##_end; h++)

SS_INLINE bool is_forward(code_edge edge) { return edge.target > edge.source; }

/* Orders the edges that may come next: backward ones first, and then from the deepest vertex up. */
SS_INLINE uint64_t edge_rank(code_edge edge) {
    uint64_t place = is_forward(edge) ? 2 * MAX_VERTICES - edge.source : MAX_VERTICES - edge.target;
    return place << 32 | edge.kind;
}

/* An edge as one number, which is how Python holds it. */
SS_INLINE int64_t pack_edge(code_edge edge) {
    return (int64_t)edge.kind << 16 | edge.source << 8 | edge.target;
}

SS_INLINE code_edge unpack_edge(int64_t packed) {
    return (code_edge){(uint32_t)(packed >> 16), (uint8_t)(packed >> 8), (uint8_t)packed};
}

SS_INLINE void attach_end(dfs_code *code, int v, int other, uint32_t kind) {
    code->half_edges[v][code->degree[v]++] = (code_half_edge){kind, other, code->edges};
    code->incident[v] |= BIT(code->edges);
}

/* A code with no edges has one vertex, and is otherwise zero. */
static void code_push(dfs_code *code, code_edge edge, const edge_kind *kinds) {
    if (is_forward(edge)) code->parent[code->vertices++] = edge.source;
    attach_end(code, edge.source, edge.target, edge.kind);
    attach_end(code, edge.target, edge.source, (uint32_t)kinds[edge.kind].inverse);
    code->edge[code->edges++] = edge;
}

static void code_pop(dfs_code *code) {
    code_edge edge = code->edge[--code->edges];
    code->vertices -= is_forward(edge);
    code->degree[edge.source]--;
    code->degree[edge.target]--;
    code->incident[edge.source] &= ~BIT(code->edges);
    code->incident[edge.target] &= ~BIT(code->edges);
}

/* Whether edge e reaches a leaf just like the one before it, so that the two can be exchanged. */
SS_INLINE bool adds_twin(const dfs_code *code, int e) {
    return e && is_forward(code->edge[e - 1]) &&
           edge_rank(code->edge[e - 1]) == edge_rank(code->edge[e]);
}

/* Another walk of the same pattern, which has so far written the same code. */
typedef struct {
    const dfs_code *code;
    uint8_t vertex_at[MAX_VERTICES], number_of[MAX_VERTICES];
} rival_walk;

enum comparison { SMALLER, EQUAL, LARGER };

/* Takes the least of the backward edges that are `due`, if it is the one that the code has. */
SS_INLINE enum comparison walk_backward(const rival_walk *walk, code_edge wanted, uint64_t due,
                                        uint64_t *taken) {
    const dfs_code *code = walk->code;
    int v = walk->vertex_at[wanted.source];
    enum comparison result = LARGER;
    EACH_CODE_HALF_EDGE(h, code, v) {
        if (!(due & BIT(h->edge))) continue;
        uint64_t rank = edge_rank((code_edge){h->kind, wanted.source, walk->number_of[h->target]});
        if (rank < edge_rank(wanted)) return SMALLER;
        if (rank == edge_rank(wanted)) result = EQUAL, *taken |= BIT(h->edge);
    }
    return result;
}

/* Compares every way to go on from edge e with the code. `taken` is the edges that the walk has
 * written, `touched` those with an end among its vertices, and `inside` those with both.
 *
 * A walk that ends EQUAL is an automorphism. It shows all the walks that left the code's `own` at
 * the same point to be copies of others, so they are skipped. */
static enum comparison walk_on(rival_walk *walk, int e, uint64_t taken, uint64_t touched,
                               uint64_t inside, bool own) {
    const dfs_code *code = walk->code;
    int newest = code->edge[e - 1].target;
    for (; e < code->edges && !is_forward(code->edge[e]); e++) {
        enum comparison result = walk_backward(walk, code->edge[e], inside & ~taken, &taken);
        if (result != EQUAL) return result;
    }
    if (e == code->edges) return EQUAL;
    code_edge wanted = code->edge[e];
    if (inside & ~taken) return SMALLER;
    for (int deeper = newest; deeper != wanted.source; deeper = code->parent[deeper])
        if (code->incident[walk->vertex_at[deeper]] & ~taken) return SMALLER;

    int v = walk->vertex_at[wanted.source];
    bool leaf_tried = false;
    EACH_CODE_HALF_EDGE(h, code, v) {
        if (taken & BIT(h->edge) || h->kind > wanted.kind) continue;
        if (h->kind < wanted.kind) return SMALLER;
        bool still_own = own && h->edge == e, leaf = code->degree[h->target] == 1;
        if (leaf && leaf_tried && !still_own) continue;
        leaf_tried |= leaf;
        walk->vertex_at[wanted.target] = h->target;
        walk->number_of[h->target] = wanted.target;
        uint64_t reached = code->incident[h->target];
        enum comparison result = walk_on(walk, e + 1, taken | BIT(h->edge), touched | reached,
                                         inside | (touched & reached), still_own);
        if (result == SMALLER || (result == EQUAL && !own)) return result;
    }
    return LARGER;
}

/* Whether no walk gives a smaller code. No half-edge may be of a lower kind than the first. */
static bool is_canonical(const dfs_code *code) {
    rival_walk walk = {.code = code};
    for (int v = code->vertices - 1; v >= 0; v--)
        EACH_CODE_HALF_EDGE(h, code, v) {
            if (h->kind != code->edge[0].kind) continue;
            walk.number_of[walk.vertex_at[0] = v] = 0;
            walk.number_of[walk.vertex_at[1] = h->target] = 1;
            uint64_t first = code->incident[v], second = code->incident[h->target];
            bool own = !v && !h->edge;
            if (walk_on(&walk, 1, BIT(h->edge), first | second, first & second, own) == SMALLER)
                return false;
        }
    return true;
}

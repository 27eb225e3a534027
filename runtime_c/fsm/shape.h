/* Small labelled patterns that a kernel makes for itself.
 *
 * A pair of vertices may carry several edges, with different labels or directions. */

/* One more of each than a result may have, so that a search can tell when it passes the limit. */
enum { MAX_VERTICES = 33, MAX_EDGES = 65 };

typedef uint64_t members_t; /* a set of a shape's vertices */

#define MEMBER(v) ((members_t)1 << (v))
#define EACH_MEMBER(v, set) \
    for (members_t v##_left = (set), v; v##_left && (v = __builtin_ctzll(v##_left), true); \
         v##_left &= v##_left - 1)

SS_INLINE int member_count(members_t set) { return __builtin_popcountll(set); }

typedef struct {
    bool directed;
    int vertices, edges;
    int32_t label[MAX_VERTICES];
    int64_t edge[MAX_EDGES]; /* sorted; an undirected edge runs upwards */
} shape_t;

SS_INLINE int edge_source(int64_t edge) { return (int)(edge >> 40); }
SS_INLINE int edge_target(int64_t edge) { return (int)(edge >> 32 & 255); }
SS_INLINE int32_t edge_label(int64_t edge) { return (int32_t)edge; }

SS_INLINE int64_t make_edge(const shape_t *shape, int source, int target, int32_t label) {
    bool turn = !shape->directed && source > target;
    int64_t ends = turn ? target << 8 | source : source << 8 | target;
    return ends << 32 | label;
}

static bool shape_has(const shape_t *shape, int source, int target, int32_t label) {
    int64_t wanted = make_edge(shape, source, target, label);
    for (int e = 0; e < shape->edges; e++)
        if (shape->edge[e] == wanted) return true;
    return false;
}

SS_INLINE int shape_add_vertex(shape_t *shape, int32_t label) {
    shape->label[shape->vertices] = label;
    return shape->vertices++;
}

/* Edge labels are never negative. */
static void shape_add_edge(shape_t *shape, int source, int target, int32_t label) {
    int64_t edge = make_edge(shape, source, target, label);
    int at = shape->edges++;
    for (; at && shape->edge[at - 1] > edge; at--) shape->edge[at] = shape->edge[at - 1];
    shape->edge[at] = edge;
}

/* A row holds the two sizes, the vertex labels, the edges, and zeros up to its width. */
static void shape_write(const shape_t *shape, int64_t *row, int width) {
    int at = 0;
    row[at++] = shape->vertices;
    row[at++] = shape->edges;
    for (int v = 0; v < shape->vertices; v++) row[at++] = shape->label[v];
    for (int e = 0; e < shape->edges; e++) row[at++] = shape->edge[e];
    while (at < width) row[at++] = 0;
}

static void shape_read(shape_t *shape, const int64_t *row, bool directed) {
    shape->directed = directed;
    shape->vertices = (int)*row++;
    shape->edges = (int)*row++;
    for (int v = 0; v < shape->vertices; v++) shape->label[v] = (int32_t)*row++;
    for (int e = 0; e < shape->edges; e++) shape->edge[e] = *row++;
}

static void shape_neighbours(const shape_t *shape, members_t *neighbours) {
    for (int v = 0; v < shape->vertices; v++) neighbours[v] = 0;
    for (int e = 0; e < shape->edges; e++) {
        int source = edge_source(shape->edge[e]), target = edge_target(shape->edge[e]);
        neighbours[source] |= MEMBER(target);
        neighbours[target] |= MEMBER(source);
    }
}

/* The same shape with each vertex v moved to place[v]. */
static void shape_move(const shape_t *shape, const uint8_t *place, shape_t *moved) {
    moved->directed = shape->directed;
    moved->vertices = shape->vertices;
    moved->edges = 0;
    for (int v = 0; v < shape->vertices; v++) moved->label[place[v]] = shape->label[v];
    for (int e = 0; e < shape->edges; e++) {
        int64_t edge = shape->edge[e];
        shape_add_edge(moved, place[edge_source(edge)], place[edge_target(edge)], edge_label(edge));
    }
}

/* Whether exchanging two vertices, and moving no other, is an automorphism. */
static bool shape_twins(const shape_t *shape, int a, int b) {
    for (int e = 0; e < shape->edges; e++) {
        int s = edge_source(shape->edge[e]), t = edge_target(shape->edge[e]);
        int source = s == a ? b : s == b ? a : s, target = t == a ? b : t == b ? a : t;
        if ((source != s || target != t) &&
            !shape_has(shape, source, target, edge_label(shape->edge[e])))
            return false;
    }
    return shape->label[a] == shape->label[b];
}

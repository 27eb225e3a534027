/* Frequent patterns with one number of edges, and the place of their children in the tree. */

typedef struct {
    const int64_t *rows; /* canonical shapes in memcmp's order; the last cell counts domain words */
    int64_t count, width;
    bool complete; /* no other pattern with this many edges is frequent */
    const int64_t *domain_at;
    const uint64_t *domains; /* for each vertex in turn, a superset of its domain */
} frontier;

/* What every stage is given. */
typedef struct {
    ss_call *call;
    relation_index index;
    frontier parents;
    int64_t threshold;
    bool directed;
    int64_t graph_count;     /* of a collection, whose support is in graphs; else 0 */
    const int32_t *graph_of; /* each place's graph, class after class */
} mining;

enum { ABSENT = -1, DISCONNECTED = -2, DROPPED = 255 };

/* A child's row has room for one more vertex and one more edge. */
SS_INLINE int child_width(const mining *job) { return (int)job->parents.width + 2; }

SS_INLINE void read_parent(const mining *job, int64_t at, shape_t *shape) {
    shape_read(shape, job->parents.rows + at * job->parents.width, job->directed);
}

static void find_domains(const mining *job, int64_t at, const shape_t *shape,
                         const uint64_t **domains) {
    const uint64_t *next = job->parents.domains + job->parents.domain_at[at];
    for (int v = 0; v < shape->vertices; v++) {
        domains[v] = next;
        next += class_words(job->index.class_start, shape->label[v]);
    }
}

static int64_t find_parent(const frontier *parents, const shape_t *shape) {
    int64_t row[2 + MAX_VERTICES + MAX_EDGES], low = 0, high = parents->count;
    shape_write(shape, row, 0);
    size_t bytes = (2 + shape->vertices + shape->edges) * sizeof *row;
    while (low < high) {
        int64_t middle = (low + high) / 2;
        int order = memcmp(row, parents->rows + middle * parents->width, bytes);
        if (!order) return middle;
        if (order < 0) high = middle;
        else low = middle + 1;
    }
    return ABSENT;
}

static void count_degrees(const shape_t *shape, uint8_t *degree) {
    memset(degree, 0, MAX_VERTICES);
    for (int e = 0; e < shape->edges; e++) {
        degree[edge_source(shape->edge[e])]++;
        degree[edge_target(shape->edge[e])]++;
    }
}

/* The end that has no other edge, or DROPPED if there is none. */
SS_INLINE int leaf_of(int64_t edge, const uint8_t *degree) {
    int source = edge_source(edge), target = edge_target(edge);
    return degree[target] == 1 ? target : degree[source] == 1 ? source : DROPPED;
}

static bool connected(const shape_t *shape) {
    members_t neighbours[MAX_VERTICES], reached = 1, visited = 0;
    shape_neighbours(shape, neighbours);
    while (reached != visited) {
        int v = __builtin_ctzll(reached & ~visited);
        visited |= MEMBER(v);
        reached |= neighbours[v];
    }
    return member_count(reached) == shape->vertices;
}

/* Looks among the parents for the shape less one edge, and less the leaf that this leaves alone.
 * The form's places are those of the whole shape's vertices. */
static int64_t find_part(const frontier *parents, const shape_t *shape, int edge, form_t *form) {
    uint8_t degree[MAX_VERTICES];
    count_degrees(shape, degree);
    int leaf = leaf_of(shape->edge[edge], degree);
    if (leaf == DROPPED && shape->edges < shape->vertices) return DISCONNECTED;
    shape_t part;
    part.directed = shape->directed;
    part.vertices = part.edges = 0;
    for (int v = 0; v < shape->vertices; v++)
        if (v != leaf) shape_add_vertex(&part, shape->label[v]);
    for (int e = 0; e < shape->edges; e++) {
        int source = edge_source(shape->edge[e]), target = edge_target(shape->edge[e]);
        if (e != edge)
            shape_add_edge(&part, source - (source > leaf), target - (target > leaf),
                           edge_label(shape->edge[e]));
    }
    if (leaf == DROPPED && !connected(&part)) return DISCONNECTED;
    canonise(&part, form);
    if (leaf != DROPPED) {
        memmove(form->place + leaf + 1, form->place + leaf, part.vertices - leaf);
        form->place[leaf] = DROPPED;
    }
    return find_parent(parents, &form->shape);
}

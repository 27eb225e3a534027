/* A collection of graphs, cut down to its frequent edges and numbered graph by graph.
 *
 * A half-edge is an edge as one of its ends sees it. Its `kind` stands for three things: the label
 * at that end, the edge's type (twice its label, plus 1 against an arc), and the far label.
 * Rare kinds get low numbers, so that a pattern's code starts where it has the fewest embeddings. A
 * kind and its inverse have adjacent numbers, or the same one. */

typedef struct {
    int64_t from, type, to;
    int64_t support, half_edges;
    int64_t inverse;
    int64_t first;      /* where its half-edges start in `ends_by_kind` */
    int64_t last;       /* while it is built: the last graph, or half-edge, that had it */
    int64_t leads_on;   /* whether any of its targets is not a leaf */
} edge_kind;

typedef struct {
    vertex_t target;
    uint32_t kind;
    /* Leaves of one kind at one vertex are twins, and a search takes them in order. This is the
     * twin before the target, or else the source: a vertex that must be in use already. */
    vertex_t after;
} half_edge;

typedef struct {
    const edge_kind *kinds;
    int64_t kind_count, max_degree;
    const uint32_t *starts; /* of each vertex's half-edges */
    const half_edge *half_edges; /* in each row, by falling kind and then by rising target */
    const uint32_t *graph_of;
    const vertex_t (*ends_by_kind)[2]; /* graph by graph within each kind */
} database;

#define EACH_HALF_EDGE(h, data, v)                                     \
    for (const half_edge *h = (data)->half_edges + (data)->starts[v],  \
                         *h##_end = (data)->half_edges + (data)->starts[(v) + 1]; h < h##_end; h++)

/* The same for the kinds from `lowest` up, which a row has first. */
#define EACH_HALF_EDGE_FROM(h, lowest, data, v)                                       \
    for (const half_edge *h = (data)->half_edges + (data)->starts[v],                 \
                         *h##_end = (data)->half_edges + (data)->starts[(v) + 1];     \
         h < h##_end && h->kind >= (lowest); h++)

/* The graph that a database is built from. The caller owns all memory. */
typedef struct {
    const int64_t *offsets;
    const vertex_t *neighbours;
    const int32_t *types, *labels; /* NULL when all are 0; a label of -1 takes no part */
    const int32_t *graph_of;
    int64_t *slots; /* a hash table of 2^slot_bits places in `kinds`, counted from 1 */
    int slot_bits;
    edge_kind *kinds;
} database_source;

SS_INLINE int64_t *slot_of(const database_source *source, int64_t from, int64_t type, int64_t to) {
    uint64_t key = ((uint64_t)from << 42) + ((uint64_t)type << 21) + (uint64_t)to;
    uint64_t at = key * 0x9e3779b97f4a7c15u >> (64 - source->slot_bits);
    for (; source->slots[at]; at = (at + 1) & (((uint64_t)1 << source->slot_bits) - 1)) {
        const edge_kind *held = &source->kinds[source->slots[at] - 1];
        if (held->from == from && held->type == type && held->to == to) break;
    }
    return &source->slots[at];
}

/* Lists every kind that occurs, with its support. Each half-edge's place in that list, counted from
 * 1, goes in `listed_as`. Gives the length of the list. */
static int64_t count_kinds(const database_source *source, const vertex_t *order, int64_t vertices,
                           uint32_t *listed_as) {
    int64_t count = 0;
    for (const vertex_t *v = order; v < order + vertices; v++) {
        int64_t from = source->labels ? source->labels[*v] : 0, graph = source->graph_of[*v];
        for (int64_t at = source->offsets[*v], end = source->offsets[*v + 1]; at < end; at++) {
            int64_t to = source->labels ? source->labels[source->neighbours[at]] : 0;
            int64_t type = source->types ? source->types[at] : 0;
            listed_as[at] = 0;
            if (from < 0 || to < 0) continue;
            int64_t *slot = slot_of(source, from, type, to);
            if (!*slot) {
                source->kinds[count] = (edge_kind){from, type, to, .last = -1};
                *slot = ++count;
            }
            edge_kind *kind = &source->kinds[(listed_as[at] = (uint32_t)*slot) - 1];
            kind->support += kind->last != graph;
            kind->last = graph;
            kind->half_edges++;
        }
    }
    return count;
}

SS_INLINE void sort_key(const edge_kind *kind, int64_t *key) {
    bool turned = kind->from > kind->to;
    key[0] = kind->half_edges;
    key[1] = turned ? kind->to : kind->from;
    key[2] = turned ? kind->from : kind->to;
    key[3] = kind->type / 2;
    key[4] = kind->inverse; /* which of the two ways an arc runs, while the kinds are sorted */
    key[5] = turned || (kind->from == kind->to && kind->type % 2);
}

static int kind_order(const void *first, const void *second) {
    int64_t a[6], b[6];
    sort_key(first, a);
    sort_key(second, b);
    for (int i = 0; i < 6; i++)
        if (a[i] != b[i]) return a[i] < b[i] ? -1 : 1;
    return 0;
}

/* Copies the frequent kinds to `kept`, in order. `kind_of` gets the number of each listed kind,
 * counted from 1. Gives how many are kept. */
static int64_t keep_frequent(const database_source *source, int64_t listed, int64_t threshold,
                             bool directed, edge_kind *kept, uint32_t *kind_of) {
    int64_t count = 0, first = 0;
    for (const edge_kind *each = source->kinds; each < source->kinds + listed; each++) {
        if (each->support < threshold) continue;
        kept[count] = *each;
        kept[count++].inverse =
            directed && each->from != each->to && (each->from > each->to) != each->type % 2;
    }
    qsort(kept, count, sizeof *kept, kind_order);
    for (int64_t k = 0; k < count; k++)
        kind_of[*slot_of(source, kept[k].from, kept[k].type, kept[k].to)] = (uint32_t)k + 1;
    for (edge_kind *each = kept; each < kept + count; each++) {
        each->inverse = kind_of[*slot_of(source, each->to, each->type ^ directed, each->from)] - 1;
        each->first = first;
        first += each->half_edges;
    }
    return count;
}

SS_INLINE int row_order(const void *first, const void *second) {
    const half_edge *a = first, *b = second;
    if (a->kind != b->kind) return a->kind > b->kind ? -1 : 1;
    return (a->target > b->target) - (a->target < b->target);
}

static void sort_row(half_edge *row, size_t count) {
    if (count > 16) qsort(row, count, sizeof *row, row_order);
    for (size_t sorted = 1; sorted < count; sorted++) {
        half_edge next = row[sorted], *at = row + sorted;
        for (; at > row && row_order(at - 1, &next) > 0; at--) *at = at[-1];
        *at = next;
    }
}

SS_INLINE bool is_leaf(const database *data, vertex_t v) {
    return data->starts[v + 1] - data->starts[v] == 1;
}

/* Sets each half-edge's `after`, and each kind's `leads_on`. */
static void order_twins(const database *data, int64_t vertices, edge_kind *kinds, half_edge *all) {
    for (int64_t k = 0; k < data->kind_count; k++) kinds[k].last = -1;
    for (vertex_t v = 0; v < vertices; v++)
        for (int64_t at = data->starts[v]; at < data->starts[v + 1]; at++) {
            edge_kind *kind = &kinds[all[at].kind];
            if (!is_leaf(data, all[at].target)) {
                kind->leads_on = true;
                continue;
            }
            if (kind->last >= data->starts[v]) all[at].after = all[kind->last].target;
            kind->last = at;
        }
}

/* Lists the embeddings of each single edge, without those that start or end at a later twin. */
static void list_by_kind(const database *data, int64_t vertices, edge_kind *kinds,
                         vertex_t (*ends)[2]) {
    for (int64_t k = 0; k < data->kind_count; k++) kinds[k].half_edges = 0;
    for (vertex_t v = 0; v < vertices; v++)
        EACH_HALF_EDGE(h, data, v) {
            if (h->after != v) continue;
            edge_kind *kind = &kinds[h->kind], *inverse = &kinds[kind->inverse];
            if (is_leaf(data, v) && !is_leaf(data, h->target)) continue; /* listed from there */
            const vertex_t forward[] = {v, h->target}, backward[] = {h->target, v};
            memcpy(ends[kind->first + kind->half_edges++], forward, sizeof *ends);
            if (is_leaf(data, h->target) && !is_leaf(data, v))
                memcpy(ends[inverse->first + inverse->half_edges++], backward, sizeof *ends);
        }
}

/* The arrays of `ss_build_database`: the graph, room to work in, and the database. ORDER lists the
 * vertices graph by graph. SLOTS and KIND_OF start zeroed. TYPES and LABELS may be NULL. */
enum {
    OFFSETS, NEIGHBOURS, TYPES, LABELS, GIVEN_GRAPH_OF, ORDER,
    NUMBER, SLOTS, LISTED_KINDS, LISTED_AS, KIND_OF,
    NEW_KINDS, NEW_STARTS, NEW_HALF_EDGES, NEW_GRAPH_OF, NEW_ENDS_BY_KIND,
};

/* Gives the number of frequent kinds. */
int64_t ss_build_database(void *const *arrays, int64_t vertices, int64_t threshold, int directed,
                          int slot_bits) {
    const database_source source = {arrays[OFFSETS], arrays[NEIGHBOURS],     arrays[TYPES],
                                    arrays[LABELS],  arrays[GIVEN_GRAPH_OF], arrays[SLOTS],
                                    slot_bits,       arrays[LISTED_KINDS]};
    vertex_t *order = arrays[ORDER], *number = arrays[NUMBER];
    uint32_t *listed_as = arrays[LISTED_AS], *kind_of = arrays[KIND_OF];
    uint32_t *starts = arrays[NEW_STARTS], *graphs = arrays[NEW_GRAPH_OF];
    edge_kind *kinds = arrays[NEW_KINDS];
    half_edge *half_edges = arrays[NEW_HALF_EDGES];
    int64_t listed = count_kinds(&source, order, vertices, listed_as);
    int64_t count = keep_frequent(&source, listed, threshold, directed, kinds, kind_of);
    for (vertex_t v = 0; v < vertices; v++) number[order[v]] = v;
    uint32_t filled = starts[0] = 0;
    for (vertex_t v = 0; v < vertices; v++) {
        for (int64_t at = source.offsets[order[v]]; at < source.offsets[order[v] + 1]; at++) {
            if (!kind_of[listed_as[at]]) continue;
            half_edge found = {number[source.neighbours[at]], kind_of[listed_as[at]] - 1, v};
            half_edges[filled++] = found;
        }
        sort_row(half_edges + starts[v], filled - starts[v]);
        starts[v + 1] = filled;
        graphs[v] = source.graph_of[order[v]];
    }
    const database data = {kinds, count, 0, starts, half_edges, graphs, NULL};
    order_twins(&data, vertices, kinds, half_edges);
    list_by_kind(&data, vertices, kinds, arrays[NEW_ENDS_BY_KIND]);
    return count;
}

/* The children of a frequent pattern: those with one more edge that may be frequent too.
 *
 * Every pattern has one canonical parent, so that no two branches of the tree hold the same one. It
 * is the pattern less the edge of the highest rank that can go, the first in canonical order. */

typedef struct {
    const mining *job;
    int64_t at;
    shape_t shape;
    ss_rows *rows;
} expansion;

/* Leaves go first, so that a cycle, which few vertices lie on, narrows the domains early. */
SS_INLINE int64_t edge_rank(const shape_t *shape, int64_t edge, const uint8_t *degree) {
    int leaf = leaf_of(edge, degree);
    if (leaf == DROPPED) return -1;
    int stem = edge_source(edge) + edge_target(edge) - leaf;
    return (int64_t)shape->label[leaf] << 32 | (uint32_t)shape->label[stem];
}

static int64_t highest_rank(const shape_t *shape, const uint8_t *degree) {
    int64_t highest = -1;
    for (int e = 0; e < shape->edges; e++) {
        int64_t rank = edge_rank(shape, shape->edge[e], degree);
        if (rank > highest) highest = rank;
    }
    return highest;
}

/* Whether this is the canonical parent, and no other part is known to be infrequent. */
static bool descends_from(const expansion *parent, const shape_t *child) {
    const frontier *parents = &parent->job->parents;
    uint8_t degree[MAX_VERTICES];
    count_degrees(child, degree);
    int64_t highest = highest_rank(child, degree), found = DISCONNECTED;
    int last = -1;
    form_t part;
    while (found == DISCONNECTED)
        if (edge_rank(child, child->edge[++last], degree) == highest)
            found = find_part(parents, child, last, &part);
    if (found != parent->at) return false;
    for (int e = 0; parents->complete && e < child->edges; e++)
        if (e != last && find_part(parents, child, e, &part) == ABSENT) return false;
    return true;
}

/* Emits the parent with a relation's edge from `source` to `target`, which may be a new vertex. */
static void offer_child(const expansion *parent, int source, const relation *along, int target) {
    int32_t label = (int32_t)(along->type / 2);
    bool backwards = along->type % 2;
    int tail = backwards ? target : source, head = backwards ? source : target;
    if (shape_has(&parent->shape, tail, head, label)) return;
    shape_t child = parent->shape;
    if (target == child.vertices) shape_add_vertex(&child, (int32_t)along->to);
    shape_add_edge(&child, tail, head, label);

    uint8_t degree[MAX_VERTICES];
    count_degrees(&child, degree);
    int64_t added = make_edge(&child, tail, head, label);
    if (edge_rank(&child, added, degree) < highest_rank(&child, degree)) return;
    form_t form;
    canonise(&child, &form);
    if (!descends_from(parent, &form.shape)) return;

    int width = child_width(parent->job);
    int64_t *row = ss_row(parent->job->call, parent->rows, width);
    if (!row) return;
    shape_write(&form.shape, row, width);
    for (int v = 0; v < child.vertices; v++)
        row[width - 1] += class_words(parent->job->index.class_start, child.label[v]);
}

/* One parent may emit a child more than once. */
static void emit_children(const mining *job, int64_t at, ss_rows *rows) {
    const relation_index *index = &job->index;
    expansion parent = {.job = job, .at = at, .rows = rows};
    const shape_t *shape = &parent.shape;
    const uint64_t *domains[MAX_VERTICES];
    form_t form;
    read_parent(job, at, &parent.shape);
    find_domains(job, at, shape, domains);
    canonise(shape, &form);
    for (int v = 0; v < shape->vertices; v++) {
        if (form.orbit[v] != v) continue;
        int64_t words = class_words(index->class_start, shape->label[v]);
        const relation *along = find_relation(index, shape->label[v], 0, 0);
        const relation *end = find_relation(index, shape->label[v] + 1, 0, 0);
        for (; along < end && !ss_stopped(job->call); along++) {
            const uint64_t *sources = index->source_bits + along->first_word;
            if (common_size(domains[v], sources, words) < job->threshold) continue;
            offer_child(&parent, v, along, shape->vertices);
            if (along->type % 2) continue; /* the arc is offered from its other end */
            for (int w = 0; w < shape->vertices; w++)
                if (w != v && shape->label[w] == along->to) offer_child(&parent, v, along, w);
        }
    }
}

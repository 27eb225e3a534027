/* A pattern whose support is being found, and what is known of its vertices' domains.
 *
 * The vertices of an orbit have one domain, so they share their sets, and the lowest leads them.
 * Always `confirmed` <= the domain <= `possible`. */

/* One end of one edge. */
typedef struct {
    int64_t first_word; /* of its relation */
    uint8_t to, back;   /* the other vertex, and its half_edge along the same edge */
    uint8_t alike;      /* this vertex's half-edges in the same relation */
    uint8_t needed;     /* those of them that lead to the same orbit; 0 in all but the first */
} half_edge;

typedef struct {
    shape_t shape;
    members_t everyone, leaders, neighbours[MAX_VERTICES];
    uint8_t orbit[MAX_VERTICES], first_half_edge[MAX_VERTICES + 1];
    half_edge half_edges[2 * MAX_EDGES];
    int64_t words[MAX_VERTICES];
    uint64_t *possible[MAX_VERTICES], *confirmed[MAX_VERTICES];
    int64_t size[MAX_VERTICES]; /* of each leader's `possible` */
} candidate;

#define EACH_HALF_EDGE(a, pattern, v) \
    for (int a = (pattern)->first_half_edge[v], a##_end = (pattern)->first_half_edge[(v) + 1]; \
         a < a##_end; a++)

static void attach_half_edges(candidate *pattern, const relation_index *index) {
    const shape_t *shape = &pattern->shape;
    uint8_t degree[MAX_VERTICES], next[MAX_VERTICES];
    count_degrees(shape, degree);
    pattern->first_half_edge[0] = 0;
    for (int v = 0; v < shape->vertices; v++) {
        next[v] = pattern->first_half_edge[v];
        pattern->first_half_edge[v + 1] = next[v] + degree[v];
    }
    for (int e = 0; e < shape->edges; e++) {
        int source = edge_source(shape->edge[e]), target = edge_target(shape->edge[e]);
        int from = shape->label[source], to = shape->label[target];
        int type = 2 * edge_label(shape->edge[e]);
        uint8_t out = next[source]++, in = next[target]++;
        const relation *forward = find_relation(index, from, type, to);
        const relation *inverse = find_relation(index, to, type + shape->directed, from);
        pattern->half_edges[out] = (half_edge){forward->first_word, .to = target, .back = in};
        pattern->half_edges[in] = (half_edge){inverse->first_word, .to = source, .back = out};
    }
}

static void count_like_half_edges(candidate *pattern, int v) {
    EACH_HALF_EDGE(a, pattern, v) {
        half_edge *own = &pattern->half_edges[a], *first = NULL;
        EACH_HALF_EDGE(b, pattern, v) {
            half_edge *other = &pattern->half_edges[b];
            if (other->first_word != own->first_word) continue;
            own->alike++;
            if (!first && pattern->orbit[other->to] == pattern->orbit[own->to]) first = other;
        }
        first->needed++;
    }
}

/* A vertex's domain lies within its domain in every part of the pattern. */
static void inherit_domains(candidate *pattern, const mining *job) {
    for (int e = 0; e < pattern->shape.edges; e++) {
        form_t part;
        int64_t at = find_part(&job->parents, &pattern->shape, e, &part);
        if (at < 0) continue;
        const uint64_t *domains[MAX_VERTICES];
        find_domains(job, at, &part.shape, domains);
        EACH_MEMBER(v, pattern->everyone)
            if (part.place[v] != DROPPED)
                set_keep(pattern->possible[v], domains[part.place[v]], pattern->words[v]);
    }
}

/* `room` holds two sets for each vertex. */
static void prepare_candidate(candidate *pattern, const mining *job, const int64_t *row,
                              uint64_t *room) {
    shape_t *shape = &pattern->shape;
    form_t form;
    shape_read(shape, row, job->directed);
    canonise(shape, &form);
    memcpy(pattern->orbit, form.orbit, shape->vertices);
    shape_neighbours(shape, pattern->neighbours);
    attach_half_edges(pattern, &job->index);
    pattern->everyone = MEMBER(shape->vertices) - 1;
    pattern->leaders = 0;
    for (int v = 0; v < shape->vertices; v++) {
        int leader = pattern->orbit[v];
        int64_t words = pattern->words[v] = class_words(job->index.class_start, shape->label[v]);
        if (leader != v) {
            pattern->possible[v] = pattern->possible[leader];
            pattern->confirmed[v] = pattern->confirmed[leader];
            continue;
        }
        pattern->leaders |= MEMBER(v);
        pattern->possible[v] = memset(room, 255, words * sizeof *room);
        pattern->confirmed[v] = memset(room + words, 0, words * sizeof *room);
        room += 2 * words;
        count_like_half_edges(pattern, v);
        EACH_HALF_EDGE(a, pattern, v) {
            const uint64_t *sources = job->index.source_bits + pattern->half_edges[a].first_word;
            set_keep(pattern->possible[v], sources, words);
        }
    }
    inherit_domains(pattern, job);
    EACH_MEMBER(v, pattern->leaders)
        pattern->size[v] = set_size(pattern->possible[v], pattern->words[v]);
}

static int smallest(const int64_t *size, members_t among) {
    int best = __builtin_ctzll(among);
    EACH_MEMBER(v, among)
        if (size[v] < size[best]) best = v;
    return best;
}

SS_INLINE int64_t support_bound(const candidate *pattern) {
    return pattern->size[smallest(pattern->size, pattern->leaders)];
}

/* Arc consistency with counting: those of a word's vertices that have too few possible neighbours
 * along some half-edge of v. Only those into the `changed` orbits can have lost any. */
static uint64_t unsupported(const candidate *pattern, const relation_index *index, int v,
                            members_t changed, int64_t word, uint64_t members) {
    uint64_t lacking = 0;
    EACH_HALF_EDGE(a, pattern, v) {
        half_edge own = pattern->half_edges[a];
        if (!own.needed || !(changed & MEMBER(pattern->orbit[own.to]))) continue;
        const uint64_t *possible = pattern->possible[own.to];
        EACH_MEMBER(bit, members & ~lacking) {
            span row = neighbours_in(index, own.first_word, (vertex_t)(64 * word + bit));
            int missing = own.needed;
            if (row.end - row.first >= own.alike)
                do missing -= set_holds(possible, *row.first++);
                while (missing && row.first < row.end);
            lacking |= (uint64_t)(missing != 0) << bit;
        }
    }
    return lacking;
}

SS_INLINE bool is_tree(const candidate *pattern) {
    return pattern->shape.edges < pattern->shape.vertices;
}

/* In a tree, arc consistency extends each possible vertex to a homomorphism. This says whether that
 * can be made one-to-one, because no two vertices compete but those that were counted together. */
static bool consistency_is_enough(const candidate *pattern) {
    if (!is_tree(pattern)) return false;
    for (int v = 1; v < pattern->shape.vertices; v++)
        EACH_MEMBER(w, (MEMBER(v) - 1) & ~pattern->neighbours[v]) {
            if (pattern->shape.label[v] != pattern->shape.label[w]) continue;
            if (pattern->orbit[v] == pattern->orbit[w] && shape_twins(&pattern->shape, v, w))
                continue;
            if (common_size(pattern->possible[v], pattern->possible[w], pattern->words[v]))
                return false;
        }
    return true;
}

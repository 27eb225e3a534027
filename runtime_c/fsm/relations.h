/* The graph, split into relations: the half-edges of one type from one class to another.
 *
 * A class is the vertices with one label. A vertex's `place` is its number in its class, from 0 by
 * falling degree, and a set of places is a row of bits. A half-edge is an edge as one of its ends
 * sees it. Its type is twice the edge's label, plus 1 if it runs against an arc. */

typedef struct {
    int64_t from, type, to;
    int64_t sources, targets;
    int64_t first_word;                     /* its place in `source_bits` and `source_ranks` */
    int64_t last_source, start_at, target_at; /* cursors, while it is built */
} relation;

typedef struct {
    const int64_t *class_start; /* running total of the classes' sizes */
    const relation *relations;  /* in order; only those that are frequent, as is their inverse */
    int64_t relation_count;
    const uint64_t *source_bits; /* the vertices with a half-edge in each relation */
    const int64_t *source_ranks; /* the place in `starts` of each word's first source */
    const int64_t *starts;
    const vertex_t *targets; /* rising for each source */
} relation_index;

typedef struct {
    const vertex_t *first, *end;
} span;

SS_INLINE int64_t class_words(const int64_t *class_start, int64_t label) {
    return (class_start[label + 1] - class_start[label] + 63) / 64;
}

SS_INLINE int relation_order(const void *first, const void *second) {
    const relation *a = first, *b = second;
    if (a->from != b->from) return a->from < b->from ? -1 : 1;
    if (a->type != b->type) return a->type < b->type ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

/* The first relation that is not before this one. */
static const relation *find_relation(const relation_index *index, int from, int type, int to) {
    const relation wanted = {.from = from, .type = type, .to = to}, *first = index->relations;
    for (int64_t count = index->relation_count; count;) {
        int64_t half = count / 2;
        bool before = relation_order(first + half, &wanted) < 0;
        first += before ? half + 1 : 0;
        count = before ? count - half - 1 : half;
    }
    return first;
}

/* The vertex must be a source of the relation that begins at this word. */
SS_INLINE span neighbours_in(const relation_index *index, int64_t first_word, vertex_t v) {
    int64_t word = first_word + v / 64;
    uint64_t earlier = index->source_bits[word] & (((uint64_t)1 << v % 64) - 1);
    int64_t rank = index->source_ranks[word] + __builtin_popcountll(earlier);
    return (span){index->targets + index->starts[rank], index->targets + index->starts[rank + 1]};
}

SS_INLINE bool span_holds(span list, vertex_t v) {
    for (int64_t count = list.end - list.first; count > 1; count -= count / 2)
        list.first += list.first[count / 2] <= v ? count / 2 : 0;
    return *list.first == v;
}

/* Other threads may be changing the set. */
SS_INLINE uint64_t set_word(const uint64_t *set, int64_t word) {
    return __atomic_load_n(&set[word], __ATOMIC_RELAXED);
}

SS_INLINE bool set_holds(const uint64_t *set, vertex_t v) {
    return set_word(set, v / 64) >> v % 64 & 1;
}

SS_INLINE int64_t common_size(const uint64_t *a, const uint64_t *b, int64_t words) {
    int64_t size = 0;
    for (int64_t word = 0; word < words; word++) size += __builtin_popcountll(a[word] & b[word]);
    return size;
}

SS_INLINE int64_t set_size(const uint64_t *set, int64_t words) {
    return common_size(set, set, words);
}

SS_INLINE void set_keep(uint64_t *set, const uint64_t *kept, int64_t words) {
    for (int64_t word = 0; word < words; word++) set[word] &= kept[word];
}

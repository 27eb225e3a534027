/* Builds the index of relations in two passes over the half-edges. The caller owns all the memory,
 * and runs each pass on one range of vertices after another. */

/* The arrays, in the order of `indexer`. The last four are needed only by `fill`. */
enum {
    OFFSETS, NEIGHBOURS, TYPES, CLASSES, NEW_CLASS_START, CLASS_SEEN, NUMBERS, SLOTS, NEW_RELATIONS,
    NEW_SOURCE_BITS, NEW_SOURCE_RANKS, NEW_STARTS, NEW_TARGETS,
};

/* The sizes, which the passes keep up to date. */
enum { SLOT_BITS, RELATIONS_FOUND, WORD_COUNT, START_COUNT, TARGET_COUNT, SIZE_COUNT };

typedef struct {
    const int64_t *offsets;
    const vertex_t *neighbours;
    const int32_t *types;   /* NULL when all are 0 */
    const int32_t *classes; /* -1 for a vertex that takes no part */
    const int64_t *class_start;
    int64_t *class_seen;
    vertex_t *numbers; /* of each vertex in its class */
    int64_t *slots;    /* a hash table of 2^slot_bits places in `relations`, counted from 1 */
    relation *relations;
    uint64_t *source_bits;
    int64_t *source_ranks, *starts;
    vertex_t *targets;
    int64_t slot_bits;
} indexer;

SS_INLINE indexer read_indexer(void *const *arrays, const int64_t *sizes) {
    indexer build = {.slot_bits = sizes[SLOT_BITS]};
    memcpy(&build, arrays, (NEW_TARGETS + 1) * sizeof *arrays);
    return build;
}

SS_INLINE int64_t *slot_of(const indexer *build, int64_t from, int64_t type, int64_t to) {
    const relation *relations = build->relations;
    uint64_t key = ((uint64_t)from << 42) + ((uint64_t)type << 21) + (uint64_t)to;
    uint64_t at = key * 0x9e3779b97f4a7c15u >> (64 - build->slot_bits);
    for (; build->slots[at]; at = (at + 1) & (((uint64_t)1 << build->slot_bits) - 1)) {
        const relation *held = &relations[build->slots[at] - 1];
        if (held->from == from && held->type == type && held->to == to) break;
    }
    return &build->slots[at];
}

/* Counts the sources and targets of every relation that occurs. */
void survey(void *const *arrays, int64_t *sizes, int64_t first, int64_t last) {
    const indexer build = read_indexer(arrays, sizes);
    relation *relations = build.relations;
    for (int64_t v = first; v < last; v++) {
        int64_t from = build.classes[v];
        if (from < 0) continue;
        build.numbers[v] = (uint32_t)build.class_seen[from]++;
        for (int64_t at = build.offsets[v], end = build.offsets[v + 1]; at < end; at++) {
            int64_t to = build.classes[build.neighbours[at]];
            int64_t type = build.types ? build.types[at] : 0;
            if (to < 0) continue;
            int64_t *slot = slot_of(&build, from, type, to);
            if (!*slot) {
                *slot = ++sizes[RELATIONS_FOUND];
                relations[*slot - 1] = (relation){from, type, to, .last_source = -1};
            }
            relation *found = &relations[*slot - 1];
            found->sources += found->last_source != v;
            found->last_source = v;
            found->targets++;
        }
    }
}

/* Keeps the relations whose single edge is frequent, and finds how much room they need. */
void lay_out(void *const *arrays, int64_t *sizes, int64_t threshold, int directed) {
    indexer own = read_indexer(arrays, sizes), *build = &own;
    relation *relations = build->relations;
    for (relation *each = relations; each < relations + sizes[RELATIONS_FOUND]; each++) {
        int64_t inverse = *slot_of(build, each->to, each->type ^ directed, each->from) - 1;
        if (each->sources < threshold || relations[inverse].sources < threshold) each->targets = 0;
    }
    int64_t kept = 0;
    for (int64_t r = 0; r < sizes[RELATIONS_FOUND]; r++)
        if (relations[r].targets) relations[kept++] = relations[r];
    qsort(relations, kept, sizeof *relations, relation_order);
    sizes[RELATIONS_FOUND] = kept;
    while (build->slot_bits > 1 && (int64_t)1 << build->slot_bits > 16 * kept) build->slot_bits--;
    sizes[SLOT_BITS] = build->slot_bits;
    memset(build->slots, 0, sizeof *build->slots << build->slot_bits);
    for (relation *each = relations; each < relations + kept; each++) {
        *slot_of(build, each->from, each->type, each->to) = each - relations + 1;
        each->first_word = sizes[WORD_COUNT];
        each->start_at = sizes[START_COUNT];
        each->target_at = sizes[TARGET_COUNT];
        each->last_source = -1;
        sizes[WORD_COUNT] += class_words(build->class_start, each->from);
        sizes[START_COUNT] += each->sources + 1;
        sizes[TARGET_COUNT] += each->targets;
    }
}

SS_INLINE void add_source(const indexer *build, relation *to, vertex_t number) {
    int64_t word = to->first_word + number / 64;
    if (!build->source_bits[word]) build->source_ranks[word] = to->start_at;
    build->source_bits[word] |= (uint64_t)1 << number % 64;
    build->starts[to->start_at++] = to->target_at;
}

void fill(void *const *arrays, int64_t *sizes, int64_t first, int64_t last) {
    const indexer build = read_indexer(arrays, sizes);
    relation *relations = build.relations;
    for (int64_t v = first; v < last; v++) {
        int64_t from = build.classes[v];
        if (from < 0) continue;
        for (int64_t at = build.offsets[v], end = build.offsets[v + 1]; at < end; at++) {
            vertex_t target = build.neighbours[at];
            if (build.classes[target] < 0) continue;
            int64_t type = build.types ? build.types[at] : 0;
            int64_t place = *slot_of(&build, from, type, build.classes[target]);
            if (!place) continue;
            relation *found = &relations[place - 1];
            if (found->last_source != v) add_source(&build, found, build.numbers[v]);
            found->last_source = v;
            build.targets[found->target_at++] = build.numbers[target];
            build.starts[found->start_at] = found->target_at;
        }
    }
}

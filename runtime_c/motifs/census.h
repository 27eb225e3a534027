/* Counts the connected induced subgraphs of one size, by motif (ESU; Wernicke, 2006).
 *
 * The root is a subgraph's lowest-numbered vertex. The candidates are a stack: the search takes
 * one, pushes those of its neighbours that nothing placed is adjacent to, and goes on with the
 * candidates after it. So each subgraph is reached once.
 *
 * The last two vertices are not visited. Candidates with the same links and label form a class.
 * Pairs of candidates are counted by multiplying the classes' sizes, as if none were adjacent, and
 * one pass over each candidate's row finds the pairs that are, and the vertices that only it
 * reaches. */
#include "motifs/counter.h"

typedef struct {
    int64_t vertex_count;
    const int64_t *offsets;
    const vertex_t *neighbours;
    const uint8_t *directions; /* read only by a directed census */
    const int32_t *labels;     /* NULL unless the census is labelled */
} census_graph;

typedef struct {
    vertex_t vertex;
    uint32_t length; /* of the part of its row that lies after the root */
    int64_t start;
} candidate;

typedef struct {
    uint32_t field, size;
    stem_block block;
} candidate_class;

typedef struct {
    ss_call *call;
    code_layout layout;
    census_graph graph;
    motif_counter counter;
    vertex_t root;
    uint32_t *fields; /* the connectivity map, with each vertex's label */
    uint32_t taken;   /* a bit above any field: the vertex is placed, or was in an earlier branch */
    candidate *candidates;
    candidate_class *classes;
    uint32_t *class_numbers; /* by field, plus one */
    int64_t *histograms;     /* for each class, by the last vertex's field and `taken` */
    uint64_t visited[MAX_MOTIF_SIZE];
} census_search;

/* Gives false if memory runs out. Either way, end with free_census. */
static bool start_census(census_search *s, ss_call *call, code_layout layout, census_graph graph) {
    const size_t vertices = graph.vertex_count + 1;
    const size_t fields = (size_t)1 << field_bits(layout, layout.size - 2);
    *s = (census_search){
        .call = call,
        .layout = layout,
        .graph = graph,
        .fields = calloc(vertices, sizeof(uint32_t)),
        .taken = 1u << field_bits(layout, layout.size - 1),
        .candidates = malloc(vertices * sizeof(candidate)),
        .classes = malloc((fields < vertices ? fields : vertices) * sizeof(candidate_class)),
        .class_numbers = calloc(fields, sizeof(uint32_t)),
    };
    if (!start_counter(&s->counter, call, layout)) return false;
    if (s->counter.pool && !(s->histograms = calloc(2 * fields * s->taken, sizeof(int64_t))))
        return false;
    if (!s->fields || !s->candidates || !s->classes || !s->class_numbers) return false;
    /* A vertex without a label is taken for good, and so is in no labelled motif. */
    for (int64_t v = 0; graph.labels && v < graph.vertex_count; v++)
        s->fields[v] = graph.labels[v] < 0 ? s->taken : (uint32_t)graph.labels[v];
    return true;
}

static void free_census(census_search *s) {
    free_counter(&s->counter);
    free(s->fields), free(s->candidates), free(s->classes), free(s->class_numbers);
    free(s->histograms);
}

/* The first entry of v's row whose vertex is above `bound`. */
SS_INLINE int64_t first_above(const census_graph *graph, vertex_t v, vertex_t bound) {
    int64_t start = graph->offsets[v];
    for (int64_t length = graph->offsets[v + 1] - start; length > 0;) {
        const int64_t half = length / 2;
        start += graph->neighbours[start + half] <= bound ? length - half : 0;
        length = half;
    }
    return start;
}

SS_INLINE candidate new_candidate(const census_search *s, vertex_t v) {
    const int64_t start = first_above(&s->graph, v, s->root);
    return (candidate){v, (uint32_t)(s->graph.offsets[v + 1] - start), start};
}

SS_INLINE uint32_t arcs_at(const census_search *s, int64_t entry) {
    return s->layout.arc_bits == 1 ? 1 : s->graph.directions[entry];
}

/* Marks the neighbours of a placed vertex, and pushes the new ones. Gives the stack's height. */
static size_t place(census_search *s, candidate placed, int position, size_t top) {
    const int shift = field_bits(s->layout, position), label_bits = s->layout.label_bits;
    for (int64_t entry = placed.start; entry < placed.start + placed.length; entry++) {
        const vertex_t u = s->graph.neighbours[entry];
        if (!(s->fields[u] >> label_bits)) s->candidates[top++] = new_candidate(s, u);
        s->fields[u] |= arcs_at(s, entry) << shift;
    }
    return top;
}

static void unplace(census_search *s, candidate placed, int position) {
    const uint32_t others = ~(((1u << s->layout.arc_bits) - 1) << field_bits(s->layout, position));
    for (int64_t entry = placed.start; entry < placed.start + placed.length; entry++)
        s->fields[s->graph.neighbours[entry]] &= others;
}

static void release(census_search *s, size_t from, size_t stop) {
    for (size_t i = from; i < stop; i++) s->fields[s->candidates[i].vertex] &= ~s->taken;
}

/* Counts each neighbour of w as the last vertex, and takes back its count as no neighbour. */
SS_INLINE void count_row_in_block(const census_search *s, candidate w, const stem_block *block) {
    const vertex_t *restrict row = s->graph.neighbours + w.start;
    const uint32_t *restrict fields = s->fields;
    const uint16_t *restrict cell_of = block->cell_of;
    int64_t *restrict cells = block->cells;
    const uint32_t link = 1u << field_bits(s->layout, s->layout.size - 2);
    if (s->layout.arc_bits == 1) {
        for (uint32_t i = 0; i < w.length; i++)
            cells[cell_of[fields[row[i]] | link]]++, cells[cell_of[fields[row[i]]]]--;
        return;
    }
    const uint8_t *restrict arcs = s->graph.directions + w.start;
    for (uint32_t i = 0; i < w.length; i++)
        cells[cell_of[fields[row[i]] | arcs[i] * link]]++, cells[cell_of[fields[row[i]]]]--;
}

/* With many candidates it is quicker to go through a histogram, at one addition for each entry. */
SS_INLINE void count_row_in_histogram(const census_search *s, candidate w, uint32_t class_number) {
    const vertex_t *restrict row = s->graph.neighbours + w.start;
    const uint32_t *restrict fields = s->fields;
    int64_t *restrict histogram = s->histograms + 2 * s->taken * class_number;
    const uint32_t link = 1u << field_bits(s->layout, s->layout.size - 2);
    if (s->layout.arc_bits == 1) {
#pragma GCC unroll 4
        for (size_t i = 0; i < w.length; i++) (histogram + link)[fields[row[i]]]++;
        return;
    }
    const uint8_t *restrict arcs = s->graph.directions + w.start;
#pragma GCC unroll 4
    for (size_t i = 0; i < w.length; i++) histogram[fields[row[i]] | arcs[i] * link]++;
}

static void empty_histograms(census_search *s, uint32_t class_count) {
    const uint32_t link = 1u << field_bits(s->layout, s->layout.size - 2), taken = s->taken;
    for (uint32_t number = 0; number < class_count; number++) {
        const stem_block block = s->classes[number].block;
        int64_t *histogram = s->histograms + 2 * taken * number;
        for (uint32_t field = link; field < taken; field++) {
            block.cells[block.cell_of[field]] += histogram[field];
            block.cells[block.cell_of[field & (link - 1)]] -= histogram[field];
            histogram[field] = 0;
        }
    }
}

/* Like count_row_in_block, for fields that are too wide for blocks. */
static void count_row_by_code(census_search *s, candidate w, wide_t stem) {
    const int shift = field_bits(s->layout, s->layout.size - 2);
    stem <<= s->counter.cell_bits;
    for (int64_t entry = w.start; entry < w.start + w.length; entry++) {
        const uint32_t field = s->fields[s->graph.neighbours[entry]];
        if (field & s->taken) continue;
        add_raw_code(&s->counter, stem | field | arcs_at(s, entry) << shift, 1);
        if (field >> s->layout.label_bits) add_raw_code(&s->counter, stem | field, -1);
    }
}

static void count_pairs(census_search *s, uint32_t class_count) {
    motif_counter *counter = &s->counter;
    for (uint32_t a = 0; a < class_count && !ss_stopped(s->call); a++) {
        const candidate_class first = s->classes[a];
        for (uint32_t b = a + (first.size == 1); b < class_count; b++) {
            const uint32_t field = s->classes[b].field;
            const int64_t size = s->classes[b].size;
            const int64_t pairs = a == b ? size * (size - 1) / 2 : size * first.size;
            if (counter->pool) add_to_block(counter, &first.block, field, pairs);
            else add_raw_code(counter, first.block.stem << counter->cell_bits | field, pairs);
        }
        s->class_numbers[first.field] = 0;
    }
}

static void count_last_two(census_search *s, wide_t prefix, size_t from, size_t top) {
    const int position = s->layout.size - 2;
    const bool many = s->counter.pool && top - from > s->taken;
    uint32_t class_count = 0;
    make_room(&s->counter);
    s->visited[position] += top - from;
    for (size_t i = from; i < top && !ss_stopped(s->call); i++) {
        const candidate w = s->candidates[i];
        const uint32_t field = s->fields[w.vertex];
        if (!s->class_numbers[field]) {
            const wide_t stem = append_field(s->layout, prefix, position, field);
            const stem_block block =
                s->counter.pool ? block_of(&s->counter, stem) : (stem_block){.stem = stem};
            s->classes[class_count] = (candidate_class){field, 0, block};
            s->class_numbers[field] = ++class_count;
        }
        candidate_class *class = &s->classes[s->class_numbers[field] - 1];
        class->size++;
        s->fields[w.vertex] |= s->taken;
        if (many) count_row_in_histogram(s, w, class - s->classes);
        else if (s->counter.pool) count_row_in_block(s, w, &class->block);
        else count_row_by_code(s, w, class->block.stem);
    }
    release(s, from, top);
    if (many) empty_histograms(s, class_count);
    count_pairs(s, class_count);
}

/* Fills `position` with each of the candidates [from, stop) in turn. */
static void extend(census_search *s, int position, wide_t prefix, size_t from, size_t stop,
                   size_t top) {
    if (position == s->layout.size - 2) {
        count_last_two(s, prefix, from, top);
        return;
    }
    for (size_t i = from; i < stop && !ss_stopped(s->call); i++) {
        const candidate w = s->candidates[i];
        const wide_t code = append_field(s->layout, prefix, position, s->fields[w.vertex]);
        s->fields[w.vertex] |= s->taken;
        s->visited[position]++;
        const size_t higher_top = place(s, w, position, top);
        extend(s, position + 1, code, i + 1, higher_top, higher_top);
        unplace(s, w, position);
    }
    release(s, from, stop);
}

/* Counts the subgraphs whose second vertex is one of the root's candidates [from, stop).
 * With fewer than four vertices, the range must hold them all. */
static void count_from_root(census_search *s, vertex_t root, size_t from, size_t stop) {
    if (s->fields[root] & s->taken) return;
    s->root = root;
    const candidate placed = new_candidate(s, root);
    const size_t top = place(s, placed, 0, 0);
    if (stop > top) stop = top;
    s->visited[0] += from == 0 && top;
    if (s->layout.size == 2) {
        make_room(&s->counter);
        for (size_t i = 0; i < top; i++) {
            const uint32_t field = s->fields[s->candidates[i].vertex];
            add_raw_code(&s->counter, append_field(s->layout, s->fields[root], 1, field), 1);
        }
    } else if (from < stop) {
        for (size_t i = 0; i < from; i++) s->fields[s->candidates[i].vertex] |= s->taken;
        extend(s, 1, s->fields[root], from, stop, top);
        release(s, 0, from);
    }
    unplace(s, placed, 0);
}

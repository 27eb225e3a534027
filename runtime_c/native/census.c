/* The census of a graph's connected induced subgraphs. Size, directions and labels are
 * arguments. */
/* flags: -O2 */
#include "motifs/census.h"

/* call->numbers and call->arrays. Root v has the tasks from first_task[v] on. */
enum { VERTEX_COUNT, SIZE, ARC_BITS, LABEL_BITS, LABELLED, USE_MAP, USE_CODES };
enum { OFFSETS, NEIGHBOURS, DIRECTIONS, LABELS, FIRST_TASK,
       INPUT_ORDER, GRAPH_BOUNDS /* of a collection, when a task is a graph */ };

static census_search *started_search(census_search *s, ss_call *call) {
    const int64_t *numbers = call->numbers;
    const code_layout layout = {numbers[SIZE], numbers[ARC_BITS], numbers[LABEL_BITS]};
    const census_graph graph = {numbers[VERTEX_COUNT], call->arrays[OFFSETS],
                                call->arrays[NEIGHBOURS], call->arrays[DIRECTIONS],
                                numbers[LABELLED] ? call->arrays[LABELS] : NULL};
    if (!start_census(s, call, layout, graph)) ss_stop(call, SS_NO_MEMORY);
    return s;
}

static void finish_search(census_search *s, int levels) {
    ss_rows rows = {0};
    emit_motifs(&s->counter, &rows, 0);
    ss_rows_finish(s->call, &rows, MOTIF_ROW_WIDTH);
    for (int level = 0; level < levels; level++)
        __atomic_fetch_add((uint64_t *)s->call->sums[0] + level, s->visited[level],
                           __ATOMIC_RELAXED);
    free_census(s);
}

/* A task is one of a root's candidates for the second place, or in a small census all of them. */
static void *count_by_class(void *argument) {
    ss_call *call = argument;
    census_search search, *s = started_search(&search, call);
    const int64_t *first_task = call->arrays[FIRST_TASK];
    vertex_t root = 0;
    for (int64_t task, end; ss_claim(call, 64, &task, &end);) {
        for (int64_t stop; task < end && !ss_stopped(call); task = stop) {
            while (first_task[root + 1] <= task) root++;
            stop = end < first_task[root + 1] ? end : first_task[root + 1];
            count_from_root(s, root, task - first_task[root], stop - first_task[root]);
        }
    }
    finish_search(s, s->layout.size - 1);
    return NULL;
}

/* u's field, found without the connectivity map: by a search in the row of each placed vertex. */
static uint32_t searched_field(const census_search *s, const vertex_t *placed, int count,
                               vertex_t u) {
    uint32_t field = s->fields[u];
    for (int position = 0; position < count; position++) {
        const int64_t entry = first_above(&s->graph, placed[position], u) - 1;
        if (entry >= s->graph.offsets[placed[position]] && s->graph.neighbours[entry] == u)
            field |= arcs_at(s, entry) << field_bits(s->layout, position);
    }
    return field;
}

/* Like `place`, without the map. */
static size_t push_by_search(census_search *s, const vertex_t *placed, candidate w, int position,
                             size_t top) {
    for (int64_t entry = w.start; entry < w.start + w.length; entry++) {
        const vertex_t u = s->graph.neighbours[entry];
        if (!(searched_field(s, placed, position, u) >> s->layout.label_bits))
            s->candidates[top++] = new_candidate(s, u);
    }
    return top;
}

/* The plain search, which reaches every subgraph. It runs when an optimisation is disabled. */
static void visit(census_search *s, vertex_t *placed, int position, wide_t prefix, candidate w,
                  size_t from, size_t top) {
    const bool use_map = s->call->numbers[USE_MAP];
    const uint32_t field =
        use_map ? s->fields[w.vertex] : searched_field(s, placed, position, w.vertex);
    const wide_t code = append_field(s->layout, prefix, position, field);
    s->visited[position]++;
    if (position == s->layout.size - 1) {
        make_room(&s->counter);
        if (s->call->numbers[USE_CODES]) add_raw_code(&s->counter, code, 1);
        else add_to_motif(&s->counter, code, 1);
        return;
    }
    placed[position] = w.vertex;
    top = use_map ? place(s, w, position, top) : push_by_search(s, placed, w, position, top);
    for (size_t i = from; i < top && !ss_stopped(s->call); i++)
        visit(s, placed, position + 1, code, s->candidates[i], i + 1, top);
    if (use_map) unplace(s, w, position);
}

/* A task is a root. */
static void *visit_each(void *argument) {
    ss_call *call = argument;
    census_search search, *s = started_search(&search, call);
    vertex_t placed[MAX_MOTIF_SIZE];
    for (int64_t task, end; ss_claim(call, 64, &task, &end);)
        for (s->root = task; s->root < end && !ss_stopped(call); s->root++)
            if (!(s->fields[s->root] & s->taken))
                visit(s, placed, 0, 0, new_candidate(s, s->root), 0, 0);
    finish_search(s, s->layout.size);
    return NULL;
}

int census_by_class(ss_call *call) { return ss_parallel(call, count_by_class); }
int census_by_visits(ss_call *call) { return ss_parallel(call, visit_each); }

/* Emitting goes through all the motifs that a counter has met, so it must not hoard them. */
enum { MAX_CELLS_KEPT = 1 << 13 };

static void *count_graphs(ss_call *call, bool by_class) {
    census_search search, *s = started_search(&search, call);
    motif_counter *counter = &s->counter;
    const vertex_t *order = call->arrays[INPUT_ORDER];
    const int64_t *bounds = call->arrays[GRAPH_BOUNDS];
    vertex_t placed[MAX_MOTIF_SIZE];
    ss_rows rows = {0};
    for (int64_t graph, end; ss_claim(call, 64, &graph, &end);)
        for (; graph < end && !ss_stopped(call); graph++) {
            for (int64_t at = bounds[graph]; at < bounds[graph + 1] && !ss_stopped(call); at++) {
                s->root = order[at];
                if (by_class) count_from_root(s, s->root, 0, SIZE_MAX);
                else if (!(s->fields[s->root] & s->taken))
                    visit(s, placed, 0, 0, new_candidate(s, s->root), 0, 0);
            }
            emit_motifs(counter, &rows, graph);
            if (counter->block_numbers.count << counter->cell_bits > MAX_CELLS_KEPT)
                clear_table(&counter->stems), clear_table(&counter->block_numbers);
            if (counter->motifs.capacity > MAX_CELLS_KEPT) clear_table(&counter->motifs);
        }
    ss_rows_finish(call, &rows, MOTIF_ROW_WIDTH);
    free_census(s);
    return NULL;
}

static void *graphs_by_class(void *call) { return count_graphs(call, true); }
static void *graphs_by_visits(void *call) { return count_graphs(call, false); }

/* A task is a graph of a collection. Emits its own counts. */
int census_by_graph(ss_call *call) { return ss_parallel(call, graphs_by_class); }
int census_by_graph_and_visits(ss_call *call) { return ss_parallel(call, graphs_by_visits); }

/* Makes codes canonical, in place. Each is two cells, the low half first. */
void make_canonical(uint64_t *codes, int64_t count, int size, int arc_bits, int label_bits) {
    for (uint64_t *halves = codes; halves < codes + 2 * count; halves += 2) {
        const wide_t code = canonical_code((code_layout){size, arc_bits, label_bits},
                                           (wide_t)halves[1] << 64 | halves[0], NULL);
        halves[0] = (uint64_t)code, halves[1] = (uint64_t)(code >> 64);
    }
}

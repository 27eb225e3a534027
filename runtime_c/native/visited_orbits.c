/* For each vertex or arc, the induced subgraphs that hold it, by the orbit that it is in. They have
 * up to four vertices with directions, and up to six without.
 *
 * Each subgraph is reached as in the census. Its last vertex is credited at once, and the others
 * once for each class of last vertices. A task is a root's candidate. */
/* flags: -O2 */
#include "motifs/census.h"

/* COLUMNS has an entry for each size, code and slot. A slot is a vertex, or an arc, which is
 * MAX_ORBIT_SIZE * from + to. An edge is credited as one of its two arcs.
 * Counts per arc have a row for each entry of the graph's lists, and MIRROR is its reverse.
 * With BY_ROWS, vertex or entry i's counts stand side by side in row ROW_OF[i].
 * With COPIES, each thread has a table of its own if they all fit. */
enum { OFFSETS, NEIGHBOURS, DIRECTIONS, FIRST_TASK, COLUMNS, MIRROR, ROW_OF };
enum { VERTEX_COUNT, SIZE, ARC_BITS, PER_ARC, BY_ROWS, COPIES, ROW_COUNT, COLUMN_COUNT, CODES, SLOTS };
enum { MAX_ORBIT_SIZE = 6, MAX_DIRECTED_SIZE = 4 };
enum { FIELDS = 64, MAX_COPIES_BYTES = 1 << 30 };

typedef int64_t entry_list[MAX_ORBIT_SIZE - 1];

typedef struct {
    census_search census;
    const int16_t *columns;
    size_t codes, slots;
    const int64_t *mirror;    /* NULL for counts per vertex */
    entry_list *entries;      /* for each vertex, its entry in the row of each placed one */
    uint64_t *table;          /* column by column, as most subgraphs are of few motifs */
    const vertex_t *row_of;   /* unless this is given */
    size_t row_count, column_count;
    bool contended;
    vertex_t placed[MAX_ORBIT_SIZE];
} orbit_search;

SS_INLINE void add(const orbit_search *s, int column, size_t row, uint64_t count) {
    uint64_t *cell = s->row_of ? s->table + s->row_of[row] * s->column_count + column
                               : s->table + column * s->row_count + row;
    if (s->contended) __atomic_fetch_add(cell, count, __ATOMIC_RELAXED);
    else *cell += count;
}

/* Credits the vertex v at this position, or its arcs to and from the earlier ones. */
SS_INLINE void credit(const orbit_search *s, const int16_t *columns, int position, vertex_t v,
                      uint64_t count) {
    if (!s->mirror) return add(s, columns[position], v, count);
    for (int earlier = 0; earlier < position; earlier++) {
        const int to = columns[MAX_ORBIT_SIZE * earlier + position];
        const int from = columns[MAX_ORBIT_SIZE * position + earlier];
        if (to >= 0) add(s, to, s->entries[v][earlier], count);
        if (from >= 0) add(s, from, s->mirror[s->entries[v][earlier]], count);
    }
}

static size_t place_vertex(orbit_search *s, candidate w, int position, size_t top) {
    s->placed[position] = w.vertex;
    for (int64_t entry = w.start; s->mirror && entry < w.start + w.length; entry++)
        s->entries[s->census.graph.neighbours[entry]][position] = entry;
    return place(&s->census, w, position, top);
}

/* Counts the subgraphs that have one of the candidates [from, stop) at `position`. */
static void grow(orbit_search *s, int position, uint32_t prefix, size_t from, size_t stop,
                 size_t top) {
    census_search *census = &s->census;
    const uint32_t stem = prefix << census->layout.arc_bits * position, *fields = census->fields;
    const size_t slots = s->slots;
    const int16_t *columns = s->columns + (position * s->codes + stem) * slots;
    uint32_t class_sizes[FIELDS] = {0};
    uint64_t classes = 0;
    for (size_t i = from; i < stop; i++) {
        const vertex_t v = census->candidates[i].vertex;
        const uint32_t field = fields[v];
        class_sizes[field]++, classes |= (uint64_t)1 << field;
        credit(s, columns + field * slots, position, v, 1);
    }
    for (; classes; classes &= classes - 1) {
        const int field = __builtin_ctzll(classes);
        for (int earlier = 0; earlier < position; earlier++)
            credit(s, columns + field * slots, earlier, s->placed[earlier], class_sizes[field]);
    }
    if (position + 1 == census->layout.size) return;
    for (size_t i = from; i < stop && !ss_stopped(census->call); i++) {
        const candidate w = census->candidates[i];
        const uint32_t code = stem | fields[w.vertex];
        const size_t higher_top = place_vertex(s, w, position, top);
        grow(s, position + 1, code, i + 1, higher_top, higher_top);
        unplace(census, w, position);
    }
}

static void run_tasks(orbit_search *s, ss_call *call) {
    const int64_t *first_task = call->arrays[FIRST_TASK];
    vertex_t root = 0;
    for (int64_t task, end; ss_claim(call, 64, &task, &end);) {
        for (int64_t stop; task < end && !ss_stopped(call); task = stop) {
            while (first_task[root + 1] <= task) root++;
            stop = end < first_task[root + 1] ? end : first_task[root + 1];
            const candidate w = new_candidate(&s->census, s->census.root = root);
            const size_t top = place_vertex(s, w, 0, 0);
            grow(s, 1, 0, task - first_task[root], stop - first_task[root], top);
            unplace(&s->census, w, 0);
        }
    }
}

static void *worker(void *argument) {
    ss_call *call = argument;
    const int64_t *numbers = call->numbers;
    const size_t cells = numbers[ROW_COUNT] * numbers[COLUMN_COUNT];
    const bool wants_copy = call->threads > 1 && numbers[COPIES] &&
                            cells * 8 * call->threads <= MAX_COPIES_BYTES;
    uint64_t *copy = wants_copy ? calloc(cells + 1, sizeof *copy) : NULL, *sums = call->sums[0];
    orbit_search s = {
        .columns = call->arrays[COLUMNS],
        .codes = numbers[CODES],
        .slots = numbers[SLOTS],
        .mirror = numbers[PER_ARC] ? call->arrays[MIRROR] : NULL,
        .entries = malloc((numbers[PER_ARC] * numbers[VERTEX_COUNT] + 1) * sizeof *s.entries),
        .table = copy ? copy : sums,
        .row_of = numbers[BY_ROWS] ? call->arrays[ROW_OF] : NULL,
        .row_count = numbers[ROW_COUNT],
        .column_count = numbers[COLUMN_COUNT],
        .contended = call->threads > 1 && !copy,
    };
    const census_graph graph = {numbers[VERTEX_COUNT], call->arrays[OFFSETS],
                                call->arrays[NEIGHBOURS], call->arrays[DIRECTIONS], NULL};
    const code_layout layout = {numbers[SIZE], numbers[ARC_BITS], 0};
    if (!start_census(&s.census, call, layout, graph) || !s.entries) ss_stop(call, SS_NO_MEMORY);
    run_tasks(&s, call);
    for (size_t i = 0; copy && i < cells; i++)
        if (copy[i]) __atomic_fetch_add(sums + i, copy[i], __ATOMIC_RELAXED);
    free_census(&s.census), free(s.entries), free(copy);
    return NULL;
}

int visited_orbits(ss_call *call) { return ss_parallel(call, worker); }

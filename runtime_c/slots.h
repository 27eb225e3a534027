/* What a sweep's code asks of its thread: inputs, scratch memory, and places for its results. */

/* ---- Inputs and outputs, by their numbers in the sweep. ---- */

SS_INLINE const void *ss_get_input(const ss_worker *worker, int number) {
    return worker->arrays[SS_INPUTS + number];
}

SS_INLINE ss_relation ss_get_relation(const ss_worker *worker, int number) {
    return ss_swept_relation(worker, worker->arrays + SS_INPUTS + number);
}

SS_INLINE int64_t ss_get_number(const ss_worker *worker, int number) {
    return worker->numbers[SS_OWN_NUMBERS + number];
}

SS_INLINE void *ss_get_output(const ss_worker *worker, int number) {
    return worker->outputs[number];
}

SS_INLINE size_t ss_vertex_count(const ss_worker *worker) { return worker->numbers[SS_VERTICES]; }

/* The most local vertices that a bit matrix has room for. */
SS_INLINE uint32_t ss_matrix_limit(const ss_worker *worker) {
    return worker->numbers[SS_MATRIX_LIMIT];
}

/* Whether a mask over the vertices has this one. */
SS_INLINE bool ss_is_among(const uint8_t *mask, vertex_t v) { return mask[v]; }

/* The user's id for a vertex. */
SS_INLINE int64_t ss_id(const int64_t *ids, vertex_t v) { return ids[v]; }

/* ---- The thread's own scratch memory. ---- */

SS_INLINE vertex_t *ss_get_buffer(const ss_worker *worker, int number) {
    return worker->buffers[number];
}

SS_INLINE uint32_t *ss_get_places(const ss_worker *worker, int number) {
    return worker->places[number];
}

SS_INLINE uint64_t *ss_get_matrix(const ss_worker *worker, int number) {
    return worker->matrices[number];
}

SS_INLINE ss_marks *ss_get_marks(const ss_worker *worker, int number) {
    return &worker->marks[number];
}

SS_INLINE ss_local_adjacency *ss_get_local_adjacency(const ss_worker *worker, int number) {
    return &worker->local_adjacencies[number];
}

SS_INLINE ss_fringe *ss_get_fringe(const ss_worker *worker, int number) {
    return &worker->fringes[number];
}

SS_INLINE ss_accumulator ss_get_accumulator(const ss_worker *worker, int number) {
    const ss_accumulator *kept = &worker->accumulators[number];
    return (ss_accumulator){kept->cells, kept->keys, kept->backlog, .bytes = sizeof(count_t)};
}

SS_INLINE ss_accumulator ss_get_narrow_accumulator(const ss_worker *worker, int number) {
    const ss_accumulator *kept = &worker->narrow_accumulators[number];
    return (ss_accumulator){kept->cells, kept->keys, kept->backlog, .bytes = sizeof(uint32_t)};
}

/* Word w of the set of the bits below `bound`. */
SS_INLINE uint64_t ss_word_below(const ss_worker *worker, size_t bound, int w, const int W) {
    return ss_bits_below(worker->prefixes, bound, w, W);
}

#define SS_BITS_BELOW(bound) ss_word_below(worker, bound, w, W)

/* Fills the bit matrix of a relation among the local vertices. */
SS_INLINE const uint64_t *ss_fill_matrix(const ss_worker *worker, uint64_t *rows, ss_list locals,
                                         ss_relation graph, ss_relation reverse, int W) {
    const bool symmetric = reverse.neighbours == graph.neighbours && reverse.offsets == graph.offsets;
    return ss_fill_rows(rows, W, worker->numbering, locals, &graph, symmetric ? &graph : &reverse);
}

/* Fills only the bits below its diagonal. */
SS_INLINE const uint64_t *ss_fill_triangle(const ss_worker *worker, uint64_t *rows, ss_list locals,
                                           ss_relation graph, int W) {
    return ss_fill_rows(rows, W, worker->numbering, locals, &graph, NULL);
}

/* ---- Joint conditions. ---- */

SS_INLINE void ss_bind(ss_worker *worker, int level, vertex_t v) { worker->bound[level] = v; }

/* The ways to choose rows so that the vertices which were bound pass a test. */
SS_INLINE wide_t ss_joint_ways(const ss_worker *worker, const void *data, const void *test) {
    return ss_row_choices(worker->call, data, test, worker->bound);
}

/* The candidates that the times of the edges which were bound may leave, or else all of them. */
SS_INLINE ss_list ss_timely(const ss_worker *worker, const void *data, const void *guide,
                            ss_list all, vertex_t *buffer) {
    const int64_t size = ss_timely_vertices(data, guide, worker->bound, all.at, all.size, buffer);
    return size < 0 ? all : (ss_list){buffer, size};
}

/* ---- Results. ---- */

/* Whether the caller has asked for an end. */
SS_INLINE bool ss_is_stopped(const ss_worker *worker) { return ss_stopped(worker->call); }

/* Whether other threads add to the same entries of the scattered outputs. */
SS_INLINE bool ss_is_contended(const ss_worker *worker) { return worker->contended; }

/* Adds one root's count to the thread's total. */
SS_INLINE void ss_keep_total(ss_worker *worker, int number, wide_t count) {
    worker->totals[number] = ss_plus(worker->totals[number], count);
}

/* For the report of how many embeddings each level visited. */
SS_INLINE void ss_count_turn(ss_worker *worker, int level, int turns) {
    worker->counters[level] += turns;
}

/* Ends a search that wanted one match, and leaves word of it in the first total. */
SS_STATIC void ss_found(ss_worker *worker, int outputs) {
    ss_add_total(worker->call->sums[outputs], 1);
    ss_stop(worker->call, SS_ENOUGH);
}

/* Room for one more listed match, or NULL when the call is ending. */
SS_INLINE int64_t *ss_next_match(ss_worker *worker, int width) {
    return ss_row(worker->call, &worker->rows, width);
}

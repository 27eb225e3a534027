/* The triangle index: for each edge, the neighbours that its two ends have in common.
 *
 * An edge is kept at its end of lower degree, whose few lesser neighbours are quick to search.
 * The list of the edge at place e is members[starts[e]] up to members[starts[e + 1]].
 */
typedef struct {
    const int64_t *starts;
    const vertex_t *members;
} ss_index;

SS_INLINE int64_t ss_index_place(ss_relation graph, vertex_t u, vertex_t v) {
    const vertex_t keeper = u > v ? u : v, other = u > v ? v : u;
    return graph.offsets[keeper] + ss_rank(ss_lesser_neighbours(graph, keeper), other);
}

/* The common neighbours of two adjacent vertices. */
SS_HELPER ss_list ss_common(ss_index index, ss_relation graph, vertex_t u, vertex_t v) {
    const int64_t *start = index.starts + ss_index_place(graph, u, v);
    return (ss_list){index.members + start[0], start[1] - start[0]};
}

/* Fetches the lists of the edges from u to some of its neighbours, so that the waits overlap. */
SS_HELPER void ss_prefetch_common(ss_index index, ss_relation graph, vertex_t u, ss_list others) {
    SS_KEEP_CALL;
    for (uint32_t j = 0; j < others.size; j++) {
        const int64_t *start = index.starts + ss_index_place(graph, u, others.at[j]);
        __builtin_prefetch(index.members + start[0]);
        __builtin_prefetch(index.members + (start[0] + start[1]) / 2);
        __builtin_prefetch(index.members + start[1]);
    }
}

SS_INLINE ss_index ss_index_at(const void *const *arrays, int first) {
    return (ss_index){arrays[first], arrays[first + 1]};
}

SS_INLINE ss_index ss_get_index(const ss_worker *worker, int number) {
    return ss_index_at(worker->arrays, SS_INPUTS + number);
}

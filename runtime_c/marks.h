/* The connectivity map: a set that many lists will be tested against, flagged in a per-thread
 * array.
 *
 * The flags are set only once that pays, and cleared only when the next set needs them.
 */
typedef struct ss_marks ss_marks;

struct ss_marks {
    ss_list set;
    uint8_t *flags;
    vertex_t *flagged; /* a copy, since the set's own buffer may be reused first */
    uint32_t flagged_size;
    int64_t unspent; /* what may still go on searching the set before flagging it is cheaper */
    bool ready;
    bool never_flag, never_gallop; /* the interpreter's SS_USE_MARKS and SS_USE_GALLOP */
};

/* Names the set that the next intersections are with. */
SS_INLINE ss_marks *ss_mark(ss_marks *marks, ss_list set) {
    marks->set = set, marks->unspent = set.size, marks->ready = false;
    return marks;
}

SS_STATIC __attribute__((noinline)) void ss_set_flags(ss_marks *marks) {
    uint8_t *flags = marks->flags;
    vertex_t *flagged = marks->flagged;
    const ss_list set = marks->set;
    for (uint32_t j = 0, size = marks->flagged_size; j < size; j++) flags[flagged[j]] = 0;
    for (uint32_t j = 0; j < set.size; j++) flags[flagged[j] = set.at[j]] = 1;
    marks->flagged_size = set.size, marks->ready = true;
}

/* Whether to test `list` against the flags, which are then set. */
SS_INLINE bool ss_use_flags(ss_marks *marks, ss_list list) {
    if (marks->ready) return true;
    if (!SS_USE_MARKS) return false;
    if (SS_USE_GALLOP && (marks->unspent -= SS_SKEW / 2 * (int64_t)list.size) > 0) return false;
    ss_set_flags(marks);
    return true;
}

SS_INLINE bool ss_dwarfs(ss_list many, ss_list few) {
    return many.size > SS_SKEW * (uint64_t)few.size;
}

SS_STATIC __attribute__((noinline)) uint32_t ss_intersect_unflagged(ss_list a, ss_list b,
                                                               vertex_t *out) {
    if (ss_dwarfs(a, b)) return ss_gallop(b, a, true, out);
    if (ss_dwarfs(b, a)) return ss_gallop(a, b, true, out);
    return ss_merge(a, b, out);
}

SS_INLINE uint32_t ss_find_common(ss_marks *marks, ss_list list, vertex_t *out) {
#if defined(SS_AVX512) || defined(SS_AVX2)
    if (marks->set.size <= SS_FEW && list.size <= SS_MAX_AGAINST_FEW)
        return ss_intersect_few(marks->set, list, out);
#endif
    if (!(ss_dwarfs(list, marks->set) && SS_USE_GALLOP) && ss_use_flags(marks, list))
        return ss_probe(marks->flags, list, true, out);
    if (!SS_USE_GALLOP) return ss_merge(marks->set, list, out);
    return ss_intersect_unflagged(marks->set, list, out);
}

/* How many members of the list are in the marked set. */
SS_HELPER uint32_t ss_intersect_size(ss_marks *marks, ss_list list) {
    return ss_find_common(marks, list, NULL);
}

/* The same, where only the first so many members of the set can be in the list. */
SS_HELPER uint32_t ss_intersect_first_size(ss_marks *marks, ss_list list, uint32_t first) {
    if (!first) return 0;
#if defined(SS_AVX512) || defined(SS_AVX2)
    if (first <= SS_FEW && list.size <= SS_MAX_AGAINST_FEW)
        return ss_intersect_few((ss_list){marks->set.at, first}, list, NULL);
#endif
    return ss_find_common(marks, list, NULL);
}

/* The members of the list that are in the marked set. */
SS_HELPER __attribute__((nonnull)) ss_list ss_intersect(ss_marks *marks, ss_list list, vertex_t *out) {
    return (ss_list){out, ss_find_common(marks, list, out)};
}

/* The members of the list that are not in the marked set. */
SS_HELPER __attribute__((nonnull)) ss_list ss_subtract(ss_list list, ss_marks *marks, vertex_t *out) {
    if (ss_use_flags(marks, list)) return (ss_list){out, ss_probe(marks->flags, list, false, out)};
    return (ss_list){out, ss_gallop(list, marks->set, false, out)};
}

/* The root's local graph, as lists: each vertex's neighbours among the root's, found when first
 * asked for. When the pool is full, rows are found anew each time. */
typedef struct ss_local_adjacency ss_local_adjacency;

struct ss_local_adjacency {
    struct {
        uint32_t stamp, start, size;
    } *rows;
    vertex_t *pool;
    uint32_t stamp, used, capacity;
};

/* Starts the local graph of a new root. */
SS_INLINE ss_local_adjacency *ss_forget_rows(ss_local_adjacency *adjacency) {
    adjacency->stamp++, adjacency->used = 0;
    return adjacency;
}

SS_INLINE bool ss_has_row(const ss_local_adjacency *adjacency, vertex_t v) {
    return adjacency->rows[v].stamp == adjacency->stamp;
}

SS_INLINE ss_list ss_kept_row(const ss_local_adjacency *adjacency, vertex_t v) {
    return (ss_list){adjacency->pool + adjacency->rows[v].start, adjacency->rows[v].size};
}

/* Where to write a row of up to so many members: in the pool, or if that is full in `spare`. */
SS_INLINE vertex_t *ss_room_for_row(ss_local_adjacency *adjacency, uint32_t most, vertex_t *spare) {
    return adjacency->capacity - adjacency->used < most ? spare : adjacency->pool + adjacency->used;
}

SS_INLINE ss_list ss_keep_row(ss_local_adjacency *adjacency, vertex_t v, ss_list row,
                              const vertex_t *spare) {
    if (row.at == spare) return row;
    adjacency->rows[v].stamp = adjacency->stamp;
    adjacency->rows[v].start = adjacency->used, adjacency->rows[v].size = row.size;
    adjacency->used += row.size;
    return row;
}

SS_STATIC __attribute__((noinline)) ss_list ss_find_row(ss_local_adjacency *adjacency, ss_marks *locals,
                                                        ss_relation graph, vertex_t v,
                                                        vertex_t *spare) {
    const ss_list all = locals->set;
    ss_list list = ss_neighbours(graph, v);
    if (list.size > 32 && all.size) {
        list = ss_less_than(list, all.at[all.size - 1] + 1);
        list = ss_after(list, ss_rank(list, all.at[0]));
    }
    vertex_t *const room = ss_room_for_row(adjacency, list.size < all.size ? list.size : all.size, spare);
    return ss_keep_row(adjacency, v, ss_intersect(locals, list, room), spare);
}

/* The neighbours of v that are among the root's, which are marked. */
SS_INLINE ss_list ss_local_row(ss_local_adjacency *adjacency, ss_marks *locals, ss_relation graph, vertex_t v,
                               vertex_t *spare) {
    if (ss_has_row(adjacency, v)) return ss_kept_row(adjacency, v);
    return ss_find_row(adjacency, locals, graph, v, spare);
}

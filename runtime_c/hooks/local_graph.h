/* A local graph that hooks build and shrink. Needs lists.h and SS_SIZE.
 *
 * Level 0 is what was built, and each further level is the subgraph of the one before on the
 * vertices that were kept. Vertices keep the graph's numbers and rows stay sorted, so a local row
 * can stand in for a row of the graph. A deeper level's row is filtered when it is first read. */

/* As ss_list, but a hook can multiply two sizes. */
typedef struct {
    const vertex_t *at; /* rising */
    int64_t size;
} vertex_set;

static const vertex_t ss_no_members[1];
#define SS_EMPTY_SET ((vertex_set){ss_no_members, 0})

SS_INLINE ss_list ss_as_list(vertex_set set) { return (ss_list){set.at, (uint32_t)set.size}; }

SS_INLINE int64_t ss_rank_in(vertex_set set, vertex_t v) { return ss_rank(ss_as_list(set), v); }

SS_INLINE bool ss_is_member(vertex_set set, vertex_t v) { return ss_holds(ss_as_list(set), v); }

typedef struct {
    void *data;
    size_t bytes;
} ss_buffer;

/* Room for so many bytes, with the contents kept. NULL when memory ran out, which ends the call. */
SS_STATIC void *ss_buffer_reserve(ss_call *call, ss_buffer *buffer, size_t bytes) {
    if (bytes < buffer->bytes) return buffer->data;
    void *larger = realloc(buffer->data, 2 * bytes + 64);
    if (larger) *buffer = (ss_buffer){larger, 2 * bytes + 64};
    else ss_stop(call, SS_NO_MEMORY);
    return larger;
}

typedef struct {
    ss_buffer members, rows, lengths; /* a length of -1: not filtered yet */
    int64_t size;
} ss_level;

typedef struct {
    ss_call *call;
    uint8_t *reach;  /* for each vertex of the graph, how many levels hold it */
    uint32_t *index; /* and its place among the members of level 0 */
    ss_buffer ends, starts;
    int64_t end_count;
    int open, top; /* the level that a hook is filling, else -1; how many levels exist */
    ss_level levels[SS_SIZE + 1];
} ss_local;

SS_STATIC void ss_local_start(ss_local *local, ss_call *call, int64_t vertex_count) {
    local->call = call;
    local->open = -1;
    local->reach = calloc(vertex_count + 1, sizeof *local->reach);
    local->index = malloc((vertex_count + 1) * sizeof *local->index);
    if (!local->reach || !local->index) ss_stop(call, SS_NO_MEMORY);
}

SS_STATIC void ss_local_free(ss_local *local) {
    free(local->reach);
    free(local->index);
    free(local->ends.data);
    free(local->starts.data);
    for (int level = 0; level <= SS_SIZE; level++) {
        free(local->levels[level].members.data);
        free(local->levels[level].rows.data);
        free(local->levels[level].lengths.data);
    }
}

SS_INLINE bool ss_local_has(const ss_local *local, int level, vertex_t v) {
    return local->reach[v] > level;
}

SS_INLINE vertex_set ss_local_members(const ss_local *local, int level) {
    return (vertex_set){local->levels[level].members.data, local->levels[level].size};
}

SS_STATIC void ss_local_drop_from(ss_local *local, int level) {
    while (local->top > level) {
        vertex_set members = ss_local_members(local, --local->top);
        for (int64_t i = 0; i < members.size; i++) local->reach[members.at[i]] = local->top;
        local->levels[local->top].size = 0;
    }
}

/* Starts a level afresh. Whatever an earlier branch of the search left from there down goes. */
SS_STATIC void ss_local_open(ss_local *local, int level) {
    ss_local_drop_from(local, level);
    local->open = level;
    local->top = level + 1;
    if (level == 0) local->end_count = 0;
}

/* Puts v in the open level, if it is in the one before. */
SS_INLINE void ss_local_keep(ss_local *local, vertex_t v) {
    ss_level *level = &local->levels[local->open];
    if (local->reach[v] != local->open) return;
    size_t bytes = (level->size + 1) * sizeof v;
    vertex_t *members = ss_buffer_reserve(local->call, &level->members, bytes);
    if (!members) return;
    members[level->size++] = v;
    local->reach[v]++;
}

SS_INLINE void ss_local_join(ss_local *local, vertex_t u, vertex_t v) {
    ss_local_keep(local, u);
    ss_local_keep(local, v);
    size_t bytes = (local->end_count + 2) * sizeof v;
    vertex_t *ends = ss_buffer_reserve(local->call, &local->ends, bytes);
    if (!ends || u == v) return;
    ends[local->end_count++] = u;
    ends[local->end_count++] = v;
}

SS_STATIC int ss_compare_members(const void *a, const void *b) {
    vertex_t u = *(const vertex_t *)a, v = *(const vertex_t *)b;
    return (u > v) - (u < v);
}

/* Rows in any order go into level 1's memory. Transposing a symmetric graph then sorts them. */
SS_STATIC void ss_local_build_rows(ss_local *local) {
    vertex_set members = ss_local_members(local, 0);
    const vertex_t *ends = local->ends.data;
    int64_t *starts = local->starts.data, *lengths = local->levels[0].lengths.data;
    vertex_t *rows = local->levels[0].rows.data, *unsorted = local->levels[1].rows.data;
    for (int64_t i = 0; i < members.size; i++) {
        local->index[members.at[i]] = i;
        starts[i] = lengths[i] = 0;
    }
    for (int64_t end = 0; end < local->end_count; end++) starts[local->index[ends[end]]]++;
    for (int64_t i = 1; i < members.size; i++) starts[i] += starts[i - 1];
    starts[members.size] = local->end_count;
    for (int64_t end = 0; end < local->end_count; end++)
        unsorted[--starts[local->index[ends[end]]]] = local->index[ends[end ^ 1]];
    for (int64_t i = 0; i < members.size; i++) {
        for (int64_t entry = starts[i]; entry < starts[i + 1]; entry++) {
            vertex_t other = unsorted[entry], *row = rows + starts[other];
            bool repeat = lengths[other] && row[lengths[other] - 1] == members.at[i];
            if (!repeat) row[lengths[other]++] = members.at[i];
        }
    }
}

SS_STATIC void ss_local_seal(ss_local *local, int level) {
    ss_call *call = local->call;
    vertex_set members = ss_local_members(local, level);
    local->open = -1;
    bool rising = true;
    for (int64_t i = 1; i < members.size; i++) rising &= members.at[i - 1] < members.at[i];
    if (!rising) qsort((void *)members.at, members.size, sizeof(vertex_t), ss_compare_members);
    if (level > 0) {
        int64_t *lengths = local->levels[level].lengths.data;
        for (int64_t i = 0; i < members.size; i++) lengths[local->index[members.at[i]]] = -1;
        return;
    }
    ss_buffer_reserve(call, &local->starts, (members.size + 1) * sizeof(int64_t));
    for (int each = 0; each <= SS_SIZE; each++) {
        ss_buffer_reserve(call, &local->levels[each].rows, local->end_count * sizeof(vertex_t));
        ss_buffer_reserve(call, &local->levels[each].lengths, members.size * sizeof(int64_t));
    }
    if (ss_stopped(call)) ss_local_drop_from(local, 0); /* memory may have run out */
    else ss_local_build_rows(local);
}

SS_STATIC vertex_set ss_row_at_level(ss_local *local, int level, vertex_t v) {
    if (!ss_local_has(local, level, v)) return SS_EMPTY_SET;
    uint32_t index = local->index[v];
    int64_t *length = (int64_t *)local->levels[level].lengths.data + index;
    const int64_t *starts = local->starts.data;
    vertex_t *row = (vertex_t *)local->levels[level].rows.data + starts[index];
    if (*length < 0) {
        vertex_set before = ss_row_at_level(local, level - 1, v);
        int64_t kept = 0;
        for (int64_t i = 0; i < before.size; i++) {
            row[kept] = before.at[i];
            kept += ss_local_has(local, level, before.at[i]);
        }
        *length = kept;
    }
    return (vertex_set){row, *length};
}

/* What a search with hooks keeps for each thread, and the view of it that a hook is given.
 * Needs support_map.h, local_graph.h and the settings that templates/hooks/hooks.j2 writes. */

#define SS_INTERSECTIONS 32 /* places in the hooks' text that call `intersect` */

typedef struct {
    ss_call *call;
    const int64_t *offsets;
    const vertex_t *neighbours;
    const uint32_t *higher;
    const int32_t *labels;     /* NULL when the graph has none */
    const uint8_t *directions; /* the same */
    int64_t vertex_count;
    const int64_t *parameters;
    const void *const *vertex_arrays;
    support_t totals[SS_TOTALS + 1];
    support_t support; /* of the one pattern that is being searched for */
    bool supported;
    ss_support_map keys, domains;
    ss_rows rows;
    ss_local local;
    ss_buffer intersections[SS_INTERSECTIONS][2];
} ss_miner;

/* Built afresh for each call, so that the compiler drops whatever the hook does not read.
 * While a vertex is being considered, it is at position `size`. */
typedef struct {
    ss_miner *miner;
    int size, depth;
    int position; /* the pattern vertex that it would match: `size`, unless the planner reorders */
    const vertex_t *vertices;
    const uint64_t *links; /* as in motifs/canonical.h */
} embedding;

SS_INLINE bool hook_to_extend(const embedding *emb, int position);
SS_INLINE bool hook_to_add(const embedding *emb, vertex_t u);
SS_INLINE bool hook_to_add_edge(const embedding *emb, vertex_t v, vertex_t u);
SS_INLINE bool hook_is_canonical(const embedding *emb);
SS_INLINE void hook_local_reduce(const embedding *emb);
SS_INLINE void hook_init_local_graph(const embedding *emb);
SS_INLINE void hook_update_local_graph(const embedding *emb);
SS_INLINE ss_key hook_get_pattern(const embedding *emb);
SS_INLINE support_t hook_get_support(const embedding *emb);
SS_INLINE void ss_hook_get_domains(const embedding *emb);
SS_INLINE void hook_process(const embedding *emb);
SS_INLINE bool hook_terminate(const embedding *emb);

/* Stops the call if memory runs out. Either way, end with ss_miner_finish. */
SS_STATIC void ss_miner_start(ss_miner *miner, ss_call *call, const void *const *arrays) {
    const int64_t *facts = arrays[5];
    *miner = (ss_miner){
        .call = call,
        .offsets = arrays[0],
        .neighbours = arrays[1],
        .higher = arrays[2],
        .labels = facts[1] ? arrays[3] : NULL,
        .directions = facts[2] ? arrays[4] : NULL,
        .vertex_count = facts[0],
        .parameters = facts + 3,
        .vertex_arrays = arrays + 6,
    };
    if (SS_LOCAL_SEEDS) ss_local_start(&miner->local, call, miner->vertex_count);
}

SS_STATIC void ss_miner_finish(ss_miner *miner) {
    ss_call *call = miner->call;
    if (miner->supported)
        ss_emit_support(call, &miner->rows, SS_ROW_SUPPORT, (ss_key){{0}}, miner->support);
    for (int i = 0; i != SS_TOTALS; i++)
        ss_emit_support(call, &miner->rows, SS_ROW_TOTAL, (ss_key){{i}}, miner->totals[i]);
    ss_support_map_emit(call, &miner->rows, SS_ROW_KEY, &miner->keys);
    ss_support_map_emit(call, &miner->rows, SS_ROW_MEMBER, &miner->domains);
    ss_rows_finish(call, &miner->rows, SS_ROW_WIDTH);
    ss_local_free(&miner->local);
    for (int i = 0; i < 2 * SS_INTERSECTIONS; i++) free(miner->intersections[i / 2][i % 2].data);
}

SS_INLINE vertex_set ss_neighbours_of(const ss_miner *miner, vertex_t v) {
    int64_t start = miner->offsets[v];
    return (vertex_set){miner->neighbours + start, miner->offsets[v + 1] - start};
}

/* Bit 0 for an arc from u to v and bit 1 for the reverse. A plain edge is both. */
SS_INLINE unsigned ss_arcs_between(const ss_miner *miner, vertex_t u, vertex_t v) {
    vertex_set row = ss_neighbours_of(miner, u);
    int64_t place = ss_rank_in(row, v);
    if (place == row.size || row.at[place] != v) return 0;
    return miner->directions ? miner->directions[miner->offsets[u] + place] : 3;
}

/* One bit for each position that the links mention. */
SS_INLINE uint32_t ss_linked_positions(uint64_t links) {
    if (SS_ARC_BITS == 1) return (uint32_t)links;
    uint32_t positions = 0;
    for (int j = 0; j < SS_SIZE; j++) positions |= (uint32_t)((links >> 2 * j & 3) != 0) << j;
    return positions;
}

/* The level of the local graph that an embedding of this size sees; negative before it exists. */
SS_INLINE int ss_local_level(int size) {
    int level = (size < SS_SIZE ? size : SS_SIZE - 1) - SS_LOCAL_SEEDS;
    if (!SS_LOCAL_SEEDS || level < 0) return -1;
    return SS_LOCAL_SHRINKS ? level : 0;
}

/* A row of the size and then the vertices, two to a cell. */
SS_INLINE void ss_emit_embedding(const embedding *emb, int tag) {
    int64_t *cells = ss_tagged_row(emb->miner->call, &emb->miner->rows, tag);
    if (!cells) return;
    cells[0] = emb->size;
    memcpy(cells + 1, emb->vertices, emb->size * sizeof(vertex_t));
}

/* The steps below are the same in every kind of search. */

/* The positions that may be extended, one bit each. */
SS_INLINE uint32_t ss_open_positions(const embedding *emb) {
    uint32_t open = 0;
    for (int i = 0; i < emb->size; i++) open |= (uint32_t)hook_to_extend(emb, i) << i;
    return open;
}

/* Whether the vertex at position `size` may join, with all of its edges. */
SS_INLINE bool ss_may_add(const embedding *emb) {
    vertex_t u = emb->vertices[emb->size];
    int level = ss_local_level(emb->size);
    if (level >= 0 && !ss_local_has(&emb->miner->local, level, u)) return false;
    if (!hook_to_add(emb, u)) return false;
    uint32_t linked = ss_linked_positions(emb->links[emb->size]);
    for (int i = 0; i < emb->size; i++)
        if (linked >> i & 1 && !hook_to_add_edge(emb, emb->vertices[i], u)) return false;
    return true;
}

/* Builds or shrinks the local graph for an embedding that has just gained a vertex. */
SS_INLINE void ss_follow_local_graph(const embedding *emb) {
    ss_local *local = &emb->miner->local;
    if (!SS_LOCAL_SEEDS || emb->size == SS_SIZE) return;
    if (emb->size == SS_LOCAL_SEEDS) {
        ss_local_open(local, 0);
        hook_init_local_graph(emb);
        ss_local_seal(local, 0);
    } else if (SS_LOCAL_SHRINKS && emb->size > SS_LOCAL_SEEDS) {
        ss_local_open(local, ss_local_level(emb->size));
        hook_update_local_graph(emb);
        ss_local_seal(local, ss_local_level(emb->size));
    }
}

/* For an embedding that has just gained a vertex. False when it is a repeat. */
SS_INLINE bool ss_enter(const embedding *emb) {
    if (!hook_is_canonical(emb)) return false;
    ss_follow_local_graph(emb);
    hook_local_reduce(emb);
    return true;
}

/* For a whole embedding. Gives its support, which the user's key, if any, has already had. */
SS_INLINE support_t ss_whole(const embedding *emb) {
    ss_miner *miner = emb->miner;
    support_t support = hook_get_support(emb);
    if (SS_OWN_KEYS) ss_support_map_add(miner->call, &miner->keys, hook_get_pattern(emb), support);
    ss_hook_get_domains(emb);
    if (SS_LISTING) ss_emit_embedding(emb, SS_ROW_EMBEDDING);
    hook_process(emb);
    if (hook_terminate(emb)) {
        ss_emit_embedding(emb, SS_ROW_WITNESS);
        ss_stop(miner->call, SS_ENOUGH);
    }
    return support;
}

SS_INLINE void ss_add_support(ss_miner *miner, support_t support) {
    bool first = SS_OWN_REDUCE && !miner->supported;
    miner->support = first ? support : SS_REDUCE(miner->support, support);
    miner->supported = true;
}
